//! Turns a user's `Display` into text. Unlike `to_string`, this can't panic or run forever.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt::{self, Display, Write};
use core::ops::Deref;

/// Ends text that was shortened.
pub(crate) const CUT: &str = "… (cut)";

/// The most that is kept of any one message, context or field.
pub(crate) const MAX_LEN: usize = 64 * 1024;

/// Room for most messages, which spares growing them piece by piece.
pub(crate) const USUAL_LEN: usize = 64;

pub(crate) fn of(value: &dyn Display) -> String {
    at_most(value, MAX_LEN)
}

/// At most `limit` bytes of the text, and a note if there was more or `Display` failed.
pub(crate) fn at_most(value: &dyn Display, limit: usize) -> String {
    let mut text = String::with_capacity(USUAL_LEN);
    append(&mut text, value, limit);
    text
}

/// As [`at_most`], for text that is there already.
#[cfg(feature = "std")]
pub(crate) fn clip(text: &str, limit: usize) -> alloc::borrow::Cow<'_, str> {
    if text.len() > limit { at_most(&text, limit).into() } else { text.into() }
}

/// As [`at_most`], at the end of `text`.
#[inline]
pub(crate) fn append(text: &mut String, value: &dyn Display, limit: usize) {
    let mut writer = Bounded { text, room: Some(limit) };
    match (write!(writer, "{value}"), writer.room) {
        (_, None) => text.push_str(CUT),
        (Err(fmt::Error), _) => text.push_str("… (its Display failed)"),
        (Ok(()), _) => {}
    }
}

/// Checks 16 bytes at a time, which the compiler does in a few instructions.
#[cfg(feature = "std")]
#[inline]
pub(crate) fn all_bytes(text: &str, test: impl Fn(u8) -> bool) -> bool {
    let all = |bytes: &[u8]| bytes.iter().fold(true, |so_far, &byte| so_far & test(byte));
    match text.as_bytes().last_chunk::<16>() {
        Some(last) => all(last) && text.as_bytes().chunks_exact(16).all(all),
        None => all(text.as_bytes()),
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

/// Text that needs no allocation if it is as short as an id or a noun.
#[derive(Clone)]
pub(crate) enum Short {
    Inline(Aligned, u8),
    Boxed(Box<str>),
}

#[derive(Clone)]
#[repr(align(8))]
pub(crate) struct Aligned([u8; 16]);

impl From<&str> for Short {
    #[inline]
    fn from(text: &str) -> Self {
        if text.len() > size_of::<u128>() {
            return Self::Boxed(text.into());
        }
        // In a number: moving bytes that `memcpy` has only just written stalls the processor.
        let bytes = text.bytes().rfold(0, |bytes, byte| bytes << 8 | u128::from(byte));
        Self::Inline(Aligned(bytes.to_le_bytes()), text.len() as u8)
    }
}

impl Deref for Short {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Inline(Aligned(bytes), len) => {
                core::str::from_utf8(&bytes[..usize::from(*len)]).unwrap_or_default()
            }
            Self::Boxed(text) => text,
        }
    }
}

impl Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&**self, f)
    }
}

impl fmt::Debug for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}
