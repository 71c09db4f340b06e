//! Many failures as one.

use super::{AppError, Build, partition};
use crate::named::description::Description;
use crate::{Backtrace, Error, NamedError};
use std::time::Duration;
use std::vec::Vec;
use std::{format, slice, vec};

/// Several errors at once. Each member keeps its class.
///
/// Its status is the members' if they all agree; otherwise 400 if all are 4xx, and 500 if not. It is
/// a bug if any member is, and retryable if all are, after the longest of their waits. Its exit code
/// is theirs if they agree, and 1 if not.
///
/// ```
/// use apperr::{AggregateError, ItemNotFoundError, NotFoundError, prelude::*};
///
/// let load = |id: u32| if id < 2 { Ok(id) } else { Err(ItemNotFoundError::new(id, "user")) };
/// let users: Result<Vec<u32>, _> = AggregateError::collect((1..4).map(load));
/// let errors = users.unwrap_err();
/// assert!(errors.all::<NotFoundError>());
/// assert_eq!((errors.members().len(), errors.status()), (2, 404));
/// ```
#[derive(Debug, NamedError)]
pub struct AggregateError {
    #[named(base)]
    base: AppError,
    members: Vec<Error>,
    #[named(status)]
    status: Option<u16>,
    #[named(exit_code)]
    exit_code: u8,
    #[named(operational)]
    operational: bool,
    #[named(retryable)]
    retryable: bool,
    #[named(retry_after)]
    retry_after: Option<Duration>,
}

builders!(AggregateError);

impl AggregateError {
    /// Creates the error from its members.
    #[must_use]
    #[track_caller]
    pub fn new(errors: impl IntoIterator<Item: Into<Error>>) -> Self {
        let mut members: Vec<Error> = Vec::new();
        // A loop, because a closure would hide the caller's line from each conversion.
        for error in errors {
            members.push(error.into());
        }
        let described = || members.iter().map(Error::description);
        let status = described().map(Description::answered_status).reduce(|a, b| match a.max(b) {
            _ if a == b => a,
            ..500 => 400,
            _ => 500,
        });
        let exit_codes = members.iter().map(Error::exit_code);
        let count = members.len();
        let message = format!("{count} {} occurred", if count == 1 { "error" } else { "errors" });
        Self {
            // Whether a stack is wanted depends on the members, and is decided when this is raised.
            base: Build::build(message.into(), Backtrace::here()),
            status,
            exit_code: exit_codes.reduce(|a, b| if a == b { a } else { 1 }).unwrap_or(1),
            operational: described().all(|it| it.settings().operational),
            retryable: count > 0 && described().all(|it| it.settings().retryable),
            retry_after: described().filter_map(|it| it.details.retry_after).max(),
            members,
        }
    }

    /// Keeps the values of `results`, or fails with every error among them.
    ///
    /// # Errors
    ///
    /// If any of `results` is an error.
    #[track_caller]
    pub fn collect<T, C: FromIterator<T>>(
        results: impl IntoIterator<Item = Result<T, impl Into<Error>>>,
    ) -> Result<C, Self> {
        match partition(results) {
            Ok(values) => Ok(values),
            Err(failures) => Err(Self::new(failures)),
        }
    }

    /// Whether any member is a `T`.
    #[must_use]
    pub fn any<T: NamedError>(&self) -> bool {
        self.members.iter().any(Error::is::<T>)
    }

    /// Whether every member is a `T`.
    #[must_use]
    pub fn all<T: NamedError>(&self) -> bool {
        self.members.iter().all(Error::is::<T>)
    }

    /// The members, in their original order.
    #[must_use]
    pub fn members(&self) -> &[Error] {
        &self.members
    }
}

impl IntoIterator for AggregateError {
    type Item = Error;
    type IntoIter = vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.into_iter()
    }
}

impl<'a> IntoIterator for &'a AggregateError {
    type Item = &'a Error;
    type IntoIter = slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.members.iter()
    }
}
