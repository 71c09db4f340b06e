//! Quotes and slashes in a text that may itself have been quoted, by `{:?}` or as JSON, any number of times.

use super::scan::{find, is_at, is_before, skip, skip_back};
use std::ops::Range;

/// A quote or a closing brace, with the backslashes that quoting the whole text has put before it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Quote {
    pub(crate) mark: u8,
    pub(crate) backslashes: usize,
}

/// How a value holds the quote that would close it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Escapes {
    /// As in ADO.NET and ODBC.
    Doubling,
    /// That, or by a backslash as in libpq, when the text doesn't say whose it is.
    Either,
}

pub(crate) fn is_backslash(byte: &u8) -> bool {
    *byte == b'\\'
}

/// Whether what is at `at` can come right after a closing quote.
pub(crate) fn can_follow_a_quote(text: &[u8], at: usize) -> bool {
    at >= text.len() || is_at(text, at, b" \t\r\n;,:.)]}>\"'`\\")
}

impl Quote {
    /// The quote whose mark is at `at`.
    pub(crate) fn at(text: &[u8], at: usize) -> Self {
        Self { mark: text[at], backslashes: at - skip_back(text, at, is_backslash) }
    }

    /// The quote that closes a value, if a quote or a brace opens one at `start`.
    pub(crate) fn closing(text: &[u8], start: usize) -> Option<Self> {
        let at = skip(text, start, is_backslash);
        match (*text.get(at)?, at - start) {
            // Each round of quoting doubles the backslashes and adds one.
            (b'"', backslashes @ (0 | 1 | 3 | 7)) => Some(Self { mark: b'"', backslashes }),
            (b'\'', 0) => Some(Self { mark: b'\'', backslashes: 0 }),
            (b'{', 0) => Some(Self { mark: b'}', backslashes: 0 }),
            _ => None,
        }
    }

    pub(crate) fn len(self) -> usize {
        self.backslashes + 1
    }

    /// Whether this quote, and no longer escape, starts at `at`.
    pub(crate) fn starts_at(self, text: &[u8], at: usize) -> bool {
        is_at(text, at + self.backslashes, &[self.mark])
            && !is_before(text, at, b"\\")
            && Self::at(text, at + self.backslashes) == self
    }

    /// Where this quote closes the value that begins at `start`: at the first that can't be an escape, or
    /// else at the last.
    pub(crate) fn end_of_value(
        self,
        text: &[u8],
        start: usize,
        escapes: Escapes,
        is_cut: bool,
    ) -> Option<usize> {
        let has_backslashes = escapes == Escapes::Either && self.mark != b'}';
        let (mut last, mut at) = (None, start);
        while at < text.len() {
            if text[at] == self.mark {
                // A quote with fewer backslashes closes the quotation around the whole text.
                let Some(extra) = Self::at(text, at).backslashes.checked_sub(self.backslashes)
                else {
                    return last;
                };
                let (mut count, first) = (1, at - self.backslashes);
                while self.starts_at(text, at + 1) {
                    (count, at) = (count + 1, at + self.len());
                }
                last = Some(first + (count - 1) * self.len());
                let is_escaped = count % 2 == 0 || (extra > 0 && has_backslashes);
                if !is_escaped && can_follow_a_quote(text, at + 1) {
                    return last;
                }
            }
            at += 1;
        }
        if is_cut { Some(text.len()) } else { last }
    }
}

/// The next `://`.
pub(crate) fn next_slashes(text: &[u8], mut from: usize) -> Option<Range<usize>> {
    loop {
        let colon = find(text, from, b':')?;
        if let Some(end) = after_slashes(text, colon) {
            return Some(colon..end);
        }
        from = colon + 1;
    }
}

/// The end of the `://` at `at`, if one is there. JSON may escape its slashes.
pub(crate) fn after_slashes(text: &[u8], at: usize) -> Option<usize> {
    let slash = |at| Some(skip(text, at, is_backslash) + 1).filter(|&it| is_before(text, it, b"/"));
    is_at(text, at, b":").then(|| slash(slash(at + 1)?))?
}
