//! reqwest, which prints the whole URL of a request. Any part of its query may be a secret.

use super::wording::{Wording, find_words, start_of_any};
use crate::text::edit::Edit;
use crate::text::quotes::next_slashes;
use crate::text::scan::{DELIMITERS, before_closers, next};
use std::format;

/// How `Display` introduces the URL, which may have no scheme.
const BEFORE_URL: &str = "for url (";

const BUILDER: &str = "builder error for url (";
const DECODE: &str = "error decoding response body for url (";
const REDIRECT: &str = "error following redirect for url (";
const REQUEST: &str = "error sending request for url (";
const UPGRADE: &str = "error upgrading connection for url (";
const BODY: &str = "request or response body error for url (";
const CLIENT_ERROR: &str = "HTTP status client error (";
const SERVER_ERROR: &str = "HTTP status server error (";

const WORDINGS: &[Wording] = &[
    (BUILDER, ""),
    (DECODE, ""),
    (REDIRECT, ""),
    (REQUEST, ""),
    (UPGRADE, ""),
    (BODY, ""),
    (CLIENT_ERROR, ") for url ("),
    (SERVER_ERROR, ") for url ("),
    ("reqwest::Error { kind: ", ""),
];

/// The message of the cause of a timeout. reqwest and hyper keep its type private.
pub(crate) const TIMED_OUT: &str = "operation timed out";

/// What failed, as far as a message shows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Building,
    Exchanging,
    Redirecting,
    Decoding,
    /// The server answered with this status.
    Status(u16),
}

/// What failed and for which URL, if `message` is that of an error of reqwest's. The URL may be empty.
pub(crate) fn read(message: &str) -> Option<(Phase, &str)> {
    let (opening, url) = message.split_once(" for url (").unwrap_or((message, ""));
    let phase = match format!("{opening} {BEFORE_URL}").as_str() {
        BUILDER => Phase::Building,
        REQUEST | UPGRADE | BODY => Phase::Exchanging,
        REDIRECT => Phase::Redirecting,
        DECODE => Phase::Decoding,
        _ => {
            let status = opening.strip_prefix(CLIENT_ERROR).or(opening.strip_prefix(SERVER_ERROR));
            Phase::Status(status?.get(..3)?.parse().ok()?)
        }
    };
    Some((phase, url.strip_suffix(')').unwrap_or(url)))
}

#[cfg(feature = "reqwest")]
pub(super) fn is_one(error: &(dyn std::error::Error + 'static)) -> bool {
    crate::util::wrappers::behind_a_pointer::<::reqwest::Error>(error).is_some()
}

/// Takes the credentials, the query and the fragment out of each URL from reqwest's wording on, or out of
/// all of them if the text `is_known` to be reqwest's.
pub(crate) fn remove_url_details(edit: &mut Edit<'_>, is_known: &mut bool) {
    let text = edit.text();
    // Each wording has one of these, and so most texts are spared a search for all of them.
    let may_have_one = || find_words(text, 0, "url (").or_else(|| find_words(text, 0, ":Error {"));
    let worded = || may_have_one().and_then(|_| start_of_any(text, &[WORDINGS]));
    let Some(mut at) = is_known.then_some(0).or_else(worded) else { return };
    *is_known = true;
    while at < text.len() {
        let end = next(text, at, DELIMITERS);
        let word = &text[..end];
        let after_scheme = next_slashes(&word[..next(word, at, b"?")], at).map(|it| it.end);
        let after_bracket = text[..=at].ends_with(BEFORE_URL.as_bytes()).then_some(at + 1);
        if let Some(start) = after_scheme.or(after_bracket) {
            let url = &text[..before_closers(text, start, end)];
            let credentials =
                url[start..next(url, start, b"/?#")].iter().rposition(|&it| it == b'@');
            edit.remove(start..credentials.map_or(start, |len| start + len + 1));
            edit.remove(next(url, start, b"?#")..url.len());
        }
        at = end + 1;
    }
}
