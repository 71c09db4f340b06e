//! Picks how `err!(value)` converts its value, by its type.
//!
//! The macro calls `way` on `&&&&__Kind<T>`. Method look-up drops one `&` at a time, so the first of
//! the impls below whose bounds hold is the one that applies.

use crate::error::Error;
use crate::error::payload::BoxError;
use std::fmt::Display;
use std::marker::PhantomData;

pub struct __Kind<T>(PhantomData<T>);

impl<T> __Kind<T> {
    #[inline]
    pub fn of(_: &T) -> Self {
        Self(PhantomData)
    }
}

/// The `Report` of eyre or of miette, which would lose something in a box.
#[cfg(any(feature = "eyre", feature = "miette"))]
pub trait __Report {
    fn __into_error(self) -> Error;
}

macro_rules! ways {
    ($($(#[$cfg:meta])? $kind:ident, $way:ident: [$($generics:tt)*] $receiver:ty, |$value:ident: $ty:ty| $raise:expr;)*) => {$(
        $(#[$cfg])?
        pub trait $kind {
            #[inline]
            fn way(&self) -> $way {
                $way
            }
        }

        $(#[$cfg])?
        impl<$($generics)*> $kind for $receiver {}

        $(#[$cfg])?
        pub struct $way;

        $(#[$cfg])?
        impl $way {
            #[track_caller]
            #[inline(always)]
            pub fn raise<$($generics)*>(self, $value: $ty) -> Error {
                $raise
            }
        }
    )*};
}

ways! {
    __IsError, __AsError: [T: Into<Error>] &&&__Kind<T>, |value: T| value.into();
    #[cfg(feature = "anyhow")]
    __IsAnyhow, __AsAnyhow: [] &&__Kind<anyhow::Error>, |value: anyhow::Error| Error::from_anyhow(value);
    #[cfg(any(feature = "eyre", feature = "miette"))]
    __IsReport, __AsReport: [T: __Report] &&__Kind<T>, |value: T| value.__into_error();
    __IsBoxable, __AsBoxed: [T: Into<BoxError>] &__Kind<T>, |value: T| Error::from_boxed(value.into());
    __IsText, __AsText: [T: Display] __Kind<T>, |value: T| Error::msg(value);
}
