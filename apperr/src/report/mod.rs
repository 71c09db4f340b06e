//! How a person reads an error.

pub(crate) mod assert;
mod brief;
mod exit;
mod hook;
mod render;
mod story;
mod style;

pub use exit::Exit;
pub use hook::install_panic_hook;

use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::escape::escape;
use std::error::Error as StdError;
use std::io::{self, IsTerminal, Write};
use std::string::String;
use std::{env, fmt};
use style::Brush;

/// The full account of an error, for a person. Needs the `std` feature.
///
/// It gives the name and message, the code and status, the line, each context, the causes, an
/// aggregate's members, the help and the stack. Control characters in any of those are escaped, so
/// no message can forge a line or drive a terminal.
///
/// `Display` and `Debug` write plain text, since they can't know where it will end up.
/// [`eprint`](Self::eprint) adds colour on a terminal.
///
/// ```
/// let error = apperr::Error::from(apperr::ConflictError::new()).context("saving the draft");
/// let report = error.report().to_string();
/// assert!(report.starts_with("ConflictError: conflict with the current state\n"));
/// assert!(report.contains("saving the draft"));
/// ```
#[derive(Clone, Copy)]
pub struct Report<'a> {
    error: &'a (dyn StdError + 'static),
    is_brief: bool,
}

impl Error {
    /// The full account, which `{:?}` prints too.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::NotFoundError::new());
    /// assert!(error.report().to_string().contains("NOT_FOUND_ERROR, status 404"));
    /// ```
    #[must_use]
    pub fn report(&self) -> Report<'_> {
        Report::of(&self.carrier)
    }
}

impl<'a> Report<'a> {
    fn of(error: &'a (dyn StdError + 'static)) -> Self {
        Self { error, is_brief: false }
    }

    /// Only what the user of a program needs: the contexts, the message, causes, field errors, members
    /// and help. A message of several lines keeps them, behind a gutter.
    ///
    /// ```
    /// let error = apperr::err!("no such profile").context("reading the settings");
    /// assert_eq!(
    ///     error.report().brief().to_string(),
    ///     "error: reading the settings\n  caused by: no such profile",
    /// );
    /// ```
    #[must_use]
    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    /// Prints the report to standard error, in colour if that is a terminal and `NO_COLOR` is unset
    /// or empty. If it can't be written, nothing happens.
    pub fn eprint(self) {
        let in_colour = io::stderr().is_terminal()
            && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        let text = self.render(in_colour) + "\n";
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn render(self, in_colour: bool) -> String {
        let brush = Brush { in_colour };
        let stacks = if self.is_brief { 0 } else { Limits::READABLE.stacks };
        let limits = Limits { stacks, ..Limits::READABLE };
        let account = gather::account(self.error, Scope::Everything, limits);
        if self.is_brief { brief::report(&account, brush) } else { render::report(&account, brush) }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            return fmt::Display::fmt(&self.carrier, f);
        }
        let account = gather::account(&self.carrier, Scope::Texts, Limits::READABLE);
        f.write_str(&escape(story::story(&account).join(": ")))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.report(), f)
    }
}

impl fmt::Debug for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Report::of(self), f)
    }
}
