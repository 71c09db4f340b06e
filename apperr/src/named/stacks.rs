//! Finds the one stack that a chain keeps: the innermost. It is only searched for when a new one would
//! be captured, or when someone asks to see it.

use super::description::Description;
use super::discovery::Link;
use super::part::{AnyBacktrace, Skipped, StdBacktrace};
use super::resolve::resolve;
use super::walk_links::Links;
use super::walk_parts::{self, Flow};
use crate::backtrace::Backtrace;
use crate::backtrace::frame::Resolved;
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

/// As [`Stacks::of`], for someone who is about to read the stack. One that a holder such as anyhow captured is the
/// innermost, unless what it holds has a stack of ours.
pub(crate) fn to_show(error: &dyn StdError) -> Stacks {
    let mut stacks = Stacks::of(error, usize::MAX);
    if stacks.has_std {
        let holder = Links::of(error).filter(|link| holders_stack(link, |_| ()).is_some()).last();
        let holder = holder.filter(|link| Stacks::of(link.error, usize::MAX).innermost.is_none());
        if let Some(resolved) = holder.and_then(|link| holders_stack(&link, |it| it.resolved())) {
            stacks.innermost = Some(Stack::received(resolved, None));
        }
    }
    stacks
}

/// What `read` makes of the innermost stack that a holder among the link's parts has captured.
fn holders_stack<T: 'static>(link: &Link<'_, '_>, read: fn(StdBacktrace<'_>) -> T) -> Option<T> {
    let mut found = None;
    walk_parts::visit(link.found, &mut found, move |found, _, part| {
        let is_in_the_link = part.gap.skipped == Skipped::Nothing;
        if let Some(stack) = part.inner.and_then(|it| it.holders_stack).filter(|_| is_in_the_link) {
            *found = Some(read(stack));
        }
        Flow::go_in_if(is_in_the_link)
    });
    found
}

/// The first stack in a field of the type `std::backtrace::Backtrace`.
pub(crate) fn in_a_std_field(error: &dyn StdError) -> Option<Resolved> {
    Links::of(error).find_map(|link| {
        let mut found = None;
        walk_parts::visit(link.found, &mut found, |found, _, part| {
            if let Some(AnyBacktrace::Std(stack)) = part.backtrace {
                *found = Some(stack.resolved());
            }
            Flow::go_in_if(found.is_none())
        });
        found
    })
}
