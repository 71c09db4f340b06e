//! The classes that have no family of their own.

use super::AppError;
use crate::NamedError;
use core::time::Duration;

/// The request clashes with the current state.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 409)]
pub struct ConflictError {
    #[named(base)]
    base: AppError,
}

/// The caller has made too many requests.
///
/// ```
/// use apperr::{RateLimitError, prelude::*};
/// use std::time::Duration;
///
/// let error = RateLimitError::new().with_retry_after(Duration::from_secs(30));
/// assert!(error.is_retryable());
/// assert_eq!(error.retry_after(), Some(Duration::from_secs(30)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 429, retryable = true)]
pub struct RateLimitError {
    #[named(base)]
    base: AppError,
    #[named(retry_after)]
    retry_after: Option<Duration>,
}

/// A database operation failed.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct DatabaseError {
    #[named(base)]
    base: AppError,
}

/// Whether an error of just this class tells a client if it is retryable, though it shows nothing else. After a
/// deadlock, a client needs to know that it can try again.
#[cfg(feature = "serde")]
pub(crate) fn shows_its_retry_flag(class: &crate::Class) -> bool {
    class == crate::Class::of::<DatabaseError>()
}

/// The operation is not implemented.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 501, public = "this operation is not implemented")]
pub struct NotImplementedError {
    #[named(base)]
    base: AppError,
}

/// The service can't take the request for now.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 503, retryable = true, public = "the service is temporarily unavailable")]
pub struct UnavailableError {
    #[named(base)]
    base: AppError,
    #[named(retry_after)]
    retry_after: Option<Duration>,
}

/// An operation ran out of time.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 504, retryable = true, public = "the operation timed out")]
pub struct TimeoutError {
    #[named(base)]
    base: AppError,
}

/// A bug: the impossible happened.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(operational = false)]
pub struct GuruMeditationError {
    #[named(base)]
    base: AppError,
}

/// A bug: the code panicked. Needs the `std` feature.
#[cfg(feature = "std")]
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct PanicError {
    #[named(base)]
    base: super::InternalError,
}

#[cfg(feature = "std")]
dataless!(PanicError: "panicked");

/// Raised on purpose, to try out error handling.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct TrialError {
    #[named(base)]
    base: AppError,
}

/// A stand-in for a real error, for tests.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct DummyError {
    #[named(base)]
    base: TrialError,
}

dataless! {
    ConflictError: "conflict with the current state",
    RateLimitError { retry_after }: "too many requests",
    DatabaseError: "database error",
    NotImplementedError: "not implemented",
    UnavailableError { retry_after }: "service unavailable",
    TimeoutError: "timed out",
    GuruMeditationError: "the impossible happened",
    TrialError: "trial error",
    DummyError: "dummy error",
}

impl RateLimitError {
    /// Says how long the caller should wait.
    #[must_use]
    pub fn with_retry_after(self, wait: Duration) -> Self {
        Self { retry_after: Some(wait), ..self }
    }
}

impl UnavailableError {
    /// Says how long the caller should wait.
    #[must_use]
    pub fn with_retry_after(self, wait: Duration) -> Self {
        Self { retry_after: Some(wait), ..self }
    }
}
