//! Pairs each label with the text that it points into.

use super::annotation::{Annotation, Kind};
use super::source::Source;
use std::sync::Arc;
use std::vec::Vec;

/// The texts that a link has given, and the errors that it is a cause or a member of.
#[derive(Clone, Default)]
pub(crate) struct Sources {
    outermost_first: Vec<Source>,
}

impl Sources {
    /// Adds those of a part that is further in.
    pub(crate) fn add(&mut self, list: &[Arc<dyn Annotation>]) {
        self.outermost_first.extend(sources_in(list).rev().cloned());
    }

    /// The text for the label at `index` of `list`: the first after it, or else the last before it, or else the
    /// innermost of the errors around it.
    pub(crate) fn of_label<'a>(
        &'a self,
        list: &'a [Arc<dyn Annotation>],
        index: usize,
    ) -> Option<&'a Source> {
        let (before, after) = list.split_at(index);
        let in_the_list = sources_in(after).next().or_else(|| sources_in(before).next_back());
        let source = in_the_list.or(self.outermost_first.last())?;
        Some(source.named_by(self.outermost_first.iter().rev()))
    }
}

fn sources_in(list: &[Arc<dyn Annotation>]) -> impl DoubleEndedIterator<Item = &Source> {
    list.iter().filter_map(|annotation| match annotation.kind() {
        Kind::Source(source) => Some(source),
        _ => None,
    })
}
