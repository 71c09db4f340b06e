//! A framework's rejection, which may quote a value of the request, such as a password sent as a number.

use super::MASK;
use crate::named::cast::behind_a_pointer;
use crate::text::CUT;
use std::error::Error as StdError;
use std::string::String;

/// What axum and actix write when they could not deserialise a part of a request.
const WORDINGS: [&str; 12] = [
    "Failed to deserialize form",
    "Failed to deserialize query string",
    "Failed to deserialize the JSON body",
    "Failed to parse the request body as JSON",
    "Json deserialize error: ",
    "Path deserialize error: ",
    "Query deserialize error: ",
    "` to a `",
    "` with value `",
    "can not parse \"",
    // In axum's `Debug`, which `unwrap` puts in the message of its panic.
    "FailedToDeserialize",
    "JsonDataError(",
];

const QUOTES: [char; 3] = ['"', '`', '\''];

/// What serde and the frameworks write after the quote that closes a value.
const AFTER_A_VALUE: [&str; 3] = [", expected ", ", there are no ", " to a "];

/// What they write before a name in backticks.
const BEFORE_A_NAME: [&str; 6] =
    ["field ", "expected ", "expected one of ", "` or ", "`, ", "UTF-8 in "];

pub(crate) fn has_quotes(text: &str) -> bool {
    text.bytes().any(|byte| QUOTES.contains(&byte.into()))
}

/// Whether `text` has the wording of a rejection, and something in quotes.
pub(crate) fn quotes_one(text: &str) -> bool {
    has_quotes(text) && WORDINGS.iter().any(|wording| text.contains(wording))
}

/// Whether `error` is of a type of rejection that can quote the request.
pub(crate) fn is_one(error: &(dyn StdError + 'static)) -> bool {
    macro_rules! is_any {
        ($($kind:ty),+) => { $(behind_a_pointer::<$kind>(error).is_some())||+ };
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
    false
}

/// `message`, with a mask for what it quotes. The names of fields and what was expected stay.
///
/// A value can hold quotes of its own, so the mask runs to the last place where one could end.
pub(crate) fn without_values(message: &str) -> String {
    let Some(start) = start_of_value(message) else { return message.into() };
    let rest = &message[start..];
    let mut quotes = rest.rmatch_indices(QUOTES).map(|(at, _)| at);
    let closes = |&at: &usize| AFTER_A_VALUE.iter().any(|it| rest[at + 1..].starts_with(it));
    let end = match rest.strip_suffix(CUT) {
        Some(kept) => kept.len(),
        None => quotes.clone().find(closes).or_else(|| quotes.next()).unwrap_or(rest.len()),
    };
    [&message[..start], MASK, &rest[end..]].concat()
}

/// Where the first quoted text begins that is not a name.
fn start_of_value(message: &str) -> Option<usize> {
    let mut quotes = message.match_indices(QUOTES);
    loop {
        let (at, quote) = quotes.next()?;
        let (before, after) = (&message[..at], &message[at + 1..]);
        if quote == "'" && before.ends_with(char::is_alphanumeric) {
            continue;
        }
        let is_a_name = quote == "`"
            && (BEFORE_A_NAME.iter().any(|it| before.ends_with(it))
                || after.starts_with("Content-Type")
                || after.split_once('`').is_some_and(|(_, it)| it.starts_with(" with value `")));
        if !is_a_name {
            return Some(at + 1);
        }
        quotes.find(|(_, closing)| *closing == quote);
    }
}
