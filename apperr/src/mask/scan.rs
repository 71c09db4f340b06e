//! Searches in bytes. Each is compiled once, where `str`'s patterns add a kilobyte to a program for each use.
//!
//! All that is searched for is ASCII or a whole character, so each position lies between two characters.

/// Where `part` first occurs. It is a short constant, so this takes linear time.
#[inline(never)]
pub(super) fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    (0..text.len()).find(|&at| text.get(at) == part.first() && text[at..].starts_with(part))
}

/// `text` up to the first of the bytes in `stops`.
#[inline(never)]
pub(super) fn until<'a>(text: &'a [u8], stops: &[u8]) -> &'a [u8] {
    text.split(|byte| stops.contains(byte)).next().unwrap_or(text)
}

/// `text` without the bytes at its end that are `is_trimmed`.
#[inline(never)]
pub(super) fn trim_end(mut text: &[u8], is_trimmed: fn(&u8) -> bool) -> &[u8] {
    while let Some((_, rest)) = text.split_last().filter(|(last, _)| is_trimmed(last)) {
        text = rest;
    }
    text
}

/// Whether `text` is one of `words`, in any letter case.
#[inline(never)]
pub(super) fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}
