//! Masks the value that a rejection of axum or actix quotes, such as a password that was sent as a number.

use super::wording::start_of_any;
use super::{actix, axum};
use crate::text::edit::Edit;
use crate::text::scan::{is_at, next, skip_back};
#[cfg(any(feature = "actix", feature = "axum"))]
use std::string::String;

const QUOTES: &[u8] = b"\"`'";

/// What serde and the frameworks write after the quote that closes a value.
const AFTER_A_VALUE: [&str; 3] = [", expected ", ", there are no ", " to a "];

/// What they write before a name in backticks.
const BEFORE_A_NAME: [&str; 6] =
    ["field ", "expected ", "expected one of ", "` or ", "`, ", "UTF-8 in "];

pub(super) fn has_quotes(text: &[u8]) -> bool {
    QUOTES.iter().any(|quote| text.contains(quote))
}

/// `message`, with a mask for what it quotes, if it has a rejection's wording or `is_known` to be one's.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn without_value(message: String, mut is_known: bool) -> String {
    let mut message = message.into();
    crate::text::edit::apply(&mut message, &mut |edit| mask_value(edit, &mut is_known));
    message.into_owned()
}

/// Masks what is quoted after a rejection's wording, or anywhere if the text `is_known` to be a rejection's.
/// The names of fields and what was expected stay.
pub(crate) fn mask_value(edit: &mut Edit<'_>, is_known: &mut bool) {
    let text = edit.text();
    let worded =
        || has_quotes(text).then(|| start_of_any(text, &[axum::QUOTING, actix::QUOTING]))?;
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
