//! The built-in rule: a framework's own rejection keeps its status and its reason.

use crate::error::Error;
use crate::named::cast::behind_a_pointer;
use std::error::Error as StdError;

/// Answers for every value of the types that it knows.
pub(super) fn rule(link: &(dyn StdError + 'static)) -> Option<Error> {
    if_known(link, |answer| answer())
}

pub(super) fn is_known(link: &(dyn StdError + 'static)) -> bool {
    if_known(link, |_| ()).is_some()
}

/// Hands `then` the means to build the answer.
fn if_known<R>(link: &(dyn StdError + 'static), then: fn(&dyn Fn() -> Error) -> R) -> Option<R> {
    macro_rules! known {
        (|$it:ident| $answer:expr; $($kind:ty),+) => {$(
            if let Some($it) = behind_a_pointer::<$kind>(link) {
                return Some(then(&|| {
                    let (status, reason) = $answer;
                    Error::rejection(status.as_u16(), reason)
                }));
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
