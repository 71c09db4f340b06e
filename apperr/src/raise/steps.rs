//! The two steps of every raise. Neither is generic, so a program compiles each once.

use super::registry::{self, Verdict};
use crate::backtrace::stack::{Anchor, Stack};
use crate::backtrace::{Backtrace, policy};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::stacks::{NEARBY, Stacks};

/// Takes both steps.
#[track_caller]
pub(crate) fn raise(carrier: Carrier, anchor: &Anchor) -> Error {
    with_stack(with_class(carrier), anchor)
}

/// Describes the value in `carrier`. From the outside in, the first link that is named, or that a rule
/// answers for, decides.
pub(crate) fn with_class(mut carrier: Carrier) -> Error {
    match carrier.describe_unless(registry::ask) {
        Some(verdict) => by_verdict(verdict, carrier),
        None => Error { carrier },
    }
}

#[cold]
fn by_verdict(verdict: Verdict, carrier: Carrier) -> Error {
    let raised_at = carrier.backtrace().clone();
    match verdict {
        Verdict::Answer(answer) => in_place_of(answer, Some(Error { carrier }), &raised_at),
        Verdict::Convert(conversion) => {
            in_place_of(conversion.apply(carrier.into_payload()), None, &raised_at)
        }
    }
}

/// Raises a rule's `answer` at the line `raised_at`, with `original` as its cause.
pub(super) fn in_place_of(answer: Error, original: Option<Error>, raised_at: &Backtrace) -> Error {
    // An error has room for one cause, so one that has its own goes inside a new error.
    let mut error = match answer.carrier.has_cause() {
        true => with_class(Carrier::new(Some(answer.carrier))),
        false => answer,
    };
    let moved = error.carrier.backtrace().moved_to(raised_at);
    error.carrier.set_backtrace(moved);
    if let Some(original) = original {
        error.set_cause(original);
    }
    error
}

/// Captures the stack above `anchor`, if the policy wants one and the chain has none.
#[track_caller]
#[inline]
pub(super) fn with_stack(mut error: Error, anchor: &Anchor) -> Error {
    if policy::captures(error.description().settings()) && !error.carrier.backtrace().has_stack() {
        share_or_capture(&mut error.carrier, anchor);
    }
    error
}

#[track_caller]
fn share_or_capture(carrier: &mut Carrier, anchor: &Anchor) {
    let stacks =
        if carrier.may_have_a_stack() { Stacks::of(carrier, NEARBY) } else { Stacks::default() };
    let stack = if stacks.is_empty() { Stack::capture(anchor) } else { stacks.innermost };
    carrier.set_stack(stack);
}
