//! A request that a framework turned away, and the built-in rule that keeps its status and its reason.

use crate::backtrace::Backtrace;
use crate::builtin::{ClientValidationError, InternalError, status};
use crate::class::Class;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::cast::behind_a_pointer;
use crate::named::discovery::announce_own;
use crate::named::layer::{Instance, Layer};
use crate::named::resolve;
use std::error::Error as StdError;
use std::string::String;
use std::{fmt, io};

/// An error of the class that `status` means, with no line and no stack.
pub(crate) fn error(status: u16, reason: String) -> Error {
    let rejection = Rejection { status, reason };
    let description = resolve::value(&rejection);
    let mut carrier = Carrier::new(Some(rejection));
    (carrier.description, carrier.backtrace) = (description, Backtrace::unknown());
    Error { carrier }
}

/// Answers for every value of the types that it knows.
pub(super) fn rule(link: &(dyn StdError + 'static)) -> Option<Error> {
    // Each type below costs three virtual calls, which the commonest foreign error is spared.
    if link.is::<io::Error>() {
        return None;
    }
    macro_rules! known {
        (|$it:ident| $answer:expr; $($kind:ty),+) => {$(
            if let Some($it) = behind_a_pointer::<$kind>(link) {
                let (status, reason) = $answer;
                return Some(error(status.as_u16(), reason));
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
    }
    #[cfg(feature = "actix")]
    {
        use actix_web::error::{
            ContentTypeError, JsonPayloadError, ParseError, PathError, PayloadError,
            QueryPayloadError, ReadlinesError, ResponseError, UrlencodedError,
        };
        known! {
            |it| (it.status_code(), crate::text::of(it));
            ContentTypeError, JsonPayloadError, ParseError, PathError, PayloadError, QueryPayloadError,
            ReadlinesError, UrlencodedError
        }
    }
    None
}

/// It is written by hand, as its class depends on its status.
#[derive(Debug)]
struct Rejection {
    status: u16,
    reason: String,
}

impl Instance for Rejection {
    fn __layer<'v>(&self) -> Layer<'_, 'v> {
        let class = match self.status {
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
