//! Finds the fixed words of another crate's message, even where `{:?}` or `{:#?}` has respelt them.

use crate::text::quotes::is_backslash;
use crate::text::scan::{find, is_at, skip};
use std::ops::Range;

/// How a message opens, and the words that come after the first thing that it fills in.
pub(super) type Wording = (&'static str, &'static str);

/// Where the first message with one of `wordings` starts.
pub(super) fn start_of_any(text: &[u8], wordings: &[&[Wording]]) -> Option<usize> {
    let start = |&(opening, later): &Wording| {
        let opening = find_words(text, 0, opening)?;
        (later.is_empty() || find_words(text, opening.end, later).is_some())
            .then_some(opening.start)
    };
    wordings.iter().copied().flatten().filter_map(start).min()
}

/// Where `words` first are at or after `from`. A quote in them may be escaped, and a blank may be a line
/// break and its indent.
#[inline(never)]
pub(super) fn find_words(text: &[u8], mut from: usize, words: &str) -> Option<Range<usize>> {
    let (&first, rest) = words.as_bytes().split_first()?;
    loop {
        let start = find(text, from, first)?;
        from = start + 1;
        let step = |at: usize, &byte: &u8| match byte {
            b' ' => Some(after_blanks(text, at)).filter(|&end| end > at),
            b'"' => Some(skip(text, at, is_backslash))
                .filter(|&it| is_at(text, it, b"\""))
                .map(|it| it + 1),
            _ => (text.get(at) == Some(&byte)).then_some(at + 1),
        };
        if let Some(end) = rest.iter().try_fold(from, step) {
            return Some(start..end);
        }
    }
}

fn after_blanks(text: &[u8], start: usize) -> usize {
    let letter = skip(text, start, is_backslash);
    let is_an_escaped_newline = letter > start && is_at(text, letter, b"n");
    skip(text, if is_an_escaped_newline { letter + 1 } else { start }, u8::is_ascii_whitespace)
}
