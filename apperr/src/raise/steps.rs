//! The two steps of every raise. Neither is generic, so a program compiles each once.

use super::registry::{self, Verdict};
use crate::backtrace::stack::{Anchor, Stack};
use crate::backtrace::{Backtrace, policy};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::resolve::resolve;
use crate::named::stacks::{NEARBY, Stacks};
use crate::named::walk_links::first_named_unless;

/// Takes both steps.
#[track_caller]
pub(crate) fn raise(carrier: Carrier, anchor: &Anchor) -> Error {
    with_stack(with_class(carrier), anchor)
}

/// Describes the value in `carrier`. From the outside in, the first link that is named, or that a rule
/// answers for, decides.
pub(crate) fn with_class(mut carrier: Carrier) -> Error {
    let (value, state) = carrier.value_and_state();
    let mut verdict = None;
    let found = first_named_unless(value, |foreign| {
        verdict = registry::ask(foreign, value.error);
        verdict.is_some()
    });
    if let Some(verdict) = verdict {
        return by_verdict(verdict, carrier);
    }
    // The line that built the value, if it recorded one, comes before the line of the raise.
    if let Some(mut recorded) = resolve(found, &mut state.description) {
        recorded.merge_inner(&state.backtrace);
        state.backtrace = recorded;
    }
    Error { carrier }
}

#[cold]
fn by_verdict(verdict: Verdict, carrier: Carrier) -> Error {
    let raised_at = carrier.backtrace.clone();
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
    error.carrier.backtrace.move_to(raised_at);
    error.carrier.full_backtrace.take();
    if let Some(original) = original {
        error.set_cause(original);
    }
    error
}

/// Captures the stack above `anchor`, if the policy wants one and the chain has none.
#[track_caller]
#[inline]
pub(super) fn with_stack(mut error: Error, anchor: &Anchor) -> Error {
    if policy::captures(error.description().settings()) && !error.carrier.backtrace.has_stack() {
        share_or_capture(&mut error.carrier, anchor);
    }
    error
}

#[track_caller]
fn share_or_capture(carrier: &mut Carrier, anchor: &Anchor) {
    // A foreign error can hold no stack, so that search is spared.
    let may_have_one = carrier.description.is_classed()
        || carrier.description.details.has_std_stack
        || carrier.value_and_state().0.holders_stack.is_some();
    let stacks = if may_have_one { Stacks::of(carrier, NEARBY) } else { Stacks::default() };
    let stack = if stacks.is_empty() { Stack::capture(anchor) } else { stacks.innermost };
    carrier.backtrace.set_stack(stack);
}
