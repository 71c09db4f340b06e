//! Puts the stack of a chain in its account.

use super::Account;
use super::limits::Limits;
use crate::named::stacks;
use std::borrow::Cow;
use std::error::Error as StdError;
use std::time::UNIX_EPOCH;

/// Resolves the one stack of the chain, if the limits allow another.
pub(super) fn add(account: &mut Account, error: &dyn StdError, limits: &mut Limits) {
    if limits.stacks == 0 {
        return;
    }
    let stacks = stacks::to_show(error);
    if let Some(stack) = stacks.innermost {
        account.stack = Some(stack.to_resolved());
        account.timestamp = stack.timestamp.and_then(|at| at.duration_since(UNIX_EPOCH).ok());
    } else if stacks.has_std {
        account.stack = stacks::in_a_std_field(error).map(Cow::Owned);
    }
    limits.stacks -= usize::from(account.stack.is_some());
}
