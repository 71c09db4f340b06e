//! axum's rejections.

use super::wording::Wording;
#[cfg(feature = "axum")]
use {
    super::hyper,
    super::rejection_types::{ByItsType, return_if_listed},
    crate::{text, util::wrappers},
    std::error::Error as StdError,
};

/// The wordings after which a rejection quotes a value of the request.
pub(super) const QUOTING: &[Wording] = &[
    ("Failed to deserialize form: ", ""),
    ("Failed to deserialize form body: ", ""),
    ("Failed to deserialize query string: ", ""),
    ("Failed to deserialize the JSON body into the target type: ", ""),
    ("Cannot parse `", "` to a `"),
    ("Cannot parse `", "` with value `"),
    ("Cannot parse value at index ", " with value `"),
    // Their `Debug`, which `unwrap` puts in the message of its panic.
    ("FailedToDeserializeForm(", ""),
    ("FailedToDeserializeFormBody(", ""),
    ("FailedToDeserializePathParams(", ""),
    ("FailedToDeserializeQueryString(", ""),
    ("JsonDataError(", ""),
];

/// How the rejection of a path opens. It quotes too, but in any other text these are common words.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) const BAD_PATH: &str = "Invalid URL: ";

/// All that axum says when the body of a multipart request breaks off, which is no fault of the server's.
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
pub(super) const BROKEN_MULTIPART: (u16, &str) = (500, "failed to read stream");

/// How the text of each of axum's rejections begins. Nothing else tells one from a handler's own
/// plain-text response: axum puts no marker on them.
#[cfg(feature = "axum")]
const OPENINGS: &[&str] = &[
    "Connection header did not include",
    "Error parsing `multipart/form-data`",
    "Expected request with `Content-Type",
    "Failed to buffer the request body",
    "Failed to deserialize form",
    "Failed to deserialize query string",
    "Failed to deserialize the JSON body",
    "Failed to parse the request body as JSON",
    "Form requests must have `Content-Type",
    BAD_PATH,
    "Invalid UTF-8 in `",
    "Invalid `boundary` for `multipart/form-data`",
    "Missing request extension",
    "No matched path found",
    "No paths parameters found",
    "Request body didn't contain valid UTF-8",
    "Request method must be `",
    "Request payload is too large",
    "The matched route is not nested",
    "Unsupported type `",
    "WebSocket request couldn't be upgraded",
    "Wrong number of path arguments",
    "`:protocol` pseudo-header",
    "`Sec-WebSocket-",
    "`Upgrade` header did not include",
];

/// Whether `body` is that of a rejection's response.
#[cfg(feature = "axum")]
pub(crate) fn is_a_rejection(body: &[u8]) -> bool {
    OPENINGS.iter().any(|opening| body.starts_with(opening.as_bytes()))
}

#[cfg(feature = "axum")]
pub(super) fn by_its_type(error: &(dyn StdError + 'static)) -> Option<ByItsType> {
    use axum::extract::{multipart::*, rejection::*};

    return_if_listed! {
        error, |it| (it.status(), it.body_text());
        may_quote = true: FormRejection, JsonRejection, PathRejection, QueryRejection, FailedToDeserializePathParams;
        may_quote = false:
            BytesRejection, ExtensionRejection, MatchedPathRejection, MultipartError, MultipartRejection,
            NestedPathRejection, RawFormRejection, RawPathParamsRejection, StringRejection,
            // What is inside those, for a handler that has matched on one. A value in these follows a wording.
            FailedToBufferBody, FailedToDeserializeForm, FailedToDeserializeFormBody, FailedToDeserializeQueryString,
            InvalidFormContentType, InvalidUtf8, JsonDataError, JsonSyntaxError, LengthLimitError,
            MissingJsonContentType, UnknownBodyError;
    }
    wrappers::behind_a_pointer(error).is_some_and(is_a_broken_upload).then(|| ByItsType {
        status: 400,
        reason: Some("the body of the request broke off".into()),
        may_quote: false,
    })
}

/// Whether the connection failed while a body was read. A body that came through an HTTP client such as
/// reqwest has that client's error in between.
#[cfg(feature = "axum")]
fn is_a_broken_upload(mut error: &axum::Error) -> bool {
    // Each middleware that maps the body adds a wrapper.
    while let Some(inner) = error.source().and_then(|source| source.downcast_ref()) {
        error = inner;
    }
    text::of(error) == hyper::BROKEN_BODY
}
