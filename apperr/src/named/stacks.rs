//! Finds the one stack that a chain keeps: the innermost. It is only searched for when a new one would
//! be captured, or when someone asks to see it.

use super::description::Description;
use super::resolve::resolve;
use super::walk_links::Links;
use crate::backtrace::Backtrace;
use crate::backtrace::stack::Stack;
use std::error::Error as StdError;
use std::sync::Arc;

/// How many causes to search while raising. Searching all would make a long chain quadratic to build.
pub(crate) const NEARBY: usize = 64;

/// What the errors of a chain have captured.
#[derive(Default)]
pub(crate) struct Stacks {
    pub(crate) innermost: Option<Arc<Stack>>,
    /// Whether a `std::backtrace::Backtrace` holds a stack, which we can't share.
    pub(crate) has_std: bool,
}

impl Stacks {
    /// Searches `error`, and up to `max_causes` of its causes.
    pub(crate) fn of(error: &dyn StdError, max_causes: usize) -> Self {
        let (mut stacks, mut links) = (Self::default(), Links::of(error));
        for index in 0..=max_causes {
            let Some(link) = links.next() else { break };
            let mut description = Description::unclassed();
            let backtrace = resolve(link.found, &mut description);
            stacks.has_std |= description.details.has_std_stack;
            if let Some(stack) = backtrace.as_ref().and_then(Backtrace::stack) {
                stacks.innermost = Some(stack.clone());
                // An `Error` among the causes chose its stack when it was raised.
                if index > 0 && link.errors().next().is_some() {
                    links.skip_its_causes();
                }
            }
        }
        stacks
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.innermost.is_none() && !self.has_std
    }
}
