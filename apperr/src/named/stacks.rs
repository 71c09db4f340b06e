//! A chain keeps one stack, the innermost. It is only searched for when a new one would be taken,
//! or when someone asks to see it.

use super::description::Description;
use super::discovery::{self, Next, Seen};
use super::resolve;
use super::search::LoopGuard;
use crate::backtrace::policy;
use crate::backtrace::stack::Stack;
use std::error::Error;
use std::sync::Arc;

/// How far to search while raising. Any further would make a long chain quadratic to build.
pub(crate) const NEARBY: usize = 64;

/// What the errors of a chain have captured.
pub(crate) struct Stacks {
    pub(crate) innermost: Option<Arc<Stack>>,
    /// Whether a `std::backtrace::Backtrace` holds a stack, which can't be shared.
    pub(crate) has_std: bool,
}

impl Stacks {
    /// Searches `error`, which `description` describes, and up to `limit` of its causes.
    pub(crate) fn of(error: &dyn Error, description: &Description, limit: usize) -> Self {
        let mut stacks = Self {
            innermost: description.backtrace.stack().cloned(),
            has_std: description.has_std_stack,
        };
        let (mut above, mut guard) = (error, LoopGuard::default());
        for _ in 0..if description.is_classed { limit } else { 0 } {
            let Some(cause) = above.source().filter(|&cause| guard.admits(cause)) else { break };
            if !matches!(discovery::look(cause), Seen::Foreign(_)) {
                let below = resolve::error(cause);
                stacks.has_std |= below.has_std_stack;
                stacks.innermost = below.backtrace.stack().cloned().or(stacks.innermost);
                if below.backtrace.has_stack() && matches!(discovery::next(cause), Next::Error(_)) {
                    break;
                }
            }
            above = cause;
        }
        stacks
    }

    /// Whether the chain has no stack yet, and the policy wants one.
    pub(crate) fn need_one(&self, description: &Description) -> bool {
        self.innermost.is_none() && !self.has_std && policy::captures(&description.settings)
    }
}
