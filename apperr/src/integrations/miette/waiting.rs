//! Labels that have no source text yet. miette's `with_source_code` may bring it later.
//!
//! miette draws a label only if there is a text, and a diagnostic can't see whether a wrapper has added one.
//! But miette asks for the labels only when it is about to draw them, and asks for the help after that. So
//! the help lists these labels unless they have just been asked for, and they are shown once either way.

use crate::account::contents::{self, MAX_MEMBER_DEPTH};
use crate::account::limits::Limits;
use crate::error::Error;
use crate::named::fields::Fields;
use crate::named::walk_links::Links;
use crate::named::walk_parts::{self, Flow};
use crate::text::escape::escape;
use crate::tools::annotation::{Annotation, Annotations, Kind};
use crate::{mask, text};
use miette::LabeledSpan;
use std::error::Error as StdError;
use std::string::String;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::vec::Vec;

#[derive(Debug, Default)]
pub(super) struct WaitingLabels {
    labels: Vec<WaitingLabel>,
    were_asked_for: AtomicBool,
}

#[derive(Clone, Debug)]
pub(super) struct WaitingLabel {
    /// What an account says of it, such as `byte 7: here`.
    line: String,
    span: LabeledSpan,
}

impl WaitingLabels {
    /// Adds the one of `known` that an account has as `line`. False if there is none, as for a record's.
    pub(super) fn add(&mut self, line: &str, known: &[WaitingLabel]) -> bool {
        let label = known.iter().find(|label| label.line == line);
        self.labels.extend(label.cloned());
        label.is_some()
    }

    pub(super) fn to_draw(&self) -> impl Iterator<Item = LabeledSpan> {
        self.were_asked_for.store(true, Relaxed);
        self.labels.iter().map(|label| label.span.clone())
    }

    pub(super) fn as_help(&self) -> impl Iterator<Item = String> {
        let undrawn = if self.were_asked_for.swap(false, Relaxed) { &[][..] } else { &self.labels };
        undrawn.iter().map(|label| escape(&label.line).into())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }
}

/// The labels of an error, its causes and its members, with the spans that its account doesn't keep.
pub(super) fn labels_in(error: &Error) -> Vec<WaitingLabel> {
    let mut search =
        LabelSearch { errors_left: Limits::READABLE.entries, ..LabelSearch::default() };
    search.add_error(&error.carrier);
    search.labels
}

#[derive(Default)]
struct LabelSearch {
    labels: Vec<WaitingLabel>,
    errors_left: usize,
    depth: usize,
}

impl LabelSearch {
    fn add_error(&mut self, error: &dyn StdError) {
        if self.errors_left == 0 || self.depth > MAX_MEMBER_DEPTH {
            return;
        }
        self.errors_left -= 1;
        self.depth += 1;
        for link in Links::of(error).take(Limits::READABLE.list) {
            walk_parts::visit(link.found, self, |search, value, part| {
                let mut fields =
                    Fields { annotations: Some(Annotations::default()), ..Fields::default() };
                value.__fields(&mut fields);
                fields.annotations.iter().flat_map(|it| &it.list).for_each(|it| search.add(&**it));
                contents::members(part).iter().for_each(|member| search.add_error(&member.carrier));
                Flow::GoIn
            });
        }
        self.depth -= 1;
    }

    fn add(&mut self, annotation: &dyn Annotation) {
        let as_in_an_account = |text: &String| -> String {
            mask::masked(text::at_most(text, Limits::READABLE.text).into()).into()
        };
        match annotation.kind() {
            Kind::Label(Some(label)) if self.labels.len() < Limits::READABLE.entries => {
                let (start, end) = (label.span.start, label.span.end);
                let text =
                    (!label.text.is_empty()).then(|| escape(as_in_an_account(&label.text)).into());
                self.labels.push(WaitingLabel {
                    line: as_in_an_account(&annotation.line(None)),
                    span: LabeledSpan::new(text, start.min(end), start.abs_diff(end)),
                });
            }
            Kind::Related(related) => self.add_error(related),
            _ => {}
        }
    }
}
