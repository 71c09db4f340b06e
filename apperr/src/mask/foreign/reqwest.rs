//! reqwest, which prints the whole URL of a request. Any part of its query may be a secret.

use super::wording::{Wording, find_words, start_of_any};
use crate::mask::edit::Edit;
use crate::mask::scan::{DELIMITERS, before_closers, next};
use crate::mask::urls::next_slashes;

/// How `Display` introduces the URL, which may have no scheme.
const BEFORE_URL: &str = "for url (";

const WORDINGS: [Wording; 9] = [
    ("builder error for url (", ""),
    ("error decoding response body for url (", ""),
    ("error following redirect for url (", ""),
    ("error sending request for url (", ""),
    ("error upgrading connection for url (", ""),
    ("request or response body error for url (", ""),
    ("HTTP status client error (", ") for url ("),
    ("HTTP status server error (", ") for url ("),
    ("reqwest::Error { kind: ", ""),
];

#[cfg(feature = "reqwest")]
pub(super) fn is_one(error: &(dyn std::error::Error + 'static)) -> bool {
    crate::util::wrappers::behind_a_pointer::<::reqwest::Error>(error).is_some()
}

/// Takes the credentials, the query and the fragment out of each URL from reqwest's wording on, or out of
/// all of them if the text `is_known` to be reqwest's.
pub(in crate::mask) fn remove_url_details(edit: &mut Edit<'_>, is_known: &mut bool) {
    let text = edit.text();
    // Each wording has one of these, and so most texts are spared a search for all of them.
    let may_have_one = || find_words(text, 0, "url (").or_else(|| find_words(text, 0, ":Error {"));
    let worded = || may_have_one().and_then(|_| start_of_any(text, &WORDINGS));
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
