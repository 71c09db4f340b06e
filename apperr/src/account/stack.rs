//! Puts the stack of a chain in its account.

use super::Account;
use super::limits::Limits;
use crate::backtrace::frame::Resolved;
use crate::named::discovery::Link;
use crate::named::layer::{AnyBacktrace, StdBacktrace};
use crate::named::stacks::Stacks;
use crate::named::walk_layers::{self, Flow};
use std::borrow::Cow;
use std::iter;
use std::time::UNIX_EPOCH;

/// Resolves the one stack of the chain, if the limits allow another.
pub(super) fn add(
    account: &mut Account,
    head: &Link<'_, 'static>,
    causes: &[Link<'_, 'static>],
    limits: &mut Limits,
) {
    if limits.stacks == 0 {
        return;
    }
    let stacks = Stacks::of(head.error, usize::MAX);
    if let Some(stack) = stacks.innermost {
        account.stack = Some(stack.to_resolved());
        account.timestamp = stack.timestamp.and_then(|at| at.duration_since(UNIX_EPOCH).ok());
    } else if stacks.has_std {
        let mut links = iter::once(head).chain(causes);
        account.stack = links.find_map(std_stack).map(Cow::Owned);
    }
    limits.stacks -= usize::from(account.stack.is_some());
}

fn std_stack(link: &Link<'_, 'static>) -> Option<Resolved> {
    let mut stack = None;
    walk_layers::visit(link.found, &mut stack, |stack, _, layer| {
        if let Some(AnyBacktrace::Std(StdBacktrace { backtrace, read })) = layer.backtrace {
            *stack = Some(read(backtrace));
        }
        Flow::go_in_if(stack.is_none())
    });
    stack
}
