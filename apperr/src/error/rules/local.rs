//! A rule for one call.

use super::answer;
use crate::backtrace::policy::Step;
use crate::backtrace::stack::Anchor;
use crate::error::context::Sealed;
use crate::error::{Error, Result};
use std::error::Error as StdError;

/// Asks a rule about the failure of one call. Needs the `std` feature.
///
/// Unlike `or_raise`, it sees the error. If it answers `None`, the [registered](crate::classify)
/// rules decide.
///
/// ```
/// use apperr::{ConflictError, prelude::*};
/// use std::io::{self, ErrorKind};
///
/// let is_taken = |error: &io::Error| error.kind() == ErrorKind::AlreadyExists;
/// let made = std::fs::create_dir(".").classify(|error| is_taken(error).then(|| ConflictError::new().into()));
/// assert_is!(made, ConflictError);
/// ```
pub trait Classify<T, E>: Sealed {
    /// On failure, raises what `rule` answers, with the old error as its cause. On an
    /// [`apperr::Result`](Result), the rule is given the first `E` in the chain.
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T>;
}

impl<T, E: StdError + Send + Sync + 'static> Classify<T, E> for Result<T, E> {
    #[track_caller]
    #[inline(always)]
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => match answer(&error, rule) {
                Some(answer) => Err(raise(answer, error)),
                None => Err(error.into()),
            },
        }
    }
}

impl<T, E: StdError + 'static> Classify<T, E> for Result<T> {
    #[track_caller]
    #[inline(always)]
    fn classify(self, rule: impl FnOnce(&E) -> Option<Error>) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(error) => match error.find().and_then(|found| answer(found, rule)) {
                Some(answer) => Err(raise(answer, error)),
                None => Err(error),
            },
        }
    }
}

#[cold]
#[track_caller]
#[inline(never)]
fn raise(answer: Error, original: impl Into<Error>) -> Error {
    let step = Step::ConvertingTheCause.begin();
    let original = original.into();
    drop(step);
    answer.in_place_of(Some(original)).with_stack_above(&Anchor::new())
}
