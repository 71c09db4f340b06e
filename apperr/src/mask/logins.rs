//! The doubtful shape: `word:text@host`, with no scheme.
//!
//! It is how a URL looks when its scheme was forgotten. Paths, packages, symbols and rows of CSV look much
//! the same, so this file is mostly the ways to tell those apart.

use super::urls::is_a_digest;
use crate::text::edit::Edit;
use crate::text::scan::{DELIMITERS, is_at, is_one_of, next, skip, skip_back};
use std::ops::Range;

/// Before `:ada@example.com`, these are no user name.
const ADDRESS_LABELS: [&str; 8] = ["acct", "cc", "email", "from", "mailto", "sip", "to", "xmpp"];

pub(super) fn mask_passwords(edit: &mut Edit<'_>) {
    let (text, mut start) = (edit.text(), 0);
    if !text.contains(&b'@') {
        return;
    }
    while start < text.len() {
        // After a host, a comma starts the next login of a list.
        let at_sign = next(text, start, b"@ \t\r\n\"`<>");
        let end = next(
            text,
            at_sign,
            if is_at(text, at_sign, b"@") { b", \t\r\n\"`<>" } else { DELIMITERS },
        );
        if let Some(password) = password_in(&text[start..end]) {
            edit.mask(start + password.start..start + password.end);
        }
        start = end + 1;
    }
}

fn password_in(word: &[u8]) -> Option<Range<usize>> {
    let colon = next(word, 0, b":");
    let first = next(word, colon, b"@");
    if first == word.len() {
        return None;
    }
    // A password may hold an `@`, so the last one before the path or the query counts.
    let at_sign = skip_back(word, next(word, first, b"/?"), |byte| *byte != b'@') - 1;
    let user = &word[skip_back(word, colon, |byte| !b"=([{'".contains(byte))..colon];
    let user = user.strip_prefix(b"//").unwrap_or(user);
    let (password, host) = (&word[colon + 1..at_sign], &word[at_sign + 1..]);

    let label = &user[skip_back(user, user.len(), u8::is_ascii_alphanumeric)..];
    let digits = skip(password, 0, u8::is_ascii_digit);
    let is_something_else =
        user.iter().chain(password).any(|it| b"\\/,".contains(it) || it.is_ascii_control())
            || word[colon..at_sign].windows(2).any(|pair| pair == b"::")
            || label.is_empty()
            || is_one_of(label, &ADDRESS_LABELS)
            || (matches!(digits, 1..=5) && is_at(password, digits, b"?#"))
            || host.is_empty()
            || host[0] == b'{'
            || is_a_version(host)
            || is_a_digest(&word[at_sign..]);
    (!is_something_else).then_some(colon + 1..at_sign)
}

/// As in `1`, `v1.2`, `1.x`, `1.0.0-beta` and `^1.2`, but not `10.0.0.1` or `163.com`.
fn is_a_version(host: &[u8]) -> bool {
    let start = usize::from(is_at(host, 0, b"v"));
    let end = skip(host, start, |byte| byte.is_ascii_digit() || b".x".contains(byte));
    let numbers = host[start..end].split(|&byte| byte == b'.').filter(|it| !it.is_empty()).count();
    let goes_on = host.get(end).is_some_and(u8::is_ascii_alphabetic)
        || (numbers == 1 && is_at(host, end, b"-_"));
    is_at(host, 0, b"^~=*")
        || (host.get(start).is_some_and(u8::is_ascii_digit) && numbers < 4 && !goes_on)
}
