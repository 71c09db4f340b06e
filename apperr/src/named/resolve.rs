//! The resolver: turns the layers of an error into its [`Description`].
//!
//! It walks in as far as the innermost layer, or an `Error`, which was resolved when it was raised. Then
//! it applies the layers that it passed, from the inside out.

use super::declared::ByRef;
use super::description::Description;
use super::layer::{AnyBacktrace, Found, Gap, Layer, LayerValue};
use super::walk_layers::{self, Flow};
use crate::backtrace::Backtrace;
use crate::util::small_list::SmallList;

/// Describes a named value.
pub(crate) fn value(named: &(impl LayerValue + ?Sized)) -> Description {
    found(Some(Found::at(&ByRef(named))))
}

/// Describes any error, by the first named one in its chain.
#[cfg(feature = "std")]
pub(crate) fn error(error: &dyn core::error::Error) -> Description {
    found(super::walk_links::first_named(super::layer::Inner::unknown(error)))
}

/// Describes what a search has found. If it found nothing, the error is unclassed.
pub(crate) fn found(found: Option<Found<'_, '_>>) -> Description {
    let mut description = Description::unclassed();
    resolve(found, &mut description);
    description
}

/// Fills in `description`, which must be unclassed. It returns the outermost line that a layer recorded,
/// with the innermost stack.
pub(crate) fn resolve(
    found: Option<Found<'_, '_>>,
    description: &mut Description,
) -> Option<Backtrace> {
    let (found, mut passed) = (found?, Passed::default());
    walk_layers::visit(Some(found), &mut passed, |passed, _, layer| passed.add(layer));

    let mut has_inner = false;
    if let Some((resolved, gap)) = &passed.resolved {
        description.clone_from(resolved);
        description.cross(*gap);
        has_inner = true;
    }
    for layer in passed.layers.newest_first() {
        description.wrap(layer, has_inner);
        description.cross(layer.gap);
        has_inner = true;
    }
    if passed.has_std_stack {
        description.note_a_std_stack();
    }
    passed.backtrace
}

/// What the walk has gone by.
#[derive(Default)]
struct Passed {
    layers: SmallList<Layer<'static, 'static>, 4>,
    /// The `Error` at which it stopped, if it met one, and what lay above that.
    resolved: Option<(Description, Gap)>,
    backtrace: Option<Backtrace>,
    has_std_stack: bool,
}

impl Passed {
    #[inline]
    fn add(&mut self, layer: &Layer<'_, '_>) -> Flow {
        match (layer.backtrace, &mut self.backtrace) {
            (Some(AnyBacktrace::Ours(inner)), Some(outer)) => outer.merge_inner(inner),
            (Some(AnyBacktrace::Ours(first)), none) => *none = Some(first.clone()),
            #[cfg(feature = "std")]
            (Some(AnyBacktrace::Std(_)), _) => self.has_std_stack = true,
            (None, _) => {}
        }
        #[cfg(feature = "std")]
        if layer.inner.is_some_and(|inner| inner.holders_stack.is_some()) {
            self.has_std_stack = true;
        }
        match layer.description {
            Some(description) => self.resolved = Some((description.clone(), layer.gap)),
            None => self.layers.push(layer.detached()),
        }
        Flow::go_in_if(layer.description.is_none())
    }
}
