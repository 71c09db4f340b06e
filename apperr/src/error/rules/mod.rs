//! Rules: a class for other crates' errors.

mod local;
pub(super) mod registry;
#[cfg(any(feature = "actix", feature = "axum"))]
mod rejections;

pub use local::Classify;

use super::Error;
use super::ext::ErrorExt;
use super::nesting;
use super::payload::BoxError;
use crate::builtin::InternalError;
use crate::named::cast;
use crate::text;
use registry::{Action, Rule};
use std::any::{Any, TypeId};
use std::boxed::Box;
use std::error::Error as StdError;
use std::format;
use std::panic::{self, AssertUnwindSafe};

/// Gives another crate's error a class, wherever it becomes an [`Error`]. Needs the `std` feature.
///
/// Register rules at start-up. They hold for the whole process.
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
/// - For one type, the newest rule is asked first. Registering a function again changes nothing; a
///   closure that captures values is a new rule each time.
/// - A rule that panics, or raises its own type, leaves the error as it was.
pub fn classify<E: StdError + 'static>(rule: impl Fn(&E) -> Option<Error> + Send + Sync + 'static) {
    let pointer = (&rule as &dyn Any).downcast_ref::<fn(&E) -> Option<Error>>();
    let identity = match pointer {
        Some(&pointer) => Some((rule.type_id(), pointer as usize)),
        None => (size_of_val(&rule) == 0).then(|| (rule.type_id(), 0)),
    };
    let ask = move |link: &(dyn StdError + 'static)| answer(cast::behind_a_pointer(link)?, &rule);
    registry::add(Rule::for_type::<E>(identity, Action::Ask(Box::new(ask))));
}

/// Makes a rule of `impl From<E> for T`, which `?` passes by once a function returns
/// [`apperr::Result`](crate::Result). Needs the `std` feature.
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
    let action = Action::Convert { applies: |value| value.is::<E>(), convert };
    registry::add(Rule::for_type::<E>(Some((TypeId::of::<T>(), 0)), action));
}

/// What `rule` says of `error`, unless it panics or only raises an `E` again.
fn answer<E: StdError + 'static>(
    error: &E,
    rule: impl FnOnce(&E) -> Option<Error>,
) -> Option<Error> {
    let is_the_same =
        |answer: &Error| !answer.description().is_classed && answer.0.find::<E>().is_some();
    guarded(|| rule(error)).filter(|answer| !is_the_same(answer))
}

fn guarded(work: impl FnOnce() -> Option<Error>) -> Option<Error> {
    // The panic hook has reported it.
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(nesting::discard).ok()?
}

impl Error {
    /// Raises a rule's answer at the caller's line, in place of `original`.
    #[track_caller]
    fn in_place_of(self, original: Option<Self>) -> Self {
        let mut answer = if self.0.cause().is_some() { Self::resolve(self.0) } else { self };
        answer.0.0.description.backtrace.start_here();
        answer.0.0.added.full_backtrace.take();
        if let Some(original) = original {
            answer.set_cause(original);
        }
        answer
    }
}
