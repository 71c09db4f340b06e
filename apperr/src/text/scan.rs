//! Searches in bytes. Each is compiled once, where `str`'s patterns add a kilobyte to a program for each use.
//!
//! All that is searched for is ASCII, so each position lies between two characters.

pub(crate) const BLANKS: &[u8] = b" \t\r\n";

/// What ends a word of a message, such as a URL.
pub(crate) const DELIMITERS: &[u8] = b" \t\r\n\"`<>";

/// Where the first of `bytes` is at or after `from`, or else the end of `text`.
#[inline(never)]
pub(crate) fn next(text: &[u8], from: usize, bytes: &[u8]) -> usize {
    (from..text.len()).find(|&at| bytes.contains(&text[at])).unwrap_or(text.len())
}

/// Where `byte` first is at or after `from`. Most texts lack it, which is quick to find out.
#[inline(never)]
pub(crate) fn find(text: &[u8], from: usize, byte: u8) -> Option<usize> {
    let rest = text.get(from..).filter(|rest| rest.contains(&byte))?;
    Some(from + rest.iter().position(|&it| it == byte)?)
}

/// Where the run of bytes that starts at `from` ends.
#[inline(never)]
pub(crate) fn skip(text: &[u8], from: usize, is_skipped: fn(&u8) -> bool) -> usize {
    (from..text.len()).find(|&at| !is_skipped(&text[at])).unwrap_or(text.len())
}

/// Where the run of bytes that ends at `end` starts.
#[inline(never)]
pub(crate) fn skip_back(text: &[u8], end: usize, is_skipped: fn(&u8) -> bool) -> usize {
    text[..end].iter().rposition(|byte| !is_skipped(byte)).map_or(0, |at| at + 1)
}

/// Whether one of `bytes` is at `at`.
#[inline(never)]
pub(crate) fn is_at(text: &[u8], at: usize, bytes: &[u8]) -> bool {
    text.get(at).is_some_and(|byte| bytes.contains(byte))
}

/// Whether one of `bytes` is right before `at`.
pub(crate) fn is_before(text: &[u8], at: usize, bytes: &[u8]) -> bool {
    is_at(text, at.wrapping_sub(1), bytes)
}

/// Whether `text` is one of `words`, in any letter case.
#[inline(never)]
pub(crate) fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether `text` ends with one of `words`, in any letter case.
#[inline(never)]
pub(crate) fn ends_with_one_of(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| is_one_of(&text[text.len().saturating_sub(word.len())..], &[word]))
}

/// The end of the word `start..end`, without what a sentence or a quotation may have put right after it.
pub(crate) fn before_closers(text: &[u8], start: usize, end: usize) -> usize {
    start + skip_back(&text[start..], end - start, |byte| b")]},;:.'\\".contains(byte))
}
