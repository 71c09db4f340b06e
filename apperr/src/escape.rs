//! Keeps users' text from acting on a terminal or a log.

use std::borrow::Cow;
use std::string::String;

/// `text` with each character that could end a line, move the cursor or reorder what follows
/// written out as an escape.
pub(crate) fn escape<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let text = text.into();
    if is_printable_ascii(text.as_bytes()) {
        return text;
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out.into()
}

fn is_active(c: char) -> bool {
    let is_separator = matches!(c, '\u{2028}' | '\u{2029}');
    let is_bidi_control = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_separator || is_bidi_control
}

/// Checks 16 bytes at a time, which the compiler does in a few instructions.
fn is_printable_ascii(bytes: &[u8]) -> bool {
    let all =
        |bytes: &[u8]| bytes.iter().fold(true, |so_far, byte| so_far & matches!(byte, b' '..=b'~'));
    match bytes.last_chunk::<16>() {
        Some(last) => all(last) && bytes.chunks_exact(16).all(all),
        None => all(bytes),
    }
}
