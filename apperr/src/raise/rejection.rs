//! A request that a framework turned away, and the built-in rule that keeps its status and its reason.

use crate::backtrace::Backtrace;
use crate::class::Class;
use crate::classes::{
    ClientValidationError, ExternalServiceError, InternalError, TimeoutError, UnavailableError,
    status,
};
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::mask::foreign::rejections::Rejection;
use crate::named::discovery::announce_own;
use crate::named::layer::{Layer, LayerValue};
use crate::named::resolve;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;
#[cfg(any(feature = "actix", feature = "axum"))]
use {
    crate::mask::foreign::rejections::{is_one, without_value},
    crate::util::wrappers::behind_a_pointer,
};

/// All that axum says, with a 500, when the body of a multipart request breaks off.
const BROKEN_MULTIPART: &str = "failed to read stream";

/// An error of the class that `status` means, with no line and no stack.
pub(crate) fn error(status: u16, reason: String) -> Error {
    let status = if status == 500 && reason == BROKEN_MULTIPART { 400 } else { status };
    raise(Rejection {
        status,
        reason,
        #[cfg(any(feature = "actix", feature = "axum"))]
        may_quote: false,
    })
}

fn raise(rejection: Rejection) -> Error {
    let description = resolve::value(&rejection);
    Error { carrier: Carrier::described(Some(rejection), description, Backtrace::unknown()) }
}

/// As [`error`], where `reason` may quote the request. The client reads that, and a log doesn't.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn quoting_the_request(status: u16, reason: String) -> Error {
    match status {
        ..500 => raise(Rejection { status, reason, may_quote: true }),
        _ => error(status, reason),
    }
}

/// Gives a class to a rejection that a handler has met by `?`.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) fn rule(link: &(dyn StdError + 'static)) -> Option<Error> {
    // Each type below costs three virtual calls, which the commonest foreign error is spared.
    if link.is::<std::io::Error>() {
        return None;
    }
    macro_rules! known {
        (|$it:ident| $answer:expr; $($kind:ty),+) => {$(
            if let Some($it) = behind_a_pointer::<$kind>(link) {
                let (status, reason) = $answer;
                return Some(met_by_a_handler(link, status.as_u16(), reason));
            }
        )+};
    }

    #[cfg(feature = "axum")]
    {
        use axum::extract::{multipart, rejection::*};
        known! {
            |it| (it.status(), it.body_text());
            BytesRejection, ExtensionRejection, FormRejection, JsonRejection, MatchedPathRejection,
            NestedPathRejection, PathRejection, QueryRejection, RawFormRejection, RawPathParamsRejection,
            StringRejection, multipart::MultipartError, multipart::MultipartRejection,
            // What is inside those, for a handler that has matched on one.
            FailedToBufferBody, FailedToDeserializeForm, FailedToDeserializeFormBody,
            FailedToDeserializePathParams, FailedToDeserializeQueryString, InvalidFormContentType, InvalidUtf8,
            JsonDataError, JsonSyntaxError, LengthLimitError, MissingJsonContentType, UnknownBodyError
        }
        if behind_a_pointer(link).is_some_and(is_a_broken_upload) {
            return Some(error(400, "the body of the request broke off".into()));
        }
    }
    #[cfg(feature = "actix")]
    {
        use actix_web::error::{
            ContentTypeError, JsonPayloadError, ParseError, PathError, PayloadError,
            QueryPayloadError, ReadlinesError, ResponseError, UrlencodedError,
        };
        known! {
            |it| (it.status_code(), crate::text::of(it));
            ContentTypeError, JsonPayloadError, ParseError, PathError, QueryPayloadError, ReadlinesError,
            UrlencodedError
        }
        // actix's client has this error too, so its text may be about another service.
        if let Some(payload) = behind_a_pointer(link).filter(|it| !is_of_a_response(it)) {
            return Some(without_a_reason(PayloadError::status_code(payload).as_u16()));
        }
    }
    None
}

/// The error whose message is only the reason phrase of `status`.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn without_a_reason(status: u16) -> Error {
    error(status, status::reason(status).into())
}

/// A handler can run an extractor on input of our own, so not even the client reads what this quotes.
#[cfg(any(feature = "actix", feature = "axum"))]
fn met_by_a_handler(rejection: &(dyn StdError + 'static), status: u16, reason: String) -> Error {
    error(status, if status < 500 { without_value(reason, is_one(rejection)) } else { reason })
}

/// Whether the connection failed while a body was read. A body that came through an HTTP client such as
/// reqwest has that client's error in between.
#[cfg(feature = "axum")]
fn is_a_broken_upload(mut error: &axum::Error) -> bool {
    // Each middleware that maps the body adds a wrapper.
    while let Some(inner) = error.source().and_then(|source| source.downcast_ref()) {
        error = inner;
    }
    // axum doesn't export the type of hyper's error.
    crate::text::of(error) == "error reading a body from connection"
}

/// Whether only actix's client can have made `error`. Its server gives no cause for a broken connection or a
/// bad chunk.
#[cfg(feature = "actix")]
fn is_of_a_response(error: &actix_web::error::PayloadError) -> bool {
    let actix_web::error::PayloadError::Incomplete(Some(cause)) = error else { return false };
    cause.raw_os_error().is_some() || crate::text::of(cause).starts_with("Invalid chunk")
}

/// It is written by hand, as its class depends on its status.
impl LayerValue for Rejection {
    fn __layer<'v>(&self) -> Layer<'_, 'v> {
        let class = match self.status {
            // These three have `public` text, so a client still never reads the reason of a 5xx.
            502 => Class::of::<ExternalServiceError>(),
            503 => Class::of::<UnavailableError>(),
            504 => Class::of::<TimeoutError>(),
            500.. => Class::of::<InternalError>(),
            status => status::class_for(status).unwrap_or(Class::of::<ClientValidationError>()),
        };
        Layer::new(class).status(Some(self.status))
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
