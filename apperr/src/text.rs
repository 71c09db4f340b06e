//! Turns a user's `Display` into text. Unlike `to_string`, this can't panic or run forever.

use alloc::string::String;
use core::fmt::{self, Display, Write};

/// Ends text that was shortened.
pub(crate) const CUT: &str = "… (cut)";

/// The most that is kept of any one message, context or field.
pub(crate) const MAX_LEN: usize = 64 * 1024;

pub(crate) fn of(value: &dyn Display) -> String {
    at_most(value, MAX_LEN)
}

/// At most `limit` bytes of the text, and a note if there was more or `Display` failed.
pub(crate) fn at_most(value: &dyn Display, limit: usize) -> String {
    let mut writer = Bounded { text: String::new(), limit, is_cut: false };
    let outcome = write!(writer, "{value}");
    if writer.is_cut {
        writer.text.push_str(CUT);
    } else if outcome.is_err() {
        writer.text.push_str("… (its Display failed)");
    }
    writer.text
}

struct Bounded {
    text: String,
    limit: usize,
    is_cut: bool,
}

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = if self.is_cut { 0 } else { self.limit - self.text.len() };
        self.text.push_str(&text[..text.floor_char_boundary(room)]);
        self.is_cut |= text.len() > room;
        if self.is_cut { Err(fmt::Error) } else { Ok(()) }
    }
}
