//! Finds the secrets of URLs and connection strings in any text.
//!
//! This uses no URL parser, because the URL in an error is often one that a parser has just refused.

use super::Around;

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

/// These must be a whole word of the name, so that `author` and `keyword` are not secret.
const SECRET_WORDS: [&str; 6] = ["auth", "jwt", "key", "pass", "pwd", "sig"];

/// Before `:ada@example.com`, these are no user name.
const ADDRESS_LABELS: [&str; 8] = ["acct", "cc", "email", "from", "mailto", "sip", "to", "xmpp"];

/// What a sentence or a quotation may put right after a URL.
pub(super) const CLOSERS: [char; 9] = [')', ']', '}', ',', ';', ':', '.', '\'', '\\'];

pub(super) fn ends_a_url(c: char) -> bool {
    c.is_ascii_whitespace() || matches!(c, '"' | '`' | '<' | '>')
}

/// The first password, as in `postgres://ada:password@host` or `ada:password@host`.
pub(super) fn password(text: &str) -> Option<Around<'_>> {
    if !text.contains(['@', '…']) {
        return None;
    }
    let (mut start, mut has_scheme) = (0, false);
    // Each piece runs to the end of a word, or to the `://` of the next URL in that word.
    for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
        let is_at_a_scheme = text[at..].starts_with("://");
        if is_at_a_scheme || ends_a_url(c) {
            if let Some(Around { before, after }) = password_in(&text[start..at], has_scheme) {
                let (before, after) = (&text[..start + before.len()], &text[at - after.len()..]);
                return Some(Around { before, after });
            }
            (start, has_scheme) = (at + if is_at_a_scheme { 3 } else { 1 }, is_at_a_scheme);
        }
    }
    None
}

/// `url` starts after the scheme's `://`, if it has one.
fn password_in(url: &str, has_scheme: bool) -> Option<Around<'_>> {
    let (user, rest) = url.split_once(':')?;
    // People leave `/`, `?` and `#` unescaped in passwords, so those only end the search after a port.
    let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_a_port = matches!(rest.len() - after_digits.len(), 1..=5)
        && after_digits.starts_with(['/', '?', '#']);
    if is_a_port
        || user.trim_start_matches('/').contains(['/', '?', '#'])
        || (has_scheme && user.starts_with('['))
    {
        return None;
    }
    let end = match rest.find('@') {
        // They leave `@` unescaped too, so the last one before the query counts. `/@` starts a path.
        Some(first) => {
            let query = rest[first..].find('?').map_or(rest.len(), |at| first + at);
            let mut signs = rest[..query].rmatch_indices('@').map(|(at, _)| at);
            signs.find(|&at| !rest[..at].ends_with('/')).unwrap_or(first)
        }
        // The text was cut before the `@`.
        None => rest.strip_suffix('…').filter(|_| has_scheme)?.len(),
    };
    let host = &rest[end..];
    let label = user.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
    let is_something_else = label.is_empty()
        || ADDRESS_LABELS.iter().any(|it| it.eq_ignore_ascii_case(label))
        || host.starts_with("@sha256:")
        || host == "@";
    (end > 0 && (has_scheme || !is_something_else))
        .then(|| Around { before: &url[..=user.len()], after: host })
}

/// The first value of a secret parameter, as in `?token=value`, `;Pwd=value` or `password='a value'`.
pub(super) fn secret_parameter(text: &str) -> Option<Around<'_>> {
    let is_in_a_name = |c: char| c.is_ascii_alphanumeric() || "_-.[]%".contains(c);
    text.match_indices('=').find_map(|(at, _)| {
        let before_name = text[..at].trim_end_matches(is_in_a_name);
        let (name, value) = (&text[before_name.len()..at], &text[at + 1..]);
        let quote = value.chars().next().filter(|c| matches!(c, '\'' | '"'));
        let (quote, separator) = match before_name.chars().next_back() {
            Some('?' | '&' | '#') if is_secret(name) => (None, '&'),
            Some(';') if is_secret(name) => (quote, ';'),
            // Outside a URL, `key=` and `token=` are ordinary text.
            _ if name.eq_ignore_ascii_case("password") => (quote, ' '),
            _ => return None,
        };
        let secret = match quote {
            Some(quote) => value[1..].split(quote).next()?,
            None => value.split(|c| c == separator || ends_a_url(c)).next()?,
        };
        let len = if quote.is_some() { secret } else { secret.trim_end_matches(CLOSERS) }.len();
        let start = at + 1 + usize::from(quote.is_some());
        (len > 0).then(|| Around { before: &text[..start], after: &text[start + len..] })
    })
}

fn is_secret(name: &str) -> bool {
    let name = name.as_bytes();
    let has_at = |at: usize, part: &str| {
        name.get(at..at + part.len()).is_some_and(|it| it.eq_ignore_ascii_case(part.as_bytes()))
    };
    // As in `api_key` and `apiKey`.
    let is_between_words = |at: usize| match (at.checked_sub(1).map(|at| name[at]), name.get(at)) {
        (Some(left), Some(right)) if left.is_ascii_alphabetic() && right.is_ascii_alphabetic() => {
            left.is_ascii_lowercase() && right.is_ascii_uppercase()
        }
        _ => true,
    };
    (0..name.len()).any(|at| {
        let is_here = |word: &&str| has_at(at, word) && is_between_words(at + word.len());
        SECRET_PARTS.iter().any(|part| has_at(at, part))
            || (is_between_words(at) && SECRET_WORDS.iter().any(is_here))
    })
}
