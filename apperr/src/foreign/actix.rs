//! actix's rejections.

use super::wording::Wording;
#[cfg(feature = "actix")]
use {
    super::rejection_types::{ByItsType, return_if_listed},
    crate::{text, util::wrappers},
    actix_web::error::{
        ContentTypeError, InternalError, JsonPayloadError, ParseError, PathError, PayloadError,
        QueryPayloadError, ReadlinesError, ResponseError, UrlencodedError,
    },
    std::error::Error as StdError,
    std::string::{String, ToString},
};

/// The wordings after which a rejection quotes a value of the request.
pub(super) const QUOTING: &[Wording] = &[
    ("Json deserialize error: ", ""),
    ("Path deserialize error: ", ""),
    ("Query deserialize error: ", ""),
    ("can not parse \"", "\" to a "),
];

/// How the rejection of a form opens. It quotes too, but in any other text these are common words.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) const BAD_FORM: &str = "Parse error: ";

#[cfg(feature = "actix")]
pub(super) fn by_its_type(error: &(dyn StdError + 'static)) -> Option<ByItsType> {
    return_if_listed! {
        error, |it| (it.status_code(), text::of(it));
        may_quote = true: JsonPayloadError, PathError, QueryPayloadError, UrlencodedError;
        may_quote = false: ContentTypeError, ParseError, ReadlinesError;
    }
    // actix's client has this error too, so its text may be about another service.
    let payload: &PayloadError =
        wrappers::behind_a_pointer(error).filter(|it| !is_of_a_response(it))?;
    Some(ByItsType { status: payload.status_code().as_u16(), reason: None, may_quote: false })
}

/// Whether only actix's client can have made `error`. Its server gives no cause for a broken connection or a
/// bad chunk.
#[cfg(feature = "actix")]
fn is_of_a_response(error: &PayloadError) -> bool {
    let PayloadError::Incomplete(Some(cause)) = error else { return false };
    cause.raw_os_error().is_some() || text::of(cause).starts_with("Invalid chunk")
}

/// The text of `error`, if it is a failure of one of actix's own extractors.
#[cfg(feature = "actix")]
pub(crate) fn rejection_text(error: &actix_web::Error) -> Option<String> {
    // These few have no type of their own.
    const TEXTS: [&str; 4] = [
        "Can not decode body",
        "Content-Type is expected",
        "Missing expected request extension data",
        "Requested application data is not configured correctly",
    ];
    macro_rules! is_any {
        ($($kind:ty),*) => { $(error.as_error::<$kind>().is_some())||* };
    }
    let is_rejection = is_any!(
        ContentTypeError,
        JsonPayloadError,
        ParseError,
        PathError,
        QueryPayloadError,
        UrlencodedError,
        InternalError<serde::de::value::Error>
    ) || (is_any!(InternalError<&'static str>)
        && TEXTS.iter().any(|text| error.to_string().starts_with(text)));
    is_rejection.then(|| error.to_string())
}
