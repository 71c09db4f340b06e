//! The secrets of URLs, in any text.
//!
//! This uses no URL parser, because the URL in an error is often one that a parser has just refused: people
//! leave any character unescaped in a password.

use super::names::{is_in_a_name, is_placeholder, is_secret, start_of_name};
use crate::text::edit::Edit;
use crate::text::quotes::{after_slashes, next_slashes};
use crate::text::scan::{
    BLANKS, DELIMITERS, before_closers, ends_with_one_of, find, is_at, is_before, is_one_of, next,
    skip, skip_back,
};
use std::ops::Range;

/// Under http, a user name of this many characters is a token if it has no password.
const MIN_TOKEN_LEN: usize = 20;

const WEB_SCHEMES: [&str; 2] = ["http", "https"];

/// The schemes of databases and brokers. Their paths are names, which seldom hold an `@`.
const STORE_SCHEMES: [&str; 29] = [
    "amqp",
    "amqps",
    "bolt",
    "cassandra",
    "clickhouse",
    "cockroachdb",
    "couchbase",
    "db2",
    "kafka",
    "mariadb",
    "memcached",
    "mongodb",
    "mqtt",
    "mqtts",
    "mssql",
    "mysql",
    "nats",
    "neo4j",
    "oracle",
    "postgres",
    "postgresql",
    "pulsar",
    "redis",
    "rediss",
    "redshift",
    "snowflake",
    "sqlserver",
    "stomp",
    "valkey",
];

/// How JSON and HTML may write the `&` between two parameters.
const ESCAPED_AMPERSANDS: [&str; 2] = ["\\u0026", "&amp;"];

/// Masks the password of each URL that has a scheme, and each token that stands for a user name.
pub(super) fn mask_credentials(edit: &mut Edit<'_>) {
    let (text, mut from) = (edit.text(), 0);
    if !text.contains(&b'@') && !edit.is_cut() {
        return;
    }
    while let Some(slashes) = next_slashes(text, from) {
        let start = skip_back(text, slashes.start, |it| it.is_ascii_alphanumeric() || *it == b'+');
        let url = Url { text, scheme: &text[start..slashes.start], is_cut: edit.is_cut() };
        let (Ok(Range { end, .. }) | Err(end)) =
            url.secret(slashes.end).inspect(|secret| edit.mask(secret.clone()));
        from = end;
    }
}

struct Url<'a> {
    /// The whole text, as nothing marks where the URL ends.
    text: &'a [u8],
    scheme: &'a [u8],
    is_cut: bool,
}

impl Url<'_> {
    /// The secret in the authority that begins at `start`, or else where to look for the next URL.
    fn secret(&self, start: usize) -> Result<Range<usize>, usize> {
        let text = self.text;
        let colon = next(text, start, b":/?# \t\r\n\"`<>");
        let (user, has_an_empty_password) = (&text[start..colon], text[colon..].starts_with(b":@"));
        if is_at(text, colon, b":")
            && !has_an_empty_password
            && self.starts_a_password(user, colon + 1)
        {
            return self.password(colon + 1, user);
        }
        let len = match has_an_empty_password {
            true => user.len(),
            false => user.iter().rposition(|&byte| byte == b'@').unwrap_or(0),
        };
        let characters = user[..len].iter().filter(|&byte| byte & 0xC0 != 0x80).count();
        if characters >= MIN_TOKEN_LEN && self.is_one_of(&WEB_SCHEMES) && !user.contains(&b',') {
            Ok(start..start + len)
        } else if has_an_empty_password {
            // The password may only start with an `@`.
            self.password(colon + 1, user)
        } else {
            Err(start)
        }
    }

    /// Whether what is at `start`, after `user` and a colon, can be a password.
    fn starts_a_password(&self, user: &[u8], start: usize) -> bool {
        let is_a_drive = matches!(user, [b'A'..=b'Z']) && is_at(self.text, start, b"/\\");
        let is_an_ipv6_address = user.starts_with(b"[");
        let is_a_repository = user.contains(&b'@') && self.is_one_of(&["git", "ssh"]);
        !(is_a_drive || is_an_ipv6_address || is_a_repository || self.is_a_port(start))
    }

    /// Whether any part of a scheme such as `git+ssh` is one of `schemes`.
    fn is_one_of(&self, schemes: &[&str]) -> bool {
        self.scheme.split(|&byte| byte == b'+').any(|part| is_one_of(part, schemes))
    }

    fn is_a_port(&self, start: usize) -> bool {
        let (text, digits) = (self.text, skip(self.text, start, u8::is_ascii_digit));
        if !matches!(digits - start, 1..=5) || text.get(digits).is_some_and(u8::is_ascii_alphabetic)
        {
            return false;
        }
        let stops: &[u8] = if self.is_one_of(&STORE_SCHEMES) { b"@?" } else { b"@?/#" };
        let is_the_end = |&at: &usize| {
            is_at(text, at, stops) || self.ends_a_word(at) || after_slashes(text, at).is_some()
        };
        (digits..text.len()).find(is_the_end).map_or(!self.is_cut, |end| text[end] != b'@')
    }

    /// A quote may be in a password, so it only ends a word before the punctuation of JSON or markup.
    fn ends_a_word(&self, at: usize) -> bool {
        is_at(self.text, at, BLANKS)
            || (is_at(self.text, at, b"\"`") && is_at(self.text, at + 1, b",:)]}>"))
    }

    /// The password that begins at `start`, or else how far there is none.
    fn password(&self, start: usize, user: &[u8]) -> Result<Range<usize>, usize> {
        let text = self.text;
        // The colon of `https://example.com: no answer` is the sentence's.
        let follows_a_blank = is_at(text, start, BLANKS);
        if follows_a_blank && user.contains(&b'.') {
            return Err(start);
        }
        let is_on_the_web = self.is_one_of(&WEB_SCHEMES);
        let (mut is_same_word, mut is_same_line) = (true, !follows_a_blank);
        // The best `@` so far, and whether a port or a path follows it.
        let (mut end, mut is_sure) = (None, false);
        for at in start..text.len() {
            let is_the_next_url =
                after_slashes(text, at).is_some() && (end.is_some() || !is_same_word);
            let is_the_query = end.is_some() && starts_a_query(text, at);
            if is_the_next_url || (is_the_query && is_sure) {
                return end.map(|end| start..end).ok_or(at);
            }
            is_same_word &= !is_the_query && !self.ends_a_word(at);
            // A password that was read from a file may end with a newline.
            is_same_line &= text[at] != b'\n' || is_at(text, at + 1, b"@");
            if text[at] != b'@' || is_a_digest(&text[at..]) {
                continue;
            }
            // The password may hold an `@` too, and so may the path or the sentence after the URL.
            let is_a_url = has_a_port_or_path(text, at);
            let is_before_the_host = match end.filter(|&end| has_a_host(text, end)) {
                None => is_a_url || is_same_line,
                Some(_) if is_on_the_web && is_before(text, at, b"/") => false,
                Some(_) => is_a_url || (is_same_word && has_a_host(text, at)),
            };
            if is_before_the_host {
                (end, is_sure, is_same_word) = (Some(at), is_a_url, true);
            }
        }
        let cut = (self.is_cut && is_same_line).then_some(text.len());
        end.or(cut).map(|end| start..end).ok_or(text.len())
    }
}

