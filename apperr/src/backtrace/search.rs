//! Searches the names and paths of frames.
//!
//! Each of std's ways to search for a string adds a KiB or two to a program, for each module that uses it.

/// As `str::split_once`.
#[inline(never)]
pub(super) fn split<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    text.split_once(separator)
}

pub(super) fn contains(text: &str, part: &str) -> bool {
    split(text, part).is_some()
}
