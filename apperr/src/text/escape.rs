//! Keeps users' text from acting on a terminal or a log.

use std::borrow::Cow;
use std::fmt::Write;
use std::string::String;

/// `text` with each character that could end a line, move the cursor or reorder what follows
/// written out as an escape.
pub(crate) fn escape<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    escape_text(text.into())
}

fn escape_text(text: Cow<'_, str>) -> Cow<'_, str> {
    // Without an early exit, the compiler checks many bytes at once.
    if text.bytes().fold(true, |so_far, byte| so_far & matches!(byte, b' '..=b'~')) {
        return text;
    }
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let _ = match c {
            '\t' => out.write_str("\\t"),
            '\r' => out.write_str("\\r"),
            '\n' => out.write_str("\\n"),
            c if is_active(c) => write!(out, "\\u{{{:x}}}", u32::from(c)),
            c => out.write_char(c),
        };
    }
    out.into()
}

fn is_active(c: char) -> bool {
    let is_separator = matches!(c, '\u{2028}' | '\u{2029}');
    let is_bidi_control = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_separator || is_bidi_control
}
