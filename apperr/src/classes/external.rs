//! Another service failed us.

use super::{AppError, Build};
use crate::classes::status;
use crate::text;
use crate::{Backtrace, NamedError};
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use core::fmt::Display;

/// A service that this one depends on failed.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 502, retryable = true, public = "a service that we depend on failed")]
pub struct ExternalServiceError {
    #[named(base)]
    base: AppError,
    #[named(log)]
    service: Box<str>,
}

/// Another service could not be reached.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct NetworkError {
    #[named(base)]
    base: ExternalServiceError,
}

/// Another service answered with a failure. It is retryable on 408, 429, 500, 502, 503 and 504.
///
/// ```
/// use apperr::{HttpError, prelude::*};
///
/// let error = HttpError::new("billing", 404);
/// assert_eq!(error.to_string(), "billing answered 404 Not Found");
/// assert_eq!((error.upstream_status(), error.status(), error.is_retryable()), (404, 502, false));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct HttpError {
    #[named(base)]
    base: ExternalServiceError,
    #[named(log)]
    upstream_status: u16,
    #[named(log)]
    reason: Cow<'static, str>,
    #[named(retryable)]
    retryable: bool,
}

builders!(ExternalServiceError, NetworkError, HttpError);

impl ExternalServiceError {
    /// Creates the error for the named service.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(service: impl Display) -> Self {
        Self::build(&service, "failed", Backtrace::capture_for::<Self>())
    }

    fn build(service: &dyn Display, what: &str, backtrace: Backtrace) -> Self {
        let service = text::of(service);
        Self {
            base: Build::build(format!("{service} {what}").into(), backtrace),
            service: service.into(),
        }
    }

    /// The name of the service.
    #[must_use]
    pub fn service(&self) -> &str {
        &self.service
    }
}

impl NetworkError {
    /// Creates the error for the named service.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(service: impl Display) -> Self {
        let backtrace = Backtrace::capture_for::<Self>();
        Self { base: ExternalServiceError::build(&service, "could not be reached", backtrace) }
    }

    /// The name of the service.
    #[must_use]
    pub fn service(&self) -> &str {
        self.base.service()
    }
}

impl HttpError {
    /// Creates the error for the named service, and the status that it answered.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(service: impl Display, upstream_status: u16) -> Self {
        Self::build(&service, upstream_status, Backtrace::capture_for::<Self>())
    }

    pub(crate) fn build(service: &dyn Display, upstream_status: u16, backtrace: Backtrace) -> Self {
        let reason = status::reason(upstream_status);
        let what = format!("answered {upstream_status} {reason}");
        Self {
            base: ExternalServiceError::build(service, &what, backtrace),
            upstream_status,
            reason: reason.into(),
            retryable: status::is_retryable(upstream_status),
        }
    }

    /// Replaces the standard reason phrase by the one that the service gave.
    #[must_use]
    pub fn with_reason(self, reason: impl Into<Cow<'static, str>>) -> Self {
        Self { reason: reason.into(), ..self }
    }

    /// The name of the service.
    #[must_use]
    pub fn service(&self) -> &str {
        self.base.service()
    }

    /// The status that the service answered. The error's own status is 502.
    #[must_use]
    pub fn upstream_status(&self) -> u16 {
        self.upstream_status
    }

    /// The reason for that status.
    #[must_use]
    pub fn reason(&self) -> &str {
        &self.reason
    }
}
