//! The call with which every derived `source()` begins. `named/discovery.rs` says what it is for.

#![expect(unsafe_code, reason = "discovery's cast relies on where this is called")]

use super::ByType;
use crate::named::declared::Declared;
#[cfg(feature = "std")]
use crate::named::{declared::ByRef, discovery, type_token::TypeToken};
use core::error::Error;

impl<T: Declared + Error> ByType<'_, T> {
    /// Without `std` there are no thread-locals, and so no discovery.
    ///
    /// # Safety
    ///
    /// It must be called on `self`, in the `source()` of an `impl Error` whose own bounds imply `Declared`.
    ///
    /// The derive meets this. It is the only caller, and for a type with type parameters its `impl Error` has the
    /// bound `Self: Declared`. For any other type, its `impl Declared` has no bounds.
    #[inline]
    pub unsafe fn announce(self) {
        // SAFETY: Impls can't overlap by lifetimes alone. So an `Error` that is `T` with other lifetimes has
        // the very impl that is calling this, and the caller promises that its bounds imply `Declared`.
        #[cfg(feature = "std")]
        discovery::announce(self.0, Some(unsafe { TypeToken::of_declared::<T>() }));
    }
}

/// Takes the place of the method above where the type is not `Sized`. A derive can't tell that from its tokens.
pub trait Unsized: Sized {
    /// # Safety
    ///
    /// It needs nothing. It is unsafe so that one call fits either method.
    unsafe fn announce(self);

    #[cfg(lacks_upcasting)]
    fn upcast<'a, 'v>(self) -> Option<&'a (dyn Error + 'v)> {
        None
    }
}

impl<T: Declared + Error + ?Sized> Unsized for ByType<'_, T> {
    unsafe fn announce(self) {
        #[cfg(feature = "std")]
        discovery::announce(&ByRef(self.0), None);
    }
}
