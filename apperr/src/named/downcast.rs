//! Borrows a value of a given type from among the layers of an error.

use super::cast;
use super::parts::{Inner, Instance};
use core::error::Error;

/// The `T` among the layers of `named`.
pub(crate) fn embedded<T: Error + 'static>(
    named: &(impl Instance + ?Sized + 'static),
) -> Option<&T> {
    cast::itself(named).or_else(|| held_in(named.__parts().inner?))
}

/// The `T` that `inner` is, or that is among the layers of its first named error.
pub(crate) fn held_in<'a, T: Error + 'static>(mut inner: Inner<'a, 'static>) -> Option<&'a T> {
    for _ in 0..super::MAX_LINKS {
        if let Some(value) = cast::held(inner.error) {
            return Some(value);
        }
        #[cfg(feature = "std")]
        let named = inner.named.or_else(|| super::search::first_named(&inner)?.named)?;
        #[cfg(not(feature = "std"))]
        let named = inner.named?;
        if let Some(value) = cast::itself(named) {
            return Some(value);
        }
        inner = named.__parts().inner?;
    }
    None
}
