//! The resolver: turns a value into its [`Description`].
//!
//! It goes in as far as the innermost layer, or an `Error`, which was resolved when it was raised.
//! On the way out it applies each layer. Where the types are known, all of that is inlined, and the
//! optimiser is left with little more than the answer.

use super::description::Description;
use super::parts::{AnyBacktrace, Inner, Instance, Parts};
#[cfg(feature = "std")]
use {
    super::discovery,
    super::layer::Layer,
    super::search::{self, Found, Gap},
    super::visitor::Visitor,
    crate::backtrace::Backtrace,
    std::error::Error,
    std::vec::Vec,
};

/// How deep the resolver recurses. It goes on from there with a list in place of the stack.
#[cfg(feature = "std")]
const MAX_RECURSION: u8 = 12;

/// Describes a named value.
#[inline]
pub(crate) fn value<T: Instance + ?Sized>(named: &T) -> Description {
    let mut description = Description::unclassed();
    named.__resolve(&mut description, 0);
    description
}

/// Describes any error, by the first named one in its chain.
#[cfg(feature = "std")]
pub(crate) fn error(error: &dyn Error) -> Description {
    let mut description = Description::unclassed();
    chain(Inner::new(error, None), &mut description, 0);
    description
}

/// Describes the value that `parts` came from. `description` must be unclassed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn layers(parts: &Parts<'_, '_>, description: &mut Description, depth: u8) {
    if let Some(described) = parts.described {
        return description.adopt(described);
    }
    let has_inner = parts.inner.is_some_and(|it| inner(it, description, depth.saturating_add(1)));
    if let Some(backtrace) = parts.backtrace.and_then(AnyBacktrace::ours) {
        description.backtrace.take_outer_line(backtrace);
    }
    // Two calls, so that each is compiled with its own constants.
    if has_inner {
        description.wrap(&parts.layer, true)
    } else {
        description.wrap(&parts.layer, false)
    }
}

/// Describes the first named error in `inner`. False if there is none.
#[cfg_attr(not(debug_assertions), inline(always))]
fn inner(inner: Inner<'_, '_>, description: &mut Description, depth: u8) -> bool {
    match inner.named {
        #[cfg(feature = "std")]
        _ if depth > MAX_RECURSION => return listed(inner, description),
        Some(named) => named.__resolve(description, depth),
        #[cfg(feature = "std")]
        None if discovery::is_foreign_and_last(inner.error) => return false,
        #[cfg(feature = "std")]
        None => return chain(inner, description, depth),
        #[cfg(not(feature = "std"))]
        None => return false,
    }
    true
}

/// As [`inner`], for an error of unknown type.
#[cfg(feature = "std")]
#[inline(never)]
fn chain(inner: Inner<'_, '_>, description: &mut Description, depth: u8) -> bool {
    search::first_named(&inner).map(|found| link(found, description, depth)).is_some()
}

/// Describes the named link that a search has found. `description` must be unclassed.
#[cfg(feature = "std")]
pub(crate) fn link(found: Found<'_, '_>, description: &mut Description, depth: u8) {
    match found.named {
        Some(named) => named.__resolve(description, depth),
        None => _ = listed(Inner::new(found.link, None), description),
    }
    description.words.are_of_a_cause |= found.gap == Gap::Foreign;
    description.words.are_unconfirmed |= found.is_wrapped;
}

/// As [`inner`], for layers that are hidden or very many. It copies them out first.
#[cfg(feature = "std")]
#[cold]
fn listed(inner: Inner<'_, '_>, description: &mut Description) -> bool {
    let List { layers, innermost } = List::of(inner);
    let mut has_inner = false;
    if let Some((described, gap)) = innermost {
        description.adopt(&described);
        description.words.are_of_a_cause |= gap == Gap::Foreign;
        has_inner = true;
    }
    for (layer, backtrace, gap) in layers.into_iter().rev() {
        description.wrap(&layer, std::mem::replace(&mut has_inner, true));
        backtrace.iter().for_each(|backtrace| description.backtrace.take_outer_line(backtrace));
        description.words.are_of_a_cause |= gap == Gap::Foreign;
    }
    description.words.are_unconfirmed |= has_inner;
    has_inner
}

#[cfg(feature = "std")]
#[derive(Default)]
struct List {
    layers: Vec<(Layer, Option<Backtrace>, Gap)>,
    innermost: Option<(Description, Gap)>,
}

#[cfg(feature = "std")]
impl Visitor for List {
    fn visit(&mut self, _: &dyn Instance, parts: &Parts<'_, '_>, gap: Gap) -> bool {
        match parts.described {
            Some(described) => self.innermost = Some((described.clone(), gap)),
            None => self.layers.push((
                parts.layer,
                parts.backtrace.and_then(AnyBacktrace::ours).cloned(),
                gap,
            )),
        }
        self.innermost.is_none()
    }
}
