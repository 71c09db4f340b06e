//! The two steps of every raise. Neither is generic, so a program compiles each once.

use super::registry::{self, Verdict};
use crate::backtrace::stack::{Anchor, Stack};
use crate::backtrace::{Backtrace, policy};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::resolve::{Resolution, resolve};
use crate::named::stacks::{NEARBY, Stacks};
use crate::named::walk_links::first_named_unless;

/// Takes both steps, at the caller's line.
#[track_caller]
pub(super) fn raise(carrier: Carrier, anchor: &Anchor) -> Error {
    with_stack(with_class(carrier, &Backtrace::here()), anchor)
}

/// Describes the value in `carrier`. From the outside in, the first link that is named, or that a rule
/// answers for, decides. `raised_at` is its line, unless it has recorded one of its own.
pub(crate) fn with_class(mut carrier: Carrier, raised_at: &Backtrace) -> Error {
    let (value, mut verdict) = (carrier.inner(), None);
    let found = first_named_unless(value, &mut |foreign| {
        verdict = registry::ask(foreign, value.error);
        verdict.is_some()
    });
    let Resolution { description, backtrace } = resolve(found);
    carrier.description = description;
    carrier.backtrace = match backtrace {
        Some(mut recorded) => {
            recorded.merge_inner(raised_at);
            recorded
        }
        None => raised_at.clone(),
    };

    match verdict {
        None => Error { carrier },
        Some(Verdict::Answer(answer)) => in_place_of(answer, Some(Error { carrier }), raised_at),
        Some(Verdict::Convert(conversion)) => {
            in_place_of(conversion.apply(carrier.into_payload()), None, raised_at)
        }
    }
}

/// Raises a rule's `answer` at the line `raised_at`, with `original` as its cause.
pub(super) fn in_place_of(answer: Error, original: Option<Error>, raised_at: &Backtrace) -> Error {
    // An error has room for one cause, so one that has its own goes inside a new error.
    let mut error = match answer.carrier.has_cause() {
        true => with_class(Carrier::new(Some(answer.carrier)), raised_at),
        false => answer,
    };
    error.carrier.backtrace.move_to(raised_at);
    error.carrier.full_backtrace.take();
    if let Some(original) = original {
        error.set_cause(original);
    }
    error
}

/// Captures the stack above `anchor`, if the policy wants one and the chain has none.
#[track_caller]
pub(super) fn with_stack(mut error: Error, anchor: &Anchor) -> Error {
    let carrier = &mut error.carrier;
    if policy::captures(carrier.description.settings()) && !carrier.backtrace.has_stack() {
        // Only a named error can hold a stack.
        let is_classed = carrier.description.is_classed();
        let stacks = if is_classed { Stacks::of(carrier, NEARBY) } else { Stacks::default() };
        let stack = if stacks.is_empty() { Stack::capture(anchor) } else { stacks.innermost };
        carrier.backtrace.set_stack(stack);
    }
    error
}
