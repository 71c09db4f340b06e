//! Explains the mistake where a field is the source only because it is called `source`, and is no error.
//!
//! The derive calls `__checked` on a [`CalledSource`]. Method look-up tries the impls below in their order. All but
//! the last give the field back as it is.

use crate::named::as_error::AsError;
use core::fmt;
use core::ops::Deref;

#[derive(Debug)]
pub struct CalledSource<'a, T: ?Sized>(pub &'a T);

impl<'a, T: AsError + ?Sized> CalledSource<'a, T> {
    #[inline]
    pub fn __checked(self) -> &'a T {
        self.0
    }
}

pub trait PointsToAnError<'a, T: ?Sized> {
    fn __checked(self) -> &'a T;
}

impl<'a, T: Deref<Target: AsError> + ?Sized> PointsToAnError<'a, T> for CalledSource<'a, T> {
    #[inline]
    fn __checked(self) -> &'a T {
        self.0
    }
}

/// An error may lie any number of pointers further in, which is left to auto-deref.
pub trait PointsToAPointer<'a, T: ?Sized> {
    fn __checked(&self) -> &'a T;
}

impl<'a, T: Deref<Target: Deref> + ?Sized> PointsToAPointer<'a, T> for CalledSource<'a, T> {
    #[inline]
    fn __checked(&self) -> &'a T {
        self.0
    }
}

pub trait IsNoError<T: ?Sized> {
    fn __checked(&mut self) -> &'static fmt::Error
    where
        T: IsASource,
    {
        &fmt::Error
    }
}

impl<T: ?Sized> IsNoError<T> for CalledSource<'_, T> {}

/// Nothing implements it.
#[diagnostic::on_unimplemented(
    message = "a field called `source` is the error's cause, but `{Self}` is not an error",
    label = "not an error",
    note = "if the field is only data, declare it as `r#source`; all other code can still call it `source`"
)]
pub trait IsASource {}
