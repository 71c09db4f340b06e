//! The secret values of connection strings, in any text.
//!
//! | Grammar | Pairs are set apart by | A value may be in |
//! |---|---|---|
//! | ADO.NET | `;` | Either kind of quote, which is doubled inside |
//! | ODBC | `;` | Braces, with `}` doubled inside |
//! | libpq, a command line | Blanks | Quotes, with a backslash before a quote or a blank inside |
//!
//! All allow blanks around the `=`. Nothing marks where such a string starts in a message, so each `=` is
//! judged by its key and its neighbours.

use super::names::{is_in_a_name, is_placeholder, is_secret, start_of_name};
use super::urls::parameter_before;
use crate::text::edit::Edit;
use crate::text::quotes::{Escapes, Quote, can_follow_a_quote};
use crate::text::scan::{
    BLANKS, before_closers, ends_with_one_of, find, is_at, is_before, next, skip, skip_back,
};
use std::ops::Range;

/// A key that ends with one of these is secret wherever it stands. Any other needs a `;` and a neighbour.
const SECRET_ANYWHERE: [&str; 4] =
    ["password", "oauth_client_secret", "scram_client_key", "scram_server_key"];

/// With blanks around it, a key in lower case must end with one of these. `let key = 1;` is no secret.
const SECRET_AMONG_BLANKS: [&str; 7] =
    ["accesskey", "accountkey", "apikey", "passphrase", "passwd", "pwd", "secret"];

/// The most that is read as one key, such as `Shared Access Key`, with the blanks around it.
const MAX_KEY_LEN: usize = 64;

pub(super) fn mask_secret_values(edit: &mut Edit<'_>) {
    let text = edit.text();
    if !text.contains(&b'=') {
        return;
    }
    let mut reader = PairReader { text, is_cut: edit.is_cut(), ..PairReader::default() };
    let mut from = 0;
    loop {
        let at = next(text, from, b"=\"'`");
        from = at + 1;
        match text.get(at) {
            None => return,
            Some(b'=') => {
                if let Some(value) = reader.secret_after(at) {
                    edit.mask(value.secret);
                    from = value.end;
                }
                reader.has_seen_a_pair = true;
            }
            Some(_) => reader.note_quote(at),
        }
    }
}

#[derive(Default)]
struct PairReader<'a> {
    text: &'a [u8],
    is_cut: bool,
    has_seen_a_pair: bool,
    /// The quote that the message has opened around the connection string.
    enclosing: Option<Quote>,
    /// The value with no quotes that was last read. With the next field, it keeps the time linear.
    last_bare: Range<usize>,
    /// How far a value in quotes was last read before its key was known to be secret.
    end_of_quoted: usize,
}

struct PairValue {
    secret: Range<usize>,
    /// After its closing quote, if it has one.
    end: usize,
}

impl PairValue {
    fn bare(secret: Range<usize>) -> Self {
        Self { end: secret.end, secret }
    }
}

