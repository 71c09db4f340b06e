//! A rejection of axum or actix, which may quote a value of the request, such as a password sent as a number.

use super::wording::{Wording, start_of_any};
use crate::mask::edit::Edit;
use crate::mask::scan::{is_at, next, skip_back};
#[cfg(any(feature = "actix", feature = "axum"))]
use std::error::Error as StdError;
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
use std::string::String;

/// What the frameworks write when they could not deserialise a part of a request.
const WORDINGS: [Wording; 16] = [
    // axum.
    ("Failed to deserialize form: ", ""),
    ("Failed to deserialize form body: ", ""),
    ("Failed to deserialize query string: ", ""),
    ("Failed to deserialize the JSON body into the target type: ", ""),
    ("Cannot parse `", "` to a `"),
    ("Cannot parse `", "` with value `"),
    ("Cannot parse value at index ", " with value `"),
    // axum's `Debug`, which `unwrap` puts in the message of its panic.
    ("FailedToDeserializeForm(", ""),
    ("FailedToDeserializeFormBody(", ""),
    ("FailedToDeserializePathParams(", ""),
    ("FailedToDeserializeQueryString(", ""),
    ("JsonDataError(", ""),
    // actix.
    ("Json deserialize error: ", ""),
    ("Path deserialize error: ", ""),
    ("Query deserialize error: ", ""),
    ("can not parse \"", "\" to a "),
];

const QUOTES: &[u8] = b"\"`'";

/// What serde and the frameworks write after the quote that closes a value.
const AFTER_A_VALUE: [&str; 3] = [", expected ", ", there are no ", " to a "];

/// What they write before a name in backticks.
const BEFORE_A_NAME: [&str; 6] =
    ["field ", "expected ", "expected one of ", "` or ", "`, ", "UTF-8 in "];

/// The status and the text of a rejection, once its own type is gone. `raise/rejection.rs` makes it an error.
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
#[derive(Debug)]
pub(crate) struct Rejection {
    pub(crate) status: u16,
    pub(crate) reason: String,
    /// Whether `reason` may quote the request, whatever its wording.
    #[cfg(any(feature = "actix", feature = "axum"))]
    pub(crate) may_quote: bool,
}

/// Whether `error` is of a type of rejection that can quote the request.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn is_one(error: &(dyn StdError + 'static)) -> bool {
    macro_rules! is_any {
        ($($kind:ty),+) => { $(crate::util::wrappers::behind_a_pointer::<$kind>(error).is_some())||+ };
    }

    #[cfg(feature = "axum")]
    {
        use axum::extract::rejection::*;
        if is_any!(FormRejection, JsonRejection, QueryRejection)
            || is_any!(PathRejection, FailedToDeserializePathParams)
        {
            return true;
        }
    }
    #[cfg(feature = "actix")]
    {
        use actix_web::error::{JsonPayloadError, PathError, QueryPayloadError, UrlencodedError};
        if is_any!(JsonPayloadError, PathError, QueryPayloadError, UrlencodedError) {
            return true;
        }
    }
    error.downcast_ref::<Rejection>().is_some_and(|rejection| rejection.may_quote)
}

pub(super) fn has_quotes(text: &[u8]) -> bool {
    QUOTES.iter().any(|quote| text.contains(quote))
}

/// `message`, with a mask for what it quotes, if it has a rejection's wording or `is_known` to be one's.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn without_value(message: String, mut is_known: bool) -> String {
    let mut message = message.into();
    crate::mask::edit::apply(&mut message, &mut |edit| mask_value(edit, &mut is_known));
    message.into_owned()
}

/// The text of a rejection of actix's, with a mask for what it quotes.
#[cfg(feature = "actix")]
pub(crate) fn without_values(message: &str) -> String {
    without_value(message.into(), true)
}

/// Masks what is quoted after a rejection's wording, or anywhere if the text `is_known` to be a rejection's.
/// The names of fields and what was expected stay.
pub(in crate::mask) fn mask_value(edit: &mut Edit<'_>, is_known: &mut bool) {
    let text = edit.text();
    let worded = || has_quotes(text).then(|| start_of_any(text, &WORDINGS))?;
    let Some(from) = is_known.then_some(0).or_else(worded) else { return };
    *is_known = true;
    let Some(start) = start_of_value(text, from) else { return };

    // A value can hold quotes of its own, so the mask runs to the last place where one could end.
    let closes = |&at: &usize| {
        is_at(text, at, QUOTES)
            && AFTER_A_VALUE.iter().any(|it| text[at + 1..].starts_with(it.as_bytes()))
    };
    let last_quote = skip_back(text, text.len(), |byte| !QUOTES.contains(byte)) - 1;
    let end = (start..text.len()).rfind(closes).unwrap_or(last_quote);
    edit.mask(start..if edit.is_cut() || end < start { text.len() } else { end });
}

/// Where the first quoted text after `from` begins that is not a name.
fn start_of_value(text: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let at = next(text, from, QUOTES);
        let (quote, before) = (*text.get(at)?, &text[..at]);
        from = at + 1;
        if quote == b'\'' && before.last().is_some_and(u8::is_ascii_alphanumeric) {
            continue;
        }
        let closing = next(text, from, &[quote]);
        let is_a_name = quote == b'`'
            && (BEFORE_A_NAME.iter().any(|it| before.ends_with(it.as_bytes()))
                || text[from..].starts_with(b"Content-Type")
                || text[closing..].starts_with(b"` with value `"));
        if !is_a_name {
            return Some(from);
        }
        from = closing + 1;
    }
}
