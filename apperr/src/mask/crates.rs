//! The errors of reqwest and validator, which show more than a log should hold.
//!
//! A transparent wrapper hides an error's type, and `format!` keeps only its text. So these are also
//! recognised by their wording, which needs no feature and no rule.

use super::scan::{find, until};
use super::urls::{DELIMITERS, without_closers};
use std::string::String;

/// How reqwest's `Display` introduces the URL, which may have no scheme.
const BEFORE_URL: &[u8] = b"for url (";

pub(super) fn quotes_reqwest(text: &str) -> bool {
    has(text, BEFORE_URL) || has(text, b"reqwest::Error {")
}

pub(super) fn quotes_validator(text: &str) -> bool {
    (has(text, b"Validation error: ") && has(text, b" [{\""))
        || has(text, b"ValidationError { code: ")
}

fn has(text: &str, part: &[u8]) -> bool {
    find(text.as_bytes(), part).is_some()
}

/// `message`, with the credentials, the query and the fragment taken out of each URL.
pub(crate) fn without_url_details(message: &str) -> String {
    let (text, mut clean) = (message.as_bytes(), String::new());
    let (mut copied, mut at) = (0, 0);
    while at < text.len() {
        let word = until(&text[at..], DELIMITERS);
        let after_scheme = find(until(word, b"?"), b"://").map(|scheme| scheme + 3);
        if let Some(skipped) = after_scheme.or(text[..=at].ends_with(BEFORE_URL).then_some(1)) {
            let (start, url) = (at + skipped, without_closers(&word[skipped..]));
            let credentials = until(url, b"/?#").iter().rposition(|&byte| byte == b'@');
            clean.push_str(&message[copied..start]);
            clean.push_str(
                &message[start..][credentials.map_or(0, |at| at + 1)..until(url, b"?#").len()],
            );
            copied = start + url.len();
        }
        at += word.len() + 1;
    }
    clean + &message[copied..]
}

/// `message`, with each line cut where the parameters of a check begin, the rejected value among them.
pub(crate) fn without_parameters(message: &str) -> String {
    let (mut rest, mut clean) = (message, String::new());
    while !rest.is_empty() {
        let line = until(rest.as_bytes(), b"\n");
        // As in validator's `Display`, and in its `Debug`.
        let kept = &line[..find(line, b" [{").unwrap_or(line.len())];
        let kept = find(kept, b", params: {").unwrap_or(kept.len());
        let (newline, next) = rest[line.len()..].split_at_checked(1).unwrap_or_default();
        clean.push_str(&rest[..kept]);
        clean.push_str(newline);
        rest = next;
    }
    clean
}
