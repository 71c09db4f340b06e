//! A rejection of axum or actix, which may quote a value of the request, such as a password sent as a number.

use super::wording::start_of_any;
use super::{actix, axum};
use crate::text::edit::Edit;
use crate::text::scan::{is_at, next, skip_back};
#[cfg(any(feature = "actix", feature = "axum"))]
use std::error::Error as StdError;
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
use std::string::String;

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
    #[cfg_attr(not(any(feature = "actix", feature = "axum")), expect(dead_code))]
    may_quote: bool,
}

#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
impl Rejection {
    pub(crate) fn new(status: u16, reason: String) -> Self {
        let status = if (status, reason.as_str()) == axum::BROKEN_MULTIPART { 400 } else { status };
        Self { status, reason, may_quote: false }
    }
}

#[cfg(any(feature = "actix", feature = "axum"))]
impl Rejection {
    /// One whose `reason` the client reads whole, while a log gets it without the values that it quotes.
    pub(crate) fn quoting(status: u16, reason: String) -> Self {
        Self { may_quote: status < 500, ..Self::new(status, reason) }
    }

    /// The one for a plain-text response that a framework or a handler has written.
    pub(crate) fn of_text(status: u16, text: String) -> Self {
        match text.starts_with(axum::BAD_PATH) || text.starts_with(actix::BAD_FORM) {
            true => Self::quoting(status, text),
            false => Self::new(status, text),
        }
    }
}

/// What the type of a framework's error shows.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) struct ByItsType {
    pub(super) status: u16,
    /// `None` if a client must not read it.
    pub(super) reason: Option<String>,
    pub(super) may_quote: bool,
}

#[cfg(any(feature = "actix", feature = "axum"))]
fn by_its_type(error: &(dyn StdError + 'static)) -> Option<ByItsType> {
    // Each type costs virtual calls, which the commonest foreign error is spared.
    if error.is::<std::io::Error>() {
        return None;
    }
    let frameworks = [
        #[cfg(feature = "axum")]
        axum::by_its_type,
        #[cfg(feature = "actix")]
        actix::by_its_type,
    ];
    frameworks.iter().find_map(|ask| ask(error))
}

/// Returns from a `by_its_type` if `$error` is of one of the listed types, alone or in a `Box` or an `Arc`.
///
/// Asking for a type takes a virtual call. The size of the error rules out most types without one.
#[cfg(any(feature = "actix", feature = "axum"))]
macro_rules! return_if_listed {
    ($error:ident, |$it:ident| $read:expr; $(may_quote = $may_quote:literal: $($kind:ty),+;)+) => {
        let size = size_of_val($error);
        $($(
            let mut found = if size == size_of::<$kind>() { $error.downcast_ref::<$kind>() } else { None };
            if found.is_none() && size == size_of::<&$kind>() {
                found = wrappers::pointed_at($error);
            }
            if let Some($it) = found {
                let (status, reason) = $read;
                return Some(ByItsType { status: status.as_u16(), reason: Some(reason), may_quote: $may_quote });
            }
        )+)+
    };
}

#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) use return_if_listed;

/// The status of `link`, and the reason to give if there is one, if it is a rejection that a handler has met by `?`.
///
/// A handler can run an extractor on input of our own, so not even the client reads what the reason quotes.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(crate) fn met_by_a_handler(link: &(dyn StdError + 'static)) -> Option<(u16, Option<String>)> {
    let ByItsType { status, reason, may_quote } = by_its_type(link)?;
    Some((status, reason.map(|it| if status < 500 { without_value(it, may_quote) } else { it })))
}

/// Whether `error` is a rejection of a kind that can quote the request.
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) fn may_quote(error: &(dyn StdError + 'static)) -> bool {
    by_its_type(error).is_some_and(|it| it.may_quote)
        || error.downcast_ref::<Rejection>().is_some_and(|it| it.may_quote)
}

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
