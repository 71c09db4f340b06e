//! Finds the secrets of URLs and connection strings in any text.
//!
//! This uses no URL parser, because the URL in an error is often one that a parser has just refused.

use super::scan::{find, is_one_of, trim_end, until};
use std::ops::Range;

/// A parameter is secret if its name contains one of these, in any letter case.
const SECRET_PARTS: [&str; 11] = [
    "accesskey",
    "apikey",
    "authkey",
    "authoriz",
    "credential",
    "passphrase",
    "passw",
    "privatekey",
    "secret",
    "signature",
    "token",
];

const MAX_NAME_LEN: usize = 100;
const LONGEST_PART: usize = "credential".len();

/// These must be a whole word of the name, so that `author` and `keyword` are not secret.
const SECRET_WORDS: [&str; 6] = ["auth", "jwt", "key", "pass", "pwd", "sig"];

/// Before `:ada@example.com`, these are no user name.
const ADDRESS_LABELS: [&str; 8] = ["acct", "cc", "email", "from", "mailto", "sip", "to", "xmpp"];

/// How the note begins that ends a text which was cut.
const CUT: &[u8] = "…".as_bytes();

/// What no URL in a text runs past.
pub(super) const DELIMITERS: &[u8] = b" \t\r\n\"`<>";

/// `url` without what a sentence or a quotation may have put right after it.
pub(super) fn without_closers(url: &[u8]) -> &[u8] {
    trim_end(url, |byte| b")]},;:.'\\".contains(byte))
}

/// The first password, as in `postgres://ada:password@host` or `ada:password@host`.
pub(super) fn password(text: &[u8], needs_scheme: bool) -> Option<Range<usize>> {
    text.iter().find(|&&byte| byte == b'@' || byte == CUT[0])?;
    let (mut start, mut has_scheme) = (0, false);
    // Each piece runs to the end of a word, or to the `://` of the next URL in that word.
    for at in 0..=text.len() {
        let is_at_a_scheme = text[at..].starts_with(b"://");
        if is_at_a_scheme || text.get(at).is_none_or(|byte| DELIMITERS.contains(byte)) {
            let found = password_in(&text[start..at], has_scheme);
            if let Some(found) = found.filter(|_| has_scheme || !needs_scheme) {
                return Some(start + found.start..start + found.end);
            }
            (start, has_scheme) = (at + if is_at_a_scheme { 3 } else { 1 }, is_at_a_scheme);
        }
    }
    None
}

/// `url` starts after the scheme's `://`, if it has one.
fn password_in(url: &[u8], has_scheme: bool) -> Option<Range<usize>> {
    let slashes = if url.starts_with(b"//") { 2 } else { 0 };
    let user = until(&url[slashes..], b":/?#");
    let rest = url[slashes + user.len()..].strip_prefix(b":")?;

    // People leave `/`, `?` and `#` unescaped in passwords, so those only end the search after a port.
    let port = until(rest, b"/?#");
    let is_a_port = matches!(port.len(), 1..=5) && port.iter().all(u8::is_ascii_digit);
    if is_a_port || (has_scheme && user.starts_with(b"[")) {
        return None;
    }
    let len = match find(rest, b"@") {
        // They leave `@` unescaped too, so the last one before the query counts. `/@` starts a path.
        Some(first) => {
            let mut later = first + 1..first + until(&rest[first..], b"?").len();
            later.rfind(|&at| rest[at] == b'@' && rest[at - 1] != b'/').unwrap_or(first)
        }
        // The text was cut before the `@`.
        None => rest.strip_suffix(CUT).filter(|_| has_scheme)?.len(),
    };
    let (label, host) = (&user[trim_end(user, u8::is_ascii_alphanumeric).len()..], &rest[len..]);
    let is_something_else = label.is_empty()
        || is_one_of(label, &ADDRESS_LABELS)
        || host.starts_with(b"@sha256:")
        || host == b"@";
    let start = url.len() - rest.len();
    (len > 0 && (has_scheme || !is_something_else)).then_some(start..start + len)
}

/// The first value of a secret parameter, as in `?token=value`, `;Pwd=value` or `password='a value'`.
pub(super) fn secret_parameter(text: &[u8]) -> Option<Range<usize>> {
    let mut start = 0;
    loop {
        let at = start + find(&text[start..], b"=")?;
        start = at + 1;
        let before =
            trim_end(&text[..at], |byte| byte.is_ascii_alphanumeric() || b"_-.[]%".contains(byte));
        let (name, value) = (&text[before.len()..at], &text[start..]);
        let (ends, may_be_quoted): (&[u8], bool) = match before.last() {
            Some(b'?' | b'&' | b'#') if is_secret(name) => (b"& \t\r\n\"`<>", false),
            Some(b';') if is_secret(name) => (b"; \t\r\n\"`<>", true),
            // Outside a URL, `key=` and `token=` are ordinary text.
            _ if is_one_of(name, &["password"]) => (DELIMITERS, true),
            _ => continue,
        };
        let (start, len) = match value {
            [quote @ (b'\'' | b'"'), quoted @ ..] if may_be_quoted => {
                (start + 1, until(quoted, &[*quote]).len())
            }
            _ => (start, without_closers(until(value, ends)).len()),
        };
        if len > 0 {
            return Some(start..start + len);
        }
    }
}

fn is_secret(name: &[u8]) -> bool {
    // A client can make a name of any length, and each byte costs many comparisons below.
    let name = &name[name.len().saturating_sub(MAX_NAME_LEN)..];
    // As in `api_key` and `apiKey`.
    let is_between_words = |at: usize| match (name[..at].last(), name.get(at)) {
        (Some(left), Some(right)) if left.is_ascii_alphabetic() && right.is_ascii_alphabetic() => {
            left.is_ascii_lowercase() && right.is_ascii_uppercase()
        }
        _ => true,
    };
    for start in 0..name.len() {
        for end in start..name.len().min(start + LONGEST_PART) + 1 {
            let part = &name[start..end];
            if is_one_of(part, &SECRET_PARTS)
                || (is_one_of(part, &SECRET_WORDS)
                    && is_between_words(start)
                    && is_between_words(end))
            {
                return true;
            }
        }
    }
    false
}