impl PairReader<'_> {
    fn note_quote(&mut self, at: usize) {
        let quote = Quote::at(self.text, at);
        let before = self.text[..at - quote.backslashes].last();
        if !before.is_some_and(u8::is_ascii_alphanumeric) && !can_follow_a_quote(self.text, at + 1)
        {
            self.enclosing = Some(quote);
        } else if self.enclosing == Some(quote) {
            self.enclosing = None;
        }
    }

    /// The value after the `=`, if it is a secret.
    fn secret_after(&mut self, equals: usize) -> Option<PairValue> {
        let text = self.text;
        let end_of_key = skip_back(text, equals, u8::is_ascii_whitespace);
        let key = start_of_name(text, end_of_key)..end_of_key;
        let (name, start) = (&text[key.clone()], skip(text, equals + 1, |it| b" \t".contains(it)));
        let is_secret_anywhere = ends_with_one_of(name, &SECRET_ANYWHERE);
        if !(is_secret_anywhere || is_secret(name)) || self.is_no_pair(&key, equals, start) {
            return None;
        }
        let may_have_blanks = is_secret_anywhere
            || ends_with_one_of(name, &SECRET_AMONG_BLANKS)
            || name.iter().any(u8::is_ascii_uppercase);
        let is_tight = end_of_key == equals && start == equals + 1;
        let follows_a_semicolon = semicolon_before(text, key.start).is_some_and(|at| {
            (is_tight && !is_at(text, at + 1, BLANKS)) || (may_have_blanks && self.has_seen_a_pair)
        });

        // Only libpq and shells escape with a backslash, and only their keys are secret anywhere.
        let escapes = if is_secret_anywhere { Escapes::Either } else { Escapes::Doubling };
        let value = if is_secret_anywhere && self.is_in_a_statement(&key, start) {
            return None;
        } else if follows_a_semicolon {
            self.quoted(start, escapes).unwrap_or_else(|| self.bare_after_a_semicolon(start))
        } else if is_secret_anywhere {
            self.quoted(start, escapes).unwrap_or_else(|| self.bare_anywhere(start, name))
        } else if may_have_blanks || (is_tight && !is_an_example(name)) {
            self.first_of_a_list(start, may_have_blanks)?
        } else {
            return None;
        };
        // A lone `>` is the rest of an arrow.
        let whole = &text[start..value.end];
        let has_none = whole == b">" || is_placeholder(whole, name);
        Some(if has_none { PairValue { secret: start..start, ..value } } else { value })
    }

    /// With no pair on either side, it is a parameter of a path, as in `/cart;token=value`.
    fn bare_after_a_semicolon(&mut self, start: usize) -> PairValue {
        let end = self.up_to_semicolon(start);
        let is_in_a_list = self.has_seen_a_pair || self.is_before_a_pair(start..end, true);
        PairValue::bare(start..if is_in_a_list { end } else { self.up_to_blank(start) })
    }

    /// Where both grammars fit, as they do `password=a;b c=d`, the longer value is masked.
    fn bare_anywhere(&mut self, start: usize, name: &[u8]) -> PairValue {
        let in_a_list = self.up_to_semicolon(start);
        if !self.is_before_a_pair(start..in_a_list, true) {
            return PairValue::bare(start..self.up_to_blank(start));
        }
        if name.iter().any(u8::is_ascii_uppercase) {
            return PairValue::bare(start..in_a_list);
        }
        let among_blanks = self.up_to_blank(start);
        let precedes_a_pair = |end| starts_a_pair(self.text, next(self.text, end, BLANKS));
        let is_among_blanks =
            self.has_seen_a_pair || precedes_a_pair(in_a_list) || precedes_a_pair(among_blanks);
        PairValue::bare(
            start..if is_among_blanks { in_a_list.max(among_blanks) } else { in_a_list },
        )
    }

    /// The value at `start`, if what follows it shows that it opens a list of pairs.
    fn first_of_a_list(&mut self, start: usize, may_have_blanks: bool) -> Option<PairValue> {
        let quoted =
            if start >= self.end_of_quoted { self.quoted(start, Escapes::Doubling) } else { None };
        self.end_of_quoted = quoted.as_ref().map_or(self.end_of_quoted, |value| value.end);
        let bare = PairValue::bare(start..self.up_to_semicolon(start));
        quoted
            .into_iter()
            .chain([bare])
            .find(|it| self.is_before_a_pair(start..it.end, may_have_blanks))
    }

    /// Whether the `=` belongs to a URL, to a comparison, or to a sentence about the key.
    fn is_no_pair(&self, key: &Range<usize>, equals: usize, start: usize) -> bool {
        let text = self.text;
        let is_an_operator = text[equals..].starts_with(b"== ");
        // As in "`--password=` needs a value".
        let is_quoted_alone =
            is_at(text, start, b"\"'`") && is_before(text, key.start, &text[start..=start]);
        let is_left_empty = key.end == equals
            && start > equals + 1
            && !self.has_seen_a_pair
            && find(text, start, b'=').is_none();
        is_an_operator
            || is_quoted_alone
            || is_left_empty
            || parameter_before(text, equals).is_some()
    }

    /// The value at `start`, if it is in quotes or braces.
    fn quoted(&mut self, start: usize, escapes: Escapes) -> Option<PairValue> {
        let (text, quote) = (self.text, Quote::closing(self.text, start)?);
        let inside = start + quote.len();
        let Some(end) = quote.end_of_value(text, inside, escapes, self.is_cut) else {
            // A quote that never closes is a mistake, and so just what gets logged.
            let end = if self.closes_the_string(start) { inside } else { text.len() };
            return Some(PairValue { secret: inside..end, end });
        };
        let after = text.len().min(end + quote.len());
        // Only ODBC takes a brace for a quote, and a shell joins a quoted part to what follows it.
        let (is_braced, bare) = (quote.mark == b'}', self.up_to_semicolon(after));
        let rest = match is_at(text, bare, b";") {
            true if is_braced => bare,
            _ if is_braced || !can_follow_a_quote(text, after) => self.up_to_blank(after),
            _ => after,
        };
        Some(PairValue { secret: inside..if rest > after { rest } else { end }, end: rest })
    }

    /// The end of a value with no quotes, as ADO.NET and ODBC read it.
    fn up_to_semicolon(&mut self, start: usize) -> usize {
        if !self.last_bare.contains(&start) {
            let text = self.text;
            let is_the_end = |&at: &usize| is_at(text, at, b";\r\n") || self.closes_the_string(at);
            self.last_bare = start..(start..text.len()).find(is_the_end).unwrap_or(text.len());
        }
        self.last_bare.end
    }

    /// The end of a value with no quotes, as libpq and a shell read it.
    fn up_to_blank(&self, start: usize) -> usize {
        let text = self.text;
        let is_the_end = |&at: &usize| {
            (is_at(text, at, BLANKS) && !is_before(text, at, b"\\")) || self.closes_the_string(at)
        };
        before_closers(text, start, (start..text.len()).find(is_the_end).unwrap_or(text.len()))
    }

    fn closes_the_string(&self, at: usize) -> bool {
        self.enclosing.is_some_and(|quote| {
            let after = at + quote.len();
            // A password may hold the same quote, which a backtick or an apostrophe doesn't escape.
            quote.starts_at(self.text, at) && can_follow_a_quote(self.text, after)
        })
    }

    /// Whether `value` is followed by a `;`, and then by another pair or by nothing.
    fn is_before_a_pair(&self, value: Range<usize>, may_have_blanks: bool) -> bool {
        let text = self.text;
        if !may_have_blanks {
            return is_at(text, value.end, b";")
                && !is_at(text, value.end + 1, BLANKS)
                && starts_a_pair(text, value.end + 1)
                && next(&text[..value.end], value.start, BLANKS) == value.end;
        }
        let after = skip(near(text, value.end), value.end, |byte| *byte == b' ') + 1;
        is_before(text, after, b";")
            && (starts_a_pair(text, after) || after == text.len() || self.closes_the_string(after))
    }

    /// Whether a placeholder and the rest of a statement follow, as in `password=$1,updated_at=now()`.
    fn is_in_a_statement(&self, key: &Range<usize>, start: usize) -> bool {
        let (text, name) = (self.text, &self.text[key.clone()]);
        let end = next(near(text, start), start, b",) \r\n");
        let goes_on = match text.get(end) {
            Some(b',') => starts_a_pair(text, end + 1),
            Some(b')') => can_follow_a_quote(text, end + 1),
            _ => true,
        };
        // ADO.NET's spelling, and a `;` right before, tell of a password that only starts like a placeholder.
        let is_in_a_list = name == b"Password" || is_before(text, key.start, b";");
        goes_on && !is_in_a_list && is_placeholder(&text[start..end], name)
    }
}

/// As in `key=value;key2=value2`, which is how a message explains a list of pairs.
fn is_an_example(name: &[u8]) -> bool {
    &name[..skip_back(name, name.len(), u8::is_ascii_digit)] == b"key"
}

/// `text`, up to as far after `at` as a key can reach.
fn near(text: &[u8], at: usize) -> &[u8] {
    &text[..text.len().min(at + MAX_KEY_LEN)]
}

fn starts_a_pair(text: &[u8], at: usize) -> bool {
    let end = skip(near(text, at), at, is_in_a_key);
    end > at && is_at(text, end, b"=")
}

/// A key can have several words, and follow a newline that `{:?}` has escaped.
fn is_in_a_key(byte: &u8) -> bool {
    is_in_a_name(byte) || byte.is_ascii_whitespace() || *byte == b'\\'
}

/// The `;` before the key whose last word starts at `start`.
fn semicolon_before(text: &[u8], start: usize) -> Option<usize> {
    let from = start.saturating_sub(MAX_KEY_LEN);
    let at = from + skip_back(&text[from..], start - from, is_in_a_key);
    is_before(text, at, b";").then(|| at - 1)
}
