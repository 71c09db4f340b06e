//! Turns a user's `Display` into text of bounded length.
//!
//! Unlike `to_string`, this doesn't panic if the `Display` returns an error, and it stops one that would
//! write for ever. A panic inside the `Display` itself still unwinds through it.

#[cfg(feature = "std")]
pub(crate) mod edit;
#[cfg(feature = "std")]
pub(crate) mod escape;
#[cfg(feature = "std")]
pub(crate) mod quotes;
#[cfg(feature = "std")]
pub(crate) mod scan;

use alloc::string::String;
use core::fmt::{self, Display, Write};

/// Ends text that was shortened.
pub(crate) const CUT: &str = "… (cut)";

/// Ends a `Display` that would write for ever. No real text comes near it.
#[cfg(feature = "std")]
pub(crate) const ENDLESS: usize = 16 << 20;

/// The most that any output but a raw report takes of one message, context or field.
pub(crate) const MAX_LEN: usize = 64 * 1024;

/// Room for most messages, which spares growing them piece by piece.
pub(crate) const USUAL_LEN: usize = 64;

pub(crate) fn of(value: &dyn Display) -> String {
    at_most(value, MAX_LEN)
}

/// All of the text, for an error to keep. Each output cuts it to its own limit.
#[cfg(feature = "std")]
pub(crate) fn whole(value: &dyn Display) -> String {
    at_most(value, ENDLESS)
}

/// Keeps a literal or a `String` as it is, and formats anything else.
#[cfg(feature = "std")]
#[inline]
pub(crate) fn keep(mut value: impl Display + 'static) -> alloc::borrow::Cow<'static, str> {
    let any: &mut dyn core::any::Any = &mut value;
    if let Some(&literal) = any.downcast_ref::<&'static str>() {
        literal.into()
    } else if let Some(owned) = any.downcast_mut::<String>() {
        core::mem::take(owned).into()
    } else {
        whole(&value).into()
    }
}

/// At most `limit` bytes of the text, and a note if there was more or `Display` failed.
pub(crate) fn at_most(value: &dyn Display, limit: usize) -> String {
    let mut text = String::with_capacity(USUAL_LEN);
    append(&mut text, value, limit);
    text
}

/// As [`at_most`], at the end of `text`.
pub(crate) fn append(text: &mut String, value: &dyn Display, limit: usize) {
    let mut writer = Bounded { text, room: Some(limit) };
    match (write!(writer, "{value}"), writer.room) {
        (_, None) => text.push_str(CUT),
        (Err(fmt::Error), _) => text.push_str("… (its Display failed)"),
        (Ok(()), _) => {}
    }
}

struct Bounded<'a> {
    text: &'a mut String,
    /// `None` once something didn't fit.
    room: Option<usize>,
}

impl Write for Bounded<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = self.room.ok_or(fmt::Error)?;
        self.room = room.checked_sub(text.len());
        if self.room.is_some() {
            return self.text.write_str(text);
        }
        let end = (0..=room).rfind(|&end| text.is_char_boundary(end));
        self.text.push_str(&text[..end.unwrap_or(0)]);
        Err(fmt::Error)
    }
}
