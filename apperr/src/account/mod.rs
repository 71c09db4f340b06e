//! Everything that is known about an error, as plain data of bounded size.
//!
//! Reports, log events and records are all made from an account, so they can't disagree. Its
//! serialised form is the `Record` format: add optional members only.

mod class;
pub(crate) mod contents;
#[cfg(feature = "serde")]
mod fields;
pub(crate) mod gather;
mod labels;
pub(crate) mod limits;
mod search;
mod stack;

use crate::backtrace::Backtrace;
use crate::backtrace::frame::Resolved;
use crate::backtrace::location::Location;
use crate::classes::FieldError;
#[cfg(feature = "serde")]
use crate::util::json::JsonMap;
use std::borrow::Cow;
use std::num::NonZeroU8;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

/// Stands for the message of a cause that the error above it has quoted.
pub(crate) const QUOTED: &str = "(quoted above)";

/// Derives the wire format for a part of the account, where there is one.
macro_rules! recorded {
    ($(
        $(#[doc = $doc:literal])*
        struct $name:ident {
            $($(#[doc = $note:literal])* $(#[cfg($cfg:meta)])? $(#[serde($($serde:tt)*)])? $field:ident: $ty:ty,)*
        }
    )*) => {$(
        $(#[doc = $doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub(crate) struct $name {
            $(
                $(#[doc = $note])* $(#[cfg($cfg)])? $(#[cfg_attr(feature = "serde", serde($($serde)*))])?
                pub(crate) $field: $ty,
            )*
        }
    )*};
}

recorded! {
    /// An error, one of its causes, or a member of an aggregate.
    struct Account {
        /// Missing for a cause that is not a named error.
        #[serde(flatten)]
        class: Option<Classed>,
        message: String,
        #[serde(default, skip_serializing_if = "is_default")]
        location: Option<Place>,
        /// Innermost first.
        #[serde(default, skip_serializing_if = "is_default")]
        contexts: Vec<Note>,
        #[cfg(feature = "serde")]
        #[serde(default, skip_serializing_if = "is_default")]
        fields: JsonMap,
        #[cfg(feature = "serde")]
        #[serde(default, skip_serializing_if = "is_default")]
        log_fields: JsonMap,
        #[serde(default, skip_serializing_if = "is_default")]
        field_errors: Vec<FieldError>,
        #[serde(default, skip_serializing_if = "is_default")]
        labels: Vec<PlacedLabel>,
        #[serde(default, skip_serializing_if = "is_default")]
        hints: Vec<String>,
        #[serde(default, skip_serializing_if = "is_default")]
        members: Vec<Account>,
        /// Outermost first. The list is flat: a cause has no `causes` of its own.
        #[serde(default, skip_serializing_if = "is_default")]
        causes: Vec<Account>,
        #[serde(default, skip_serializing_if = "is_default")]
        omitted: Omitted,
        /// When the stack was captured, since the Unix epoch.
        #[serde(default, skip_serializing_if = "is_default")]
        timestamp: Option<Duration>,
        #[serde(default, skip_serializing_if = "is_default")]
        stack: Option<Cow<'static, Resolved>>,
    }

    struct Classed {
        name: Cow<'static, str>,
        code: Cow<'static, str>,
        lineage: Vec<Cow<'static, str>>,
        status: u16,
        /// Missing if it is 1.
        #[serde(default, skip_serializing_if = "is_default")]
        exit_code: Option<NonZeroU8>,
        operational: bool,
        retryable: bool,
        #[serde(default, skip_serializing_if = "is_default")]
        retry_after: Option<Duration>,
        #[serde(default, skip_serializing_if = "is_default")]
        help: Option<String>,
        /// Whether this is another party's reply that nobody chose to forward.
        #[serde(default, skip_serializing_if = "is_default")]
        upstream: bool,
    }

    struct Place {
        file: Cow<'static, str>,
        line: u32,
        column: u32,
    }

    /// One context.
    struct Note {
        message: Cow<'static, str>,
        #[serde(default, skip_serializing_if = "is_default")]
        location: Option<Place>,
    }

    /// How much was left out. A list that is cut keeps its start and, but for labels and hints, its last entry.
    struct Omitted {
        #[serde(default, skip_serializing_if = "is_default")]
        contexts: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        field_errors: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        labels: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        hints: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        members: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        causes: usize,
        #[serde(default, skip_serializing_if = "is_default")]
        looped: bool,
        /// Whether it is wrapped too many times over to see all the way in.
        #[serde(default, skip_serializing_if = "is_default")]
        wrappers: bool,
    }
}

/// How much of an error goes into its account.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// The message and the contexts of each link.
    Texts,
    /// All but source text, which must reach no log or record.
    Everything,
    /// Also the text that each label points into, to draw it for a person.
    WithSources,
}

/// In a record, this is only its `line`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(crate) struct PlacedLabel {
    /// `name:line:column: text`.
    pub(crate) line: String,
    /// Only in an account that was gathered [with sources](Scope::WithSources).
    #[cfg(any(feature = "miette", feature = "snippets"))]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) excerpt: Option<Excerpt>,
}

/// What it takes to draw a label.
#[cfg(any(feature = "miette", feature = "snippets"))]
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub(crate) source: crate::tools::source::Source,
    /// The source's name, within the account's limits.
    pub(crate) name: String,
    /// Fitted to the source.
    pub(crate) span: std::ops::Range<usize>,
    pub(crate) text: String,
}

impl PartialEq for PlacedLabel {
    fn eq(&self, other: &Self) -> bool {
        self.line == other.line
    }
}

#[cfg(feature = "serde")]
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Place {
    /// `None` for a line of the standard library, which must not pass for the user's.
    pub(super) fn of(backtrace: &Backtrace) -> Option<Self> {
        let at = backtrace.location();
        let is_known = at.line() > 0 && !at.is_in_std();
        is_known.then(|| Self { file: backtrace.file(), line: at.line(), column: at.column() })
    }

    pub(crate) fn location(&self) -> Location<'_> {
        Location::new(&self.file, self.line, self.column)
    }
}

