//! Reads what a `Diagnostic` has besides its message.

use crate::account::contents::MAX_MEMBER_DEPTH;
use crate::error::Error;
use crate::text;
use crate::tools::annotation::{Annotation, Annotations, Kind};
use crate::tools::source::{Source, UNNAMED};
use crate::tools::span::{Ranges, Span};
use miette::{Diagnostic, LabeledSpan, SourceCode, SourceSpan};
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;
use std::{format_args, iter};

/// The most labels and errors that are read from one diagnostic, whose lists need not end.
const MAX_ENTRIES: usize = 10_000;

/// The most sources that are copied for a related error.
const MAX_CAUSES: usize = 32;

/// As many lines of context as any text has, with room for a `SourceCode` to add to it.
const ALL_LINES: usize = usize::MAX / 4;

pub(super) struct DiagnosticReader {
    entries_left: usize,
}

impl DiagnosticReader {
    pub(super) fn annotations_of(diagnostic: &dyn Diagnostic) -> Annotations {
        let mut annotations = Annotations::default();
        Self { entries_left: MAX_ENTRIES }.read(diagnostic, 0, &mut annotations);
        annotations
    }

    fn read(&mut self, diagnostic: &dyn Diagnostic, depth: usize, out: &mut Annotations) {
        self.labels(diagnostic, out);
        if let Some(help) = diagnostic.help() {
            out.hint(&help);
        }
        if let Some(url) = diagnostic.url() {
            out.hint(&format_args!("see {url}"));
        }
        if depth == MAX_MEMBER_DEPTH {
            return;
        }
        for related in diagnostic.related().into_iter().flatten() {
            if !self.related(related, depth, out) {
                break;
            }
        }
        match diagnostic.diagnostic_source() {
            // It is the source too, so its message is in the chain already.
            Some(inner) if diagnostic.source().is_some() => self.read(inner, depth + 1, out),
            Some(inner) => _ = self.related(inner, depth, out),
            None => {}
        }
        // This comes last, for the labels of those others that have no text of their own.
        diagnostic.source_code().and_then(first_text).iter().for_each(|source| out.source(source));
    }

    fn labels(&mut self, diagnostic: &dyn Diagnostic, out: &mut Annotations) {
        let labels = diagnostic.labels().into_iter().flatten();
        let mut labels: Vec<LabeledSpan> = labels.take(self.entries_left).collect();
        self.entries_left -= labels.len();
        labels.sort_by_key(|label| !label.primary());

        let mut latest: Option<(Source, usize)> = None;
        for label in labels {
            // One `SourceCode` may hold many files, end to end.
            let holds_it = |(source, start): &(Source, usize)| {
                label.offset().checked_sub(*start).is_some_and(|at| at < source.text().len())
            };
            let read = || text_around(diagnostic.source_code()?, label.inner());
            latest = latest.filter(holds_it).or_else(read);
            let start = label.offset().saturating_sub(latest.as_ref().map_or(0, |(_, at)| *at));
            let text = label.label().unwrap_or_default();
            out.label(&(start..start.saturating_add(label.len())), &text);
            latest.iter().for_each(|(source, _)| out.source(source));
        }
    }

    /// Adds a copy of an error that can only be borrowed. False if there is no room for it.
    fn related(&mut self, related: &dyn Diagnostic, depth: usize, out: &mut Annotations) -> bool {
        let Some(entries_left) = self.entries_left.checked_sub(1) else { return false };
        self.entries_left = entries_left;

        let causes = iter::successors(related.source(), |&cause| cause.source()).take(MAX_CAUSES);
        let messages: Vec<Error> = causes.map(|cause| Error::unnamed(text::of(&cause))).collect();
        let mut copy = Error::unnamed(text::of(&related));
        let caused_by = |cause: Error, mut error: Error| {
            error.set_cause(cause);
            error
        };
        if let Some(cause) = messages.into_iter().rev().reduce(caused_by) {
            copy.set_cause(cause);
        }
        self.read(related, depth + 1, copy.carrier.annotations_mut());
        out.list.push(Arc::new(RelatedError { error: copy }));
        true
    }
}

#[diagnostic::do_not_recommend]
impl Span for SourceSpan {}

impl Ranges for SourceSpan {
    fn each_range(&self, visit: &mut dyn FnMut(Range<usize>)) {
        visit(self.offset()..self.offset().saturating_add(self.len()));
    }
}

struct RelatedError {
    error: Error,
}

impl Annotation for RelatedError {
    fn kind(&self) -> Kind<'_> {
        Kind::Related(&self.error.carrier)
    }
}

/// The first file of `code`, which is usually all of it.
pub(super) fn first_text(code: &dyn SourceCode) -> Option<Source> {
    text_around(code, &(0, 0).into()).map(|(source, _)| source)
}

/// The whole of the file that `span` is in, and the offset at which that starts.
fn text_around(code: &dyn SourceCode, span: &SourceSpan) -> Option<(Source, usize)> {
    let start = SourceSpan::from((span.offset().min(ALL_LINES), 0));
    let contents = code.read_span(&start, ALL_LINES, ALL_LINES).ok()?;
    let text = String::from_utf8_lossy(contents.data());
    Some((Source::new(contents.name().unwrap_or(UNNAMED), text), contents.span().offset()))
}
