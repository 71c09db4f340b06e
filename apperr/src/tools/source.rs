//! A text that labels point into, and where an offset is in it.

use crate::text;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt::{self, Debug, Display};

/// What a text is called if it comes from a field that holds no name.
pub(crate) const UNNAMED: &str = "<input>";

pub(crate) const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A text and its name, for a field marked `#[named(source_code)]`. Clones share the text, and `Debug`
/// prints only the name.
///
/// ```
/// use apperr::tools::{Source, labels};
///
/// #[derive(Debug, apperr::NamedError)]
/// #[error("a bracket is never closed")]
/// struct Unclosed {
///     #[named(source_code)]
///     file: Source,
///     #[named(label = "opened here")]
///     at: usize,
/// }
///
/// let error = Unclosed { file: Source::new("sum.txt", "1 + (2"), at: 4 };
/// assert_eq!(labels(&error.into()), ["sum.txt:1:5: opened here"]);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Source {
    file: Arc<File>,
}

#[derive(PartialEq, Eq)]
struct File {
    name: String,
    text: String,
}

impl Source {
    /// Copies the text, unless the last source that this thread made is the same and is still in use.
    ///
    /// ```
    /// let source = apperr::tools::Source::new(std::path::Path::new("a.txt").display(), "one");
    /// assert_eq!((source.name(), source.text()), ("a.txt", "one"));
    /// ```
    #[must_use]
    pub fn new(name: impl Display, text: impl AsRef<str>) -> Self {
        Self { file: File::shared(text::of(&name), text.as_ref()) }
    }

    /// What reports call it.
    ///
    /// ```
    /// assert_eq!(apperr::tools::Source::new("a.txt", "one").name(), "a.txt");
    /// ```
    #[must_use]
    pub fn name(&self) -> &str {
        &self.file.name
    }

    /// The whole text.
    ///
    /// ```
    /// assert_eq!(apperr::tools::Source::new("a.txt", "one").text(), "one");
    /// ```
    #[must_use]
    pub fn text(&self) -> &str {
        &self.file.text
    }

    /// This, or one of `others` if that has the same text and this has no name.
    pub(crate) fn named_by<'a>(&'a self, mut others: impl Iterator<Item = &'a Self>) -> &'a Self {
        let names_it = |other: &&Self| other.name() != UNNAMED && other.text() == self.text();
        if self.name() == UNNAMED { others.find(names_it).unwrap_or(self) } else { self }
    }

    /// The nearest place at or before `offset` where an editor's cursor could be. The end of the text is the
    /// end of its last line.
    pub(crate) fn place_of(&self, offset: usize) -> usize {
        let (text, bytes) = (self.text(), self.text().as_bytes());
        let mut offset = offset.min(bytes.strip_suffix(b"\n").unwrap_or(bytes).len());
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        match bytes.split_at(offset) {
            ([], _) if text.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
            ([.., b'\r'], [b'\n', ..]) => offset - 1,
            _ => offset,
        }
    }

    /// The line and the column of `offset`, from 1. A column counts characters, as rustc's does.
    pub(crate) fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = self.text().get(self.place_of(0)..self.place_of(offset)).unwrap_or_default();
        before.chars().fold((1, 1), |(line, column), c| match c {
            '\n' => (line + 1, 1),
            _ => (line, column + 1),
        })
    }

    /// `span` as a range that runs forwards and holds whole characters, and ends with no line break.
    #[cfg(any(feature = "miette", feature = "snippets"))]
    pub(crate) fn fit(&self, span: &core::ops::Range<usize>) -> core::ops::Range<usize> {
        let (text, start) = (self.text(), self.place_of(span.start.min(span.end)));
        if span.start == span.end {
            return start..start;
        }
        let mut end = span.start.max(span.end).clamp(start, text.len());
        while !text.is_char_boundary(end) {
            end += 1;
        }
        start..start + text[start..end].trim_end_matches(['\r', '\n']).len()
    }
}

impl File {
    /// A linter raises an error for each line of a file, and must not hold a copy of the file for each.
    #[cfg(feature = "std")]
    fn shared(name: String, text: &str) -> Arc<Self> {
        use std::{cell::Cell, sync::Weak};

        std::thread_local!(static LATEST: Cell<Weak<File>> = const { Cell::new(Weak::new()) });

        let latest = LATEST.try_with(Cell::take).ok().and_then(|latest| latest.upgrade());
        let same = latest.filter(|file| file.name == name && file.text == text);
        let file = same.unwrap_or_else(|| Arc::new(Self { name, text: text.into() }));
        let _ = LATEST.try_with(|latest| latest.set(Arc::downgrade(&file)));
        file
    }

    #[cfg(not(feature = "std"))]
    fn shared(name: String, text: &str) -> Arc<Self> {
        Arc::new(Self { name, text: text.into() })
    }
}

impl Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// What a field marked `#[named(source_code)]` holds, behind any `Option` or pointer.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` is not source text",
    label = "not source text",
    note = "use an `apperr::tools::Source`, which has a name, or a `String` or a `str`"
)]
#[doc(hidden)]
pub trait SourceField {
    fn to_source(&self) -> Source;
}

impl SourceField for Source {
    fn to_source(&self) -> Source {
        self.clone()
    }
}

impl SourceField for str {
    fn to_source(&self) -> Source {
        Source::new(UNNAMED, self)
    }
}

impl SourceField for String {
    fn to_source(&self) -> Source {
        self.as_str().to_source()
    }
}
