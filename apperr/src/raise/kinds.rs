//! Picks how `err!(value)` converts its value, by its type.
//!
//! The macro calls `way` on `&&&&__Kind<T>`. Method look-up drops one `&` at a time, so the first of
//! the impls below whose bounds hold is the one that applies.

use crate::error::Error;
use crate::error::payload::BoxError;
use std::error::Error as StdError;
use std::fmt::Display;
use std::marker::PhantomData;

pub struct __Kind<T>(PhantomData<T>);

impl<T> __Kind<T> {
    #[inline]
    pub fn of(_: &T) -> Self {
        Self(PhantomData)
    }
}

/// A type that holds any error and is not one itself, so that `?` doesn't take it: a box, or the error of
/// anyhow, eyre or miette. `Error` is one too.
pub trait __Holder: AsRef<dyn StdError + Send + Sync> {
    fn __into_error(self) -> Error;
}

impl __Holder for Error {
    #[inline]
    fn __into_error(self) -> Error {
        self
    }
}

impl __Holder for BoxError {
    #[track_caller]
    #[inline(always)]
    fn __into_error(self) -> Error {
        Error::from_boxed(self)
    }
}

macro_rules! ways {
    ($($kind:ident, $way:ident: [$($generics:tt)*] $receiver:ty, |$value:ident: $ty:ty| $raise:expr;)*) => {$(
        pub trait $kind {
            #[inline]
            fn way(&self) -> $way {
                $way
            }
        }

        impl<$($generics)*> $kind for $receiver {}

        pub struct $way;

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
    __IsReport, __AsReport: [T: __Holder] &&__Kind<T>, |value: T| value.__into_error();
    __IsBoxable, __AsBoxed: [T: Into<BoxError>] &__Kind<T>, |value: T| Error::from_boxed(value.into());
    __IsText, __AsText: [T: Display] __Kind<T>, |value: T| Error::msg(value);
}
