//! Hints, labels and source text, as a value or an `Error` hands them over.
//!
//! They are one list, because their order says which text a label points into: the first that follows
//! it, or else the last before it.

use super::source::{Source, SourceField};
use super::span::Span;
use crate::text;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

/// One entry of the list. It is a trait and not an enum, so that a program that makes no labels links no
/// code to place, copy or drop them.
pub(crate) trait Annotation: Send + Sync {
    fn kind(&self) -> Kind<'_>;

    /// What a log says of a hint, or of a label that points into `source`.
    fn line(&self, _source: Option<&Source>) -> String {
        String::new()
    }
}

pub(crate) enum Kind<'a> {
    Hint,
    /// `None` if it is from a record, which keeps only its line.
    #[cfg_attr(not(any(feature = "miette", feature = "snippets")), allow(dead_code))]
    Label(Option<&'a Label>),
    Source(&'a Source),
    /// One of a miette diagnostic's related errors.
    #[cfg(feature = "miette")]
    Related(&'a (dyn core::error::Error + 'static)),
}

/// A hint, or a label from a record.
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) is_label: bool,
}

impl Annotation for Line {
    fn kind(&self) -> Kind<'_> {
        if self.is_label { Kind::Label(None) } else { Kind::Hint }
    }

    fn line(&self, _: Option<&Source>) -> String {
        self.text.clone()
    }
}

pub(crate) struct Label {
    pub(crate) span: Range<usize>,
    pub(crate) text: String,
}

impl Annotation for Label {
    fn kind(&self) -> Kind<'_> {
        Kind::Label(Some(self))
    }

    fn line(&self, source: Option<&Source>) -> String {
        let (start, text) = (self.span.start.min(self.span.end), &self.text);
        let colon = if text.is_empty() { "" } else { ": " };
        let Some(source) = source else { return format!("byte {start}{colon}{text}") };
        let (line, column) = source.line_and_column(start);
        format!("{}:{line}:{column}{colon}{text}", source.name())
    }
}

impl Annotation for Source {
    fn kind(&self) -> Kind<'_> {
        Kind::Source(self)
    }
}

/// What the derive fills in.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct Annotations {
    /// Oldest first.
    pub(crate) list: Vec<Arc<dyn Annotation>>,
}

#[doc(hidden)]
impl Annotations {
    pub fn hint(&mut self, hint: &dyn Display) {
        let text = text::of(hint);
        if !text.is_empty() {
            self.list.push(Arc::new(Line { text, is_label: false }));
        }
    }

    pub fn label(&mut self, span: &(impl Span + ?Sized), text: &dyn Display) {
        span.each_range(&mut |span| self.list.push(Arc::new(Label { span, text: text::of(text) })));
    }

    pub fn source(&mut self, field: &(impl SourceField + ?Sized)) {
        self.list.push(Arc::new(field.to_source()));
    }
}

impl Debug for Annotations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Annotations").finish_non_exhaustive()
    }
}

/// A value whose type has miette's attributes. If it is a `Diagnostic` and the `miette` feature is on, it
/// has an inherent `__annotate`, which wins over that of [`NotADiagnostic`].
#[derive(Debug)]
#[doc(hidden)]
pub struct MaybeDiagnostic<'a, T: ?Sized> {
    pub value: &'a T,
}

#[doc(hidden)]
pub trait NotADiagnostic: Sized {
    #[inline]
    fn __annotate(self, _: &mut Annotations) {}
}

impl<T: ?Sized> NotADiagnostic for MaybeDiagnostic<'_, T> {}