/// As in the name of an image, `debian:12@sha256:…`.
pub(super) fn is_a_digest(at_sign_on: &[u8]) -> bool {
    at_sign_on.starts_with(b"@sha256:")
}

/// As in `?page=`.
fn starts_a_query(text: &[u8], at: usize) -> bool {
    text[at] == b'?' && {
        let end = skip(text, at + 1, is_in_a_name);
        end > at + 1 && is_at(text, end, b"=")
    }
}

/// Whether a host can follow the `@`. A URL for a local socket has none, and goes on with its path.
fn has_a_host(text: &[u8], at_sign: usize) -> bool {
    text.get(at_sign + 1).is_some_and(|it| it.is_ascii_alphanumeric() || b"[/%".contains(it))
}

/// Whether what follows the `@` is surely the rest of a URL, and not the domain of an email address.
fn has_a_port_or_path(text: &[u8], at_sign: usize) -> bool {
    let end = match text.get(at_sign + 1) {
        Some(b'[') => skip(text, at_sign + 2, |it| it.is_ascii_hexdigit() || b":.]".contains(it)),
        _ => skip(text, at_sign + 1, |it| it.is_ascii_alphanumeric() || b"-._".contains(it)),
    };
    match &text[end..] {
        [b':', digit, ..] => digit.is_ascii_digit(),
        [b'/', ..] | [b'\\', b'/', ..] => true,
        _ => text[at_sign..end].contains(&b':'),
    }
}

/// Masks the value of each secret parameter, as in `?token=value`.
pub(super) fn mask_secret_parameters(edit: &mut Edit<'_>) {
    let (text, mut from) = (edit.text(), 0);
    while let Some(equals) = find(text, from, b'=') {
        from = equals + 1;
        let Some(name) = parameter_before(text, equals).filter(|name| is_secret(name)) else {
            continue;
        };
        let is_the_end = |&at: &usize| {
            text[at] == b'&'
                || is_at(text, at, DELIMITERS)
                || text[at..].starts_with(ESCAPED_AMPERSANDS[0].as_bytes())
        };
        let end = (from..text.len()).find(is_the_end).unwrap_or(text.len());
        let secret = from..before_closers(text, from, end);
        // The brace that closes a placeholder is a closer too.
        let braced = &text[from..secret.end + usize::from(is_at(text, secret.end, b"}"))];
        if !is_placeholder(&text[secret.clone()], name) && !is_placeholder(braced, name) {
            edit.mask(secret);
        }
        from = end;
    }
}

/// The name that ends at `end`, if it is that of a URL's parameter.
pub(super) fn parameter_before(text: &[u8], end: usize) -> Option<&[u8]> {
    let start = start_of_name(text, end);
    // The letters and digits of `\u0026` pass for part of the name.
    let mut starts = [start, start + "u0026".len()].into_iter().filter(|&start| start <= end);
    let start = starts.find(|&start| {
        is_before(text, start, b"?&#") || ends_with_one_of(&text[..start], &ESCAPED_AMPERSANDS)
    })?;
    Some(&text[start..end])
}