impl Account {
    /// The error, then each of its causes.
    pub(crate) fn links(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.causes)
    }

    /// Each cause, and whether the error above it has quoted its message already.
    pub(crate) fn causes_with_quoted(&self) -> impl Iterator<Item = (&Self, bool)> {
        self.causes
            .iter()
            .zip(self.links())
            .map(|(cause, parent)| (cause, quotes(&parent.message, &cause.message)))
    }

    /// Whether it has nothing to show but its message.
    pub(crate) fn is_only_a_message(&self) -> bool {
        self.class.is_none()
            && self.contexts.is_empty()
            && self.labels.is_empty()
            && self.hints.is_empty()
            && self.members.is_empty()
    }

    /// Drops each message that the error above it has quoted, as a report does. A cause that has more to show stays.
    #[cfg(feature = "tracing")]
    pub(crate) fn leave_out_quoted_causes(&mut self) {
        let quoted: Vec<bool> = self.causes_with_quoted().map(|(_, is_quoted)| is_quoted).collect();
        let mut quoted = quoted.into_iter();
        self.causes.retain_mut(|cause| {
            let is_quoted = quoted.next() == Some(true);
            if is_quoted {
                cause.message = QUOTED.into();
            }
            cause.leave_out_quoted_causes();
            !(is_quoted && cause.is_only_a_message())
        });
        self.members.iter_mut().for_each(Self::leave_out_quoted_causes);
    }
}

/// Whether `message` quotes `cause`: has all of it, set off as a piece of its own.
///
/// A single word turns up by chance, so it only counts at the end. When in doubt a cause is printed
/// twice, which is better than not at all.
fn quotes(message: &str, cause: &str) -> bool {
    const OPENERS: [&str; 8] = [": ", "; ", ", ", " - ", "  ", "(", "[", "\n"];
    const CLOSERS: [&str; 8] = [": ", "; ", ", ", ". ", " (", ")", "]", "\n"];
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let cause = cause.trim();
    if cause.is_empty() || cause.len() > message.len() {
        return cause.is_empty();
    }
    let end = message.trim_end_matches([')', ']', '.', '"', '\'', '`', '\r', '\n', ' ']).len();
    message.match_indices(cause).any(|(at, _)| {
        let (before, after) = (&message[..at], &message[at + cause.len()..]);
        let before = before.strip_suffix(QUOTES).unwrap_or(before);
        let after = after.strip_prefix(QUOTES).unwrap_or(after);
        let is_opened = before.is_empty() || OPENERS.iter().any(|it| before.ends_with(it));
        let is_closed = cause.contains(' ') && CLOSERS.iter().any(|it| after.starts_with(it));
        is_opened && (is_closed || at + cause.len() >= end)
    })
}
