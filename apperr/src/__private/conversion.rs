//! Picks the steps of a derived `From` by its two types, which a derive can't see.

#[cfg(feature = "std")]
use crate::{
    Error,
    raise::kinds::__Holder,
    raise::listed::{ListedRules, by_listed_rules},
};
use core::marker::PhantomData;

/// From an `E` into a field of the type `F`. Where `E` holds any error, the inherent functions win over those of
/// [`PlainConversion`].
#[derive(Debug)]
pub struct Conversion<E, F>(PhantomData<(E, F)>);

#[cfg(feature = "std")]
impl<E: __Holder, F> Conversion<E, F> {
    #[track_caller]
    #[inline(always)]
    pub fn by_rules<T: ListedRules>(error: E) -> Result<T, E> {
        by_listed_rules(error)
    }
}

#[cfg(feature = "std")]
impl<E: __Holder> Conversion<E, Error> {
    #[track_caller]
    #[inline(always)]
    pub fn into_field(error: E) -> Error {
        error.__into_error()
    }
}

pub trait PlainConversion<E, F> {
    #[inline]
    fn by_rules<T>(error: E) -> Result<T, E> {
        Err(error)
    }

    #[track_caller]
    #[inline(always)]
    fn into_field(error: E) -> F
    where
        F: From<E>,
    {
        F::from(error)
    }
}

impl<E, F> PlainConversion<E, F> for Conversion<E, F> {}
