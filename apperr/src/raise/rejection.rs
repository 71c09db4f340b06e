//! A request that a framework turned away, and the built-in rule that keeps its status and its reason.

use crate::backtrace::Backtrace;
use crate::class::Class;
use crate::classes::{
    ClientValidationError, ExternalServiceError, InternalError, TimeoutError, UnavailableError,
    status,
};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::foreign::rejections::Rejection;
use crate::named::discovery::announce_own;
use crate::named::part::{Part, PartValue};
use crate::named::resolve;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

/// An error of the class that `status` means, with no line and no stack.
pub(crate) fn error(status: u16, reason: String) -> Error {
    Rejection::new(status, reason).into_error()
}

/// The error whose message is only the reason phrase of `status`.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn without_a_reason(status: u16) -> Error {
    error(status, status::reason(status).into())
}

/// Gives a class to a rejection that a handler has met by `?`.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) fn rule(link: &(dyn StdError + 'static)) -> Option<Error> {
    let (status, reason) = crate::foreign::rejection_types::met_by_a_handler(link)?;
    Some(reason.map_or_else(|| without_a_reason(status), |reason| error(status, reason)))
}

impl Rejection {
    pub(crate) fn into_error(self) -> Error {
        let description = resolve::value(&self);
        Error { carrier: Carrier::described(Some(self), description, Backtrace::unknown()) }
    }
}

/// It is written by hand, as its class depends on its status.
impl PartValue for Rejection {
    fn __part<'v>(&self) -> Part<'_, 'v> {
        let class = match self.status {
            // These three have `public` text, so a client still never reads the reason of a 5xx.
            502 => Class::of::<ExternalServiceError>(),
            503 => Class::of::<UnavailableError>(),
            504 => Class::of::<TimeoutError>(),
            500.. => Class::of::<InternalError>(),
            status => status::class_for(status).unwrap_or(Class::of::<ClientValidationError>()),
        };
        Part::new(class).status(Some(self.status))
    }
}

impl StdError for Rejection {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce_own(self);
        None
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}
