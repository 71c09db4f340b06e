//! Rules: a class for other crates' errors, for the whole process or for one call.

use super::registry::{self, Action};
use super::{replacing, steps};
use crate::backtrace::Backtrace;
use crate::backtrace::stack::Anchor;
use crate::classes::InternalError;
use crate::error::payload::BoxError;
use crate::error::{Error, Result, nesting};
use crate::text;
use crate::util::sealed::Sealed;
use crate::util::wrappers;
use std::any::{Any, TypeId};
use std::boxed::Box;
use std::error::Error as StdError;
use std::format;
use std::panic::{self, AssertUnwindSafe};

/// Gives another crate's error a class, wherever it becomes an [`Error`].
///
/// Register rules at start-up. They hold for the whole process, so a library must never register one: it
/// would override its application's. Prefer `#[named(from(E = rule))]`, which holds for one type only.
///
/// ```
/// use apperr::{NotFoundError, prelude::*};
/// use std::io;
///
/// apperr::classify(|error: &io::Error| {
///     (error.kind() == io::ErrorKind::NotFound).then(|| NotFoundError::new().into())
/// });
/// let error = std::fs::read("no such file").context("loading the page").unwrap_err();
/// assert!(error.is::<NotFoundError>() && error.find::<io::Error>().is_some());
/// ```
///
/// - From the outside in, the first link of the chain that is named, or that a rule answers for,
///   decides. `or_raise` and a call's own [`classify`](Classify::classify) come first.
/// - The answer is raised as by `or_raise`, at the line of the `?`, with the original as its cause.
/// - For one type, the newest rule is asked first. Registering a function again makes it the newest;
///   a closure that captures values is a new rule each time.
/// - A rule that panics, or raises its own type, leaves the error as it was.
pub fn classify<E: StdError + 'static>(rule: impl Fn(&E) -> Option<Error> + Send + Sync + 'static) {
    let pointer = (&rule as &dyn Any).downcast_ref::<fn(&E) -> Option<Error>>();
    let identity = match pointer {
        Some(&pointer) => Some((rule.type_id(), pointer as usize)),
        None => (size_of_val(&rule) == 0).then(|| (rule.type_id(), 0)),
    };
    let ask =
        move |link: &(dyn StdError + 'static)| run_rule(wrappers::behind_a_pointer(link)?, &rule);
    registry::add::<E>(identity, Action::Ask(Box::new(ask)));
}

/// Makes a rule of `impl From<E> for T`, which `?` passes by once a function returns
/// [`apperr::Result`](crate::Result).
///
/// The conversion consumes the error, so this applies only where an `E` is the value raised. If it
/// panics, the error is an [`InternalError`] with the original's message.
///
/// ```
/// use apperr::prelude::*;
/// use std::num::ParseIntError;
///
/// #[derive(Debug, NamedError)]
/// #[named(status = 400)]
/// #[error("that is not a number")]
/// struct NotANumber(#[from] ParseIntError);
///
/// apperr::classify_into::<ParseIntError, NotANumber>();
/// assert_eq!(apperr::Error::from("x".parse::<u8>().unwrap_err()).status(), 400);
/// ```
pub fn classify_into<E: StdError + 'static, T: From<E> + Into<Error> + 'static>() {
    let convert = |value: BoxError| {
        let message = text::of(&value);
        let converted = match value.downcast::<E>() {
            Ok(value) => guarded(|| Some(T::from(*value).into())),
            Err(value) => Some(Error::from_boxed(value)),
        };
        let lost =
            || InternalError::new().with_message(format!("{message} (converting it panicked)"));
        converted.unwrap_or_else(|| lost().into())
    };
    let action = Action::Convert { accepts: |value| value.is::<E>(), convert };
    registry::add::<E>(Some((TypeId::of::<T>(), 0)), action);
}

/// Asks a rule about the failure of one call.
///
/// Unlike `or_raise`, it sees the error. If it answers `None`, the [registered](crate::classify)
/// rules decide.
pub trait Classify<T, E>: Sealed {
    /// On failure, raises what `rule` answers, with the old error as its cause. On an
    /// [`apperr::Result`](Result), the rule is given the first `E` in the chain.
    ///
    /// ```
    /// use apperr::{ConflictError, prelude::*};
    /// use std::io::{self, ErrorKind};
    ///
    /// let is_taken = |error: &io::Error| error.kind() == ErrorKind::AlreadyExists;
    /// let made = std::fs::create_dir(".").classify(|error| is_taken(error).then(|| ConflictError::new().into()));
    /// assert_is!(made, ConflictError);
    /// ```
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T>;
}

impl<T, E: StdError + Send + Sync + 'static> Classify<T, E> for Result<T, E> {
    #[track_caller]
    #[inline(always)]
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(classified(error, rule)),
        }
    }
}

impl<T, E: StdError + 'static> Classify<T, E> for Result<T> {
    #[track_caller]
    #[inline(always)]
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => match error.find().and_then(|found| run_rule(found, rule)) {
                Some(answer) => Err(raise(answer, error)),
                None => Err(error),
            },
        }
    }
}

/// Raises what `rule` answers for `error`, or else `error` itself.
#[track_caller]
#[inline(always)]
pub(super) fn classified<E: StdError + Send + Sync + 'static>(
    error: E,
    rule: impl FnOnce(&E) -> Option<Error>,
) -> Error {
    match run_rule(&error, rule) {
        Some(answer) => raise(answer, error),
        None => error.into(),
    }
}

#[cold]
#[track_caller]
#[inline(never)]
fn raise(answer: Error, original: impl Into<Error>) -> Error {
    let scope = replacing::converting_the_cause();
    let original = original.into();
    drop(scope);
    let error = steps::in_place_of(answer, Some(original), &Backtrace::here());
    steps::with_stack(error, &Anchor::new())
}

/// What `rule` says of `error`, unless it panics or only raises an `E` again.
pub(super) fn run_rule<E: StdError + 'static>(
    error: &E,
    rule: impl FnOnce(&E) -> Option<Error>,
) -> Option<Error> {
    let is_the_same =
        |answer: &Error| !answer.description().is_classed() && answer.find::<E>().is_some();
    guarded(|| rule(error)).filter(|answer| !is_the_same(answer))
}

fn guarded(work: impl FnOnce() -> Option<Error>) -> Option<Error> {
    // The panic hook has reported it.
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(nesting::discard).ok()?
}
