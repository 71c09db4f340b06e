//! What the conversions of `#[named(from(..))]` call.
//!
//! A listed type meets its rule directly. But `.context(..)` or a library that uses anyhow has often put it
//! inside another error by then, so a conversion from such an error looks through its chain for the listed types.

use super::kinds::__Holder;
use super::{classify, replacing, steps};
use crate::backtrace::policy;
use crate::backtrace::stack::Anchor;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::resolve;
use crate::named::walk_links::Links;
use crate::util::wrappers;
use std::error::Error as StdError;
use std::iter;

/// The rules that one type lists, numbered in the order of their declaration. The derive implements it.
pub trait ListedRules: Sized {
    /// How many there are.
    const COUNT: usize;

    /// What the rule numbered `index` says of `error`, if that is of the rule's type.
    fn ask(index: usize, error: &(dyn StdError + 'static)) -> Option<Error>;

    /// The variant that lists the rule numbered `index`, with `error` in its field.
    #[track_caller]
    fn variant(index: usize, error: Error) -> Self;
}

/// One arm of [`ListedRules::ask`].
pub fn ask_listed<E: StdError + Send + Sync + 'static>(
    error: &(dyn StdError + 'static),
    rule: impl FnOnce(&E) -> Option<Error>,
) -> Option<Error> {
    classify::run_rule(wrappers::behind_a_pointer(error)?, rule)
}

/// Raises what the rule of `T` numbered `index` answers for `error`, or else `error` itself.
#[track_caller]
#[inline(always)]
pub fn raise_listed<T: ListedRules, E: StdError + Send + Sync + 'static>(
    index: usize,
    error: E,
) -> Error {
    classify::classified(error, |error| T::ask(index, error))
}

/// It is only `Error`. Being a trait, it can explain the mistake where a field has another type.
#[diagnostic::on_unimplemented(
    message = "a rule answers with an `apperr::Error`, but this field is a `{Self}`",
    label = "not an `apperr::Error`",
    note = "make the field an `apperr::Error`, or list the type without `= rule`"
)]
pub trait RuleTarget {
    /// `error` itself.
    fn of(error: Error) -> Self;
}

impl RuleTarget for Error {
    #[inline]
    fn of(error: Error) -> Self {
        error
    }
}

/// The variant of `T` whose rule answers for a link of `error`. If none does, this gives the error back.
#[track_caller]
#[inline(always)]
pub(crate) fn by_listed_rules<T: ListedRules, E: __Holder>(error: E) -> Result<T, E> {
    match first_match(error.as_ref(), T::COUNT, T::ask) {
        Some((index, answer)) => Ok(T::variant(index, raise_in_its_place(answer, error))),
        None => Err(error),
    }
}

/// The answer for the outermost link that has one, and the number of its rule. An error with a class gets none.
fn first_match(
    error: &(dyn StdError + 'static),
    count: usize,
    ask: fn(usize, &(dyn StdError + 'static)) -> Option<Error>,
) -> Option<(usize, Error)> {
    if resolve::error(error).is_classed() {
        return None;
    }
    let values = Links::of(error).flat_map(|link| {
        let raised = Carrier::all_in(&link).map(Carrier::payload);
        iter::once(link.error).chain(raised)
    });
    let mut values = values.flat_map(|value| iter::once(value).chain(wrappers::opened(value)));
    values.find_map(|value| (0..count).find_map(|index| Some((index, ask(index, value)?))))
}

/// Raises `answer` as if the rule had been asked before anything was added to `original`.
#[cold]
#[track_caller]
#[inline(never)]
fn raise_in_its_place(mut answer: Error, original: impl __Holder) -> Error {
    let scope = replacing::converting_the_cause();
    let mut original = original.__into_error();
    drop(scope);

    answer.carrier.take_notes_of(&mut original.carrier);
    let raised_at = original.carrier.backtrace().with_stack(None);
    // The original captured its stack as a bug, which it has turned out not to be.
    if !policy::captures(answer.description().settings()) {
        original.carrier.set_backtrace(raised_at.clone());
    }
    steps::with_stack(steps::in_place_of(answer, Some(original), &raised_at), &Anchor::new())
}
