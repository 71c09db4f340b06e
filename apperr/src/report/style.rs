//! Colour, and the pieces that both layouts of a report paint alike.

use crate::account::Place;
use crate::backtrace::frame::Resolved;
use crate::text::escape::escape;
use std::io::{self, IsTerminal};
use std::string::String;
use std::vec::Vec;
use std::{env, format};

/// Styles, as ANSI SGR parameters.
pub(super) const ALARM: &str = "1;31";
pub(super) const CAUTION: &str = "1;33";
pub(super) const GUTTER: &str = "1;94";
pub(super) const STRONG: &str = "1";
pub(super) const LABEL: &str = "36";
pub(super) const ADVICE: &str = "1;36";
pub(super) const FAINT: &str = "2";

#[derive(Clone, Copy)]
pub(super) struct Brush {
    pub(super) in_colour: bool,
}

impl Brush {
    pub(super) const PLAIN: Self = Self { in_colour: false };

    /// `NO_COLOR` wins over `CLICOLOR_FORCE`, as it does in cargo and clap.
    pub(super) fn for_stderr() -> Self {
        let set = |name: &str| env::var_os(name).filter(|value| !value.is_empty());
        let is_forced = set("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let is_able = io::stderr().is_terminal() && set("TERM").is_none_or(|it| it != "dumb");
        Self { in_colour: set("NO_COLOR").is_none() && (is_forced || is_able) }
    }

    /// What follows a text to say where it came from, if that is known.
    pub(super) fn at(self, place: Option<&Place>) -> String {
        let at = |place: &Place| self.paint(FAINT, &format!(", at {}", place.location()));
        place.map(at).unwrap_or_default()
    }

    /// A later line of a user's text. It goes behind a gutter, which no line of ours has.
    pub(super) fn continued(self, line: &str) -> String {
        format!("{} {}", self.paint(FAINT, "│"), escape(line)).trim_end().into()
    }

    /// Appends the lines of `stack`, each after `indent`.
    pub(super) fn stack(self, stack: &Resolved, indent: &str, lines: &mut Vec<String>) {
        for line in stack.lines() {
            let is_place = line.trim_start().starts_with("at ");
            let line = if is_place { self.paint(FAINT, &line) } else { escape(&line).into() };
            lines.push(format!("{indent}{line}"));
        }
    }

    /// `text` in `style`, with its own control characters escaped.
    pub(super) fn paint(self, style: &str, text: &str) -> String {
        if self.in_colour {
            format!("\x1b[{style}m{}\x1b[0m", escape(text))
        } else {
            escape(text).into()
        }
    }
}
