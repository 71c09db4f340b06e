//! How a person reads an error.

pub(crate) mod assert;
mod brief;
mod exit;
mod full;
mod hook;
mod raw;
#[cfg(feature = "snippets")]
mod snippets;
mod stdout;
mod style;
pub(crate) mod texts;

pub use exit::Exit;
pub use hook::install_panic_hook;

use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::mask::Doubtful;
use crate::text::escape::escape;
use std::error::Error as StdError;
use std::fmt;
use std::io::{self, Write};
use std::string::String;
use style::Brush;

/// The full account of an error, for a person.
///
/// It gives the name and message, the code and status, the line, the labels, each context, the causes, an
/// aggregate's members, the hints, the help and the stack. Control characters in any of those are escaped, so
/// no message can forge a line or drive a terminal.
///
/// `Display` and `Debug` write plain text, since they can't know where it will end up.
/// [`eprint`](Self::eprint) adds colour on a terminal. [`color`](Self::color) overrides both.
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
    layout: Layout,
}

#[derive(Clone, Copy, Default)]
struct Layout {
    is_brief: bool,
    is_raw: bool,
    /// The program's own choice, if it has made one.
    color: Option<bool>,
    is_warning: bool,
    /// Whether a brief report has the line of each text, and the stack.
    has_lines: bool,
    /// Whether a full report is for the user of a tool, to whom an HTTP status means nothing.
    is_for_exit: bool,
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
        Self { error, layout: Layout::default() }
    }

    /// Only what the user of a program needs: the contexts, the message, causes, labels, field errors,
    /// members, hints and help. A message of several lines keeps them, behind a gutter.
    ///
    /// With the `snippets` feature, it draws each label under its line. No other output has source text.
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
        Self { layout: Layout { is_brief: true, ..self.layout }, ..self }
    }

    /// What anyhow's `{:#}` prints: each context, the message and each cause, joined by colons.
    ///
    /// **Nothing is escaped, masked, cut or skipped**, so the text may hold secrets and control characters. Use it
    /// where your program quotes the text itself, as in JSON.
    ///
    /// ```
    /// let error = apperr::err!("unclosed group:\n  (a\n  ^").context("bad pattern");
    /// assert_eq!(error.report().raw().to_string(), "bad pattern: unclosed group:\n  (a\n  ^");
    /// ```
    #[must_use]
    pub fn raw(self) -> Self {
        Self { layout: Layout { is_raw: true, ..self.layout }, ..self }
    }

    /// Turns colour on or off, as a program's `--color` flag says. `None` leaves it to be detected.
    ///
    /// ```
    /// let error = apperr::err!("the cache is stale");
    /// assert!(error.report().brief().color(true).to_string().starts_with("\x1b[1;31merror:"));
    /// assert!(error.report().brief().color(None).to_string().starts_with("error:"));
    /// ```
    #[must_use]
    pub fn color(self, choice: impl Into<Option<bool>>) -> Self {
        Self { layout: Layout { color: choice.into(), ..self.layout }, ..self }
    }

    /// Heads the report with `warning:`, for a failure that the program goes on after.
    ///
    /// ```
    /// let error = apperr::err!("the cache is stale");
    /// assert_eq!(error.report().brief().as_warning().to_string(), "warning: the cache is stale");
    /// ```
    #[must_use]
    pub fn as_warning(self) -> Self {
        Self { layout: Layout { is_warning: true, ..self.layout }, ..self }
    }

    /// Prints the report to standard error. If it can't be written, nothing happens.
    ///
    /// Without a choice of [`color`](Self::color), it is in colour if that is a terminal or `CLICOLOR_FORCE` is set, unless `NO_COLOR` is.
    ///
    /// ```
    /// apperr::err!("the cache is stale").report().brief().as_warning().eprint();
    /// ```
    pub fn eprint(self) {
        let text = self.render(Brush::for_stderr()) + "\n";
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// `detected` is used unless the program has chosen.
    fn render(self, detected: Brush) -> String {
        let Self { error, layout } = self;
        let brush = layout.color.map_or(detected, |in_colour| Brush { in_colour });
        if layout.is_raw {
            return raw::report(error);
        }
        if !layout.is_brief {
            return in_full(error, layout, brush);
        }
        let stacks = if layout.has_lines { Limits::READABLE.stacks } else { 0 };
        let limits = Limits { stacks, doubtful: Doubtful::Shown, ..Limits::READABLE };
        let account = gather::account(error, Scope::WithSources, limits);
        brief::report(&account, layout, brush)
    }
}

fn in_full(error: &(dyn StdError + 'static), layout: Layout, brush: Brush) -> String {
    full::report(&gather::account(error, Scope::Everything, Limits::READABLE), layout, brush)
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Brush::PLAIN))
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
        f.write_str(&escape(texts::one_line(&account)))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.carrier, f)
    }
}

/// Every program links this. It doesn't go through `Report`, which would bring the brief layout along.
impl fmt::Debug for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&in_full(self, Layout::default(), Brush::PLAIN))
    }
}
