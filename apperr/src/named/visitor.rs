//! Visits the layers of an error for what its description leaves out: texts, fields and lists.

use super::MAX_LINKS;
use super::discovery::{Next, overhear};
use super::parts::{Inner, Instance, Parts};
use super::search::{Gap, first_named, gap_of};
use std::cell::Cell;
use std::error::Error;
use std::mem;
use std::rc::Rc;

/// It owns its state and borrows nothing, so that it can be left with discovery as a listener.
pub(crate) trait Visitor: Default + 'static {
    /// Takes the next layer, and what lay above it. Returns whether to go on.
    fn visit(&mut self, named: &dyn Instance, parts: &Parts<'_, '_>, gap: Gap) -> bool;

    /// Visits `named` and each layer inside it, from the outside in. This is a loop and not a
    /// recursion, so there can be any number.
    fn walk(&mut self, named: &dyn Instance) {
        walk_from(self, named, Gap::None);
    }

    /// As [`Self::walk`], from the first named error of `inner`.
    fn walk_inner(&mut self, inner: Inner<'_, '_>) {
        if let Some((named, gap)) = next_in_sight(self, &inner) {
            walk_from(self, named, gap);
        }
    }

    /// What a new visitor makes of `inner`.
    fn of(inner: Inner<'_, '_>) -> Self {
        let mut visitor = Self::default();
        visitor.walk_inner(inner);
        visitor
    }
}

fn walk_from(visitor: &mut impl Visitor, mut named: &dyn Instance, mut gap: Gap) -> Option<()> {
    for _ in 0..MAX_LINKS {
        let parts = named.__parts();
        let goes_on = visitor.visit(named, &parts, gap);
        (named, gap) = next_in_sight(visitor, parts.inner.as_ref().filter(|_| goes_on)?)?;
    }
    None
}

/// The first layer of `inner` that can be borrowed. Any that are hidden above it are visited on the way.
#[inline]
fn next_in_sight<'a>(
    visitor: &mut impl Visitor,
    inner: &Inner<'a, 'a>,
) -> Option<(&'a dyn Instance, Gap)> {
    if let Some(named) = inner.named {
        return Some((named, Gap::None));
    }
    let (mut found, mut gap) = (first_named(inner)?, Gap::None);
    for _ in 0..MAX_LINKS {
        gap = gap.max(found.gap);
        if let Some(named) = found.named {
            return Some((named, gap));
        }
        let (inner, below) = step_unseen(visitor, found.link, gap)?;
        (found, gap) = (first_named(&inner)?, below);
    }
    None
}

/// Visits the layers that a wrapper hides.
#[cold]
fn step_unseen<'a, V: Visitor>(
    visitor: &mut V,
    link: &'a dyn Error,
    gap: Gap,
) -> Option<(Inner<'a, 'a>, Gap)> {
    #[derive(Default)]
    struct Visit<V> {
        visitor: V,
        /// What lies above the next layer, or `None` once the visit is over.
        gap: Option<Gap>,
        /// What lies above the link's source, if the last layer wraps something foreign.
        gap_above_source: Gap,
    }

    let visit = Rc::new(Cell::new(Visit {
        visitor: mem::take(visitor),
        gap: Some(gap),
        gap_above_source: Gap::Foreign,
    }));
    let shared = visit.clone();
    let listener = move |named: &dyn Instance| {
        let (Visit { mut visitor, gap, .. }, parts) = (shared.take(), named.__parts());
        let goes_on = gap.is_some_and(|gap| visitor.visit(named, &parts, gap));
        let inner = parts.inner.filter(|_| goes_on);
        let gap_above_source = inner.map_or(Gap::Foreign, |it| gap_of(it.error, it.is_anyhow));
        shared.set(Visit { visitor, gap: inner.map(|_| Gap::None), gap_above_source });
    };
    let next = overhear(link, Rc::new(listener));
    let Visit { visitor: visited, gap, gap_above_source } = visit.take();
    *visitor = visited;
    match gap.and(Some(next))? {
        Next::Error(lent) => Some((lent.__parts().inner?, Gap::None)),
        Next::Source(source) => {
            let is_anyhow = gap_above_source == Gap::Context;
            Some((Inner { error: source?, named: None, is_anyhow }, gap_above_source))
        }
    }
}
