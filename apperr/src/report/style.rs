//! Colour.

use crate::escape::escape;
use std::format;
use std::string::String;

/// Styles, as ANSI SGR parameters.
pub(super) const ALARM: &str = "1;31";
pub(super) const STRONG: &str = "1";
pub(super) const LABEL: &str = "36";
pub(super) const ADVICE: &str = "1;36";
pub(super) const FAINT: &str = "2";

#[derive(Clone, Copy)]
pub(super) struct Brush {
    pub(super) in_colour: bool,
}

impl Brush {
    /// `text` in `style`, with its own control characters escaped.
    pub(super) fn paint(self, style: &str, text: &str) -> String {
        if self.in_colour {
            format!("\x1b[{style}m{}\x1b[0m", escape(text))
        } else {
            escape(text).into()
        }
    }
}
