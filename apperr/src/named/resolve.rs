//! The resolver: turns the layers of an error into its [`Description`].
//!
//! It walks in as far as the innermost layer, or an `Error`, which was resolved when it was raised. Then
//! it applies the layers that it passed, from the inside out.

use super::declared::ByRef;
use super::description::Description;
use super::layer::{AnyBacktrace, Found, Instance, Layer, Role};
use super::walk_layers::{self, Flow};
use crate::backtrace::Backtrace;
use crate::small_list::SmallList;

pub(crate) struct Resolution {
    pub(crate) description: Description,
    /// The outermost line that a layer recorded, with the innermost stack.
    pub(crate) backtrace: Option<Backtrace>,
}

/// Describes a named value.
pub(crate) fn value(named: &(impl Instance + ?Sized)) -> Description {
    resolve(Some(Found::at(&ByRef(named)))).description
}

/// Describes any error, by the first named one in its chain.
#[cfg(feature = "std")]
pub(crate) fn error(error: &dyn core::error::Error) -> Description {
    resolve(super::walk_links::first_named(super::layer::Inner::unknown(error))).description
}

/// Resolves what a search has found. If it found nothing, the error is unclassed.
pub(crate) fn resolve(found: Option<Found<'_, '_>>) -> Resolution {
    let mut resolver = Resolver::default();
    walk_layers::visit(found, &mut resolver, |resolver, _, layer| resolver.take(layer));

    let Resolver { description, has_inner, outer_layers, has_std_stack, .. } = &mut resolver;
    for layer in outer_layers.newest_first() {
        description.wrap(layer, *has_inner);
        description.cross(layer.gap);
        *has_inner = true;
    }
    if *has_std_stack {
        description.details.to_mut().has_std_stack = true;
    }
    Resolution { description: resolver.description, backtrace: resolver.backtrace }
}

struct Resolver {
    /// That of the innermost layer, once `has_inner` is true.
    description: Description,
    has_inner: bool,
    outer_layers: SmallList<Layer<'static, 'static>, 4>,
    backtrace: Option<Backtrace>,
    has_std_stack: bool,
}

impl Default for Resolver {
    fn default() -> Self {
        Self {
            description: Description::UNCLASSED,
            has_inner: false,
            outer_layers: SmallList::new(),
            backtrace: None,
            has_std_stack: false,
        }
    }
}

impl Resolver {
    fn take(&mut self, layer: &Layer<'_, '_>) -> Flow {
        match (layer.backtrace, &mut self.backtrace) {
            (Some(AnyBacktrace::Ours(inner)), Some(outer)) => outer.merge_inner(inner),
            (Some(AnyBacktrace::Ours(first)), none) => *none = Some(first.clone()),
            #[cfg(feature = "std")]
            (Some(AnyBacktrace::Std(_)), _) => self.has_std_stack = true,
            (None, _) => {}
        }
        match layer.description {
            Some(description) => self.description = description.clone(),
            None if layer.role == Role::Innermost => self.description.wrap(layer, false),
            None => {
                self.outer_layers.push(layer.detached());
                return Flow::GoIn;
            }
        }
        self.description.cross(layer.gap);
        self.has_inner = true;
        Flow::Stop
    }
}
