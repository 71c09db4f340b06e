//! Gets from a `dyn Error` back to a named type, even one that borrows.
//!
//! `downcast_ref` needs `'static`, as a `TypeId` says nothing of lifetimes. So this pretends that both
//! the error and the type are `'static`, downcasts, and gives the result the error's real lifetime back.

#![expect(unsafe_code, reason = "lifetimes are erased; see each proof")]

use super::declared::Declared;
use super::part::PartValue;
use crate::util::wrappers::{behind_a_pointer, opened};
use core::error::Error as StdError;
use core::marker::PhantomData;
use core::mem;

/// Stands for one named type, without borrowing from any value of it.
#[derive(Clone, Copy)]
pub(crate) struct TypeToken {
    downcast: for<'a> fn(&'a (dyn StdError + 'static)) -> Option<&'a (dyn PartValue + 'static)>,
}

impl TypeToken {
    /// # Safety
    ///
    /// Every type that implements std's `Error`, and differs from `T` only in its lifetimes, must be `Declared`.
    #[inline]
    pub(crate) unsafe fn of_declared<T: Declared + StdError>() -> Self {
        Self { downcast: downcast_ignoring_lifetimes::<T> }
    }

    /// For a type of this crate that implements both traits by hand. Those impls must hold for all lifetimes,
    /// as they do where the type has none.
    pub(super) fn of_own<T: PartValue + StdError + 'static>() -> Self {
        Self { downcast: |error| Some(behind_a_pointer::<T>(error)?) }
    }

    /// The value that `error` is, or holds behind one of std's wrappers.
    #[inline]
    pub(super) fn find_in<'a, 'v>(
        self,
        error: &'a (dyn StdError + 'v),
    ) -> Option<&'a (dyn PartValue + 'v)> {
        // SAFETY: Only the object's lifetime bound changes, and nothing relies on the new one: the code
        // below keeps nothing and calls no code of the user's. What it finds is part of `error`, and so
        // outlives `'v`, which is all that the result claims.
        //
        // The value that it finds has the remembered type, but perhaps with other lifetimes. It implements std's
        // `Error`, or no `Box` or `Arc` of it would. By the contract of `of_declared` it is then `Declared` too.
        // Code can't depend on lifetimes, so the vtable in the result is its own.
        let error =
            unsafe { mem::transmute::<&(dyn StdError + 'v), &'a (dyn StdError + 'static)>(error) };
        (self.downcast)(error).or_else(|| opened(error).find_map(self.downcast))
    }
}

fn downcast_ignoring_lifetimes<'a, T: Declared + StdError>(
    error: &'a (dyn StdError + 'static),
) -> Option<&'a (dyn PartValue + 'static)> {
    // SAFETY: Only lifetimes change, and the object holds no data that could dangle. If `T` borrows,
    // `downcast` now runs as if for `T` with `'static` lifetimes, which is the same code. It makes no
    // `T`: it only finds one inside `error`, which `TypeToken::find_in` answers for.
    unsafe { mem::transmute::<&dyn Downcast, &'static dyn Downcast>(&PhantomData::<T>) }
        .downcast(error)
}

trait Downcast {
    fn downcast<'a>(
        &self,
        error: &'a (dyn StdError + 'static),
    ) -> Option<&'a (dyn PartValue + 'static)>
    where
        Self: 'static;
}

impl<T: Declared + StdError> Downcast for PhantomData<T> {
    fn downcast<'a>(
        &self,
        error: &'a (dyn StdError + 'static),
    ) -> Option<&'a (dyn PartValue + 'static)>
    where
        Self: 'static,
    {
        match behind_a_pointer::<T>(error) {
            Some(value) => Some(value),
            None => None,
        }
    }
}
