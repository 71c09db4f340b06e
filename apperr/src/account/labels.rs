//! Puts as many of a link's hints and labels in its account as the limits allow.

#[cfg(any(feature = "miette", feature = "snippets"))]
use super::Excerpt;
use super::limits::Limits;
use super::{Account, PlacedLabel, Scope};
use crate::tools::annotation::{Annotation, Kind};
use crate::tools::pairing::Sources;
use crate::tools::source::Source;
use std::sync::Arc;
use std::vec::Vec;

/// `list` is what the link's parts gave, oldest first. Its texts must be among `sources` already.
pub(super) fn add(
    account: &mut Account,
    list: &[Arc<dyn Annotation>],
    sources: &Sources,
    scope: Scope,
    limits: &mut Limits,
) {
    let Account { hints, labels, omitted, .. } = account;
    // A label costs a pass over its text, so one that doesn't fit is only counted.
    for (index, annotation) in list.iter().enumerate() {
        match annotation.kind() {
            Kind::Hint if limits.admits(hints.len()) => {
                push_new(hints, limits.text(&annotation.line(None)));
            }
            Kind::Hint => omitted.hints = omitted.hints.saturating_add(1),
            Kind::Label(_) if limits.admits(labels.len()) => {
                let source = sources.of_label(list, index);
                push_new(labels, PlacedLabel::new(&**annotation, source, scope, limits));
            }
            Kind::Label(_) => omitted.labels = omitted.labels.saturating_add(1),
            _ => {}
        }
    }
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Limits {
    /// Whether a list that has `len` entries may have another, which is then taken from what is left.
    fn admits(&mut self, len: usize) -> bool {
        let has_room = len == 0 || (len < self.list && self.entries > 0);
        self.entries = self.entries.saturating_sub(has_room.into());
        has_room
    }
}

impl PlacedLabel {
    #[cfg_attr(not(any(feature = "miette", feature = "snippets")), expect(unused_variables))]
    fn new(label: &dyn Annotation, source: Option<&Source>, scope: Scope, limits: &Limits) -> Self {
        Self {
            line: limits.text(&label.line(source)),
            #[cfg(any(feature = "miette", feature = "snippets"))]
            excerpt: match (label.kind(), source, scope) {
                (Kind::Label(Some(label)), Some(source), Scope::WithSources) => Some(Excerpt {
                    source: source.clone(),
                    name: limits.text(&source.name()),
                    span: source.fit(&label.span),
                    text: limits.text(&label.text),
                }),
                _ => None,
            },
        }
    }
}
