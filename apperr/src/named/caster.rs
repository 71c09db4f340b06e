//! Gets from a `dyn Error` back to a named type, even one that borrows.

#![expect(unsafe_code, reason = "lifetimes are erased; see each proof")]

use super::cast::{behind_a_pointer, opened};
use super::parts::Instance;
use core::error::Error;
use core::marker::PhantomData;
use core::mem;

/// Downcasts to one named type, which it remembers without borrowing from any value.
#[derive(Clone, Copy)]
pub(crate) struct Caster(
    for<'a> fn(&'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>,
);

impl Caster {
    #[inline]
    pub(crate) fn of<T: Instance + Error>() -> Self {
        Self(cast_to::<T>)
    }

    /// The value that `error` is, or holds behind one of std's wrappers.
    #[inline]
    pub(crate) fn cast<'a, 'v>(
        self,
        error: &'a (dyn Error + 'v),
    ) -> Option<&'a (dyn Instance + 'v)> {
        // SAFETY: The cast keeps nothing, and calls no code of the user's. What it finds is part of
        // `error`, and so outlives `'v`, which is all that the result claims.
        let error = unsafe { unbounded(error) };
        self.0(error).or_else(|| self.cast_inside(error))
    }

    #[inline(never)]
    fn cast_inside<'a>(
        self,
        error: &'a (dyn Error + 'static),
    ) -> Option<&'a (dyn Instance + 'static)> {
        opened(error).find_map(self.0)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn cast_to<'a, T: Instance + Error>(
    error: &'a (dyn Error + 'static),
) -> Option<&'a (dyn Instance + 'static)> {
    // SAFETY: Only lifetimes change, and the object holds no data that could dangle. If `T` borrows,
    // `cast` now runs as if for `T` with `'static` lifetimes, which is the same code. It makes no
    // `T`: it only finds one inside `error`.
    unsafe { mem::transmute::<&dyn Cast, &'static dyn Cast>(&PhantomData::<T>) }.cast(error)
}

trait Cast {
    fn cast<'a>(&self, error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>
    where
        Self: 'static;
}

impl<T: Instance + Error> Cast for PhantomData<T> {
    #[inline]
    fn cast<'a>(&self, error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Instance + 'static)>
    where
        Self: 'static,
    {
        Some(behind_a_pointer::<T>(error)?)
    }
}

/// Whether `error` is an `io::Error` that is only a code or a kind.
#[inline]
pub(crate) fn is_bare_io(error: &dyn Error) -> bool {
    // SAFETY: Only a `bool` comes of it, and no code of the user's is called.
    let error = unsafe { unbounded(error) };
    error.downcast_ref::<std::io::Error>().is_some_and(|io| io.get_ref().is_none())
}

/// Lets an error that may borrow be asked for its type.
///
/// # Safety
///
/// Nothing may rely on the result being `'static`.
#[inline]
unsafe fn unbounded<'a>(error: &'a (dyn Error + '_)) -> &'a (dyn Error + 'static) {
    // SAFETY: Only the object's lifetime bound changes, and the caller answers for that.
    unsafe { mem::transmute::<&'a (dyn Error + '_), &'a (dyn Error + 'static)>(error) }
}
