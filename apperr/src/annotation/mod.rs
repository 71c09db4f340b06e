//! Hints, labels and source text, as a value or an `Error` hands them over.
//!
//! They are one list, because their order says which text a label points into: the first that follows
//! it, or else the last before it.

pub(crate) mod source;
pub(crate) mod span;

use crate::text;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;
use source::{Source, SourceField};
use span::Span;

#[derive(Clone, Debug)]
pub(crate) enum Annotation {
    Hint(String),
    Label {
        span: Range<usize>,
        text: String,
    },
    /// A label from a record, which is already `name:line:column: text`.
    #[cfg(feature = "serde")]
    RecordedLabel(String),
    Source(Source),
    /// One of a miette diagnostic's related errors.
    #[cfg(feature = "miette")]
    Related(crate::SharedError),
}

/// What the derive fills in.
#[derive(Debug, Default)]
#[doc(hidden)]
pub struct Annotations {
    /// Oldest first.
    pub(crate) list: Vec<Annotation>,
}

#[doc(hidden)]
impl Annotations {
    pub fn hint(&mut self, hint: &dyn Display) {
        self.list.push(Annotation::Hint(text::of(hint)));
    }

    pub fn label(&mut self, span: &(impl Span + ?Sized), text: &dyn Display) {
        span.each_range(&mut |span| {
            self.list.push(Annotation::Label { span, text: text::of(text) });
        });
    }

    pub fn source(&mut self, field: &(impl SourceField + ?Sized)) {
        self.list.push(Annotation::Source(field.to_source()));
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
