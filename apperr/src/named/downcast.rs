//! Borrows a value of a given type from among the layers of an error.

use super::cast;
use super::layer::{Inner, LayerValue};
use super::walk_layers::{self, Flow};
use core::error::Error as StdError;

/// The `T` among the layers of `named`.
pub(crate) fn embedded<T: StdError + 'static>(
    named: &(impl LayerValue + ?Sized + 'static),
) -> Option<&T> {
    cast::itself(named).or_else(|| held_in(named.__layer().inner?))
}

/// The `T` that `inner` is, or that is among the layers of its first named error.
pub(crate) fn held_in<'a, T: StdError + 'static>(inner: Inner<'a, 'static>) -> Option<&'a T> {
    let mut held = cast::held(inner.error);
    if held.is_none() {
        walk_layers::visit_in_sight(walk_layers::outermost_of(inner), &mut |value, layer| {
            held = cast::itself(value).or_else(|| cast::held(layer.inner?.error));
            Flow::go_in_if(held.is_none())
        });
    }
    held
}
