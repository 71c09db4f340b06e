//! Borrows a value of a given type from among the parts of an error.

#![expect(unsafe_code, reason = "one cast goes by `TypeId`; see its proof")]

use super::part::{Inner, PartValue};
use super::walk_parts::{self, Flow};
use crate::util::wrappers;
use core::any::TypeId;
use core::error::Error as StdError;

/// The `T` among the parts of `named`.
pub(crate) fn embedded<T: StdError + 'static>(
    named: &(impl PartValue + ?Sized + 'static),
) -> Option<&T> {
    itself(named).or_else(|| held_in(named.__part().inner?))
}

/// The `T` that `inner` is, or that is among the parts of its first named error.
pub(crate) fn held_in<'a, T: StdError + 'static>(inner: Inner<'a, 'static>) -> Option<&'a T> {
    let mut held = wrappers::held(inner.error);
    if held.is_none() {
        walk_parts::visit_in_sight(walk_parts::outermost_of(inner), &mut |value, part| {
            held = itself(value).or_else(|| wrappers::held(part.inner?.error));
            Flow::go_in_if(held.is_none())
        });
    }
    held
}

/// `named`, if it is a `T`. Unlike `Any`, this takes a value that may be unsized.
pub(crate) fn itself<T: 'static>(named: &(impl PartValue + ?Sized + 'static)) -> Option<&T> {
    let value = core::ptr::from_ref(named).cast::<T>();
    // SAFETY: `__type_id` is that of the value's own type, as only this crate can implement it. So
    // the pointer is to a `T`, which stays borrowed for as long as `named` does.
    (named.__type_id() == TypeId::of::<T>()).then(|| unsafe { &*value })
}
