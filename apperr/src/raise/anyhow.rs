//! Conversions to and from `anyhow::Error`.

use super::kinds::__Report;
use crate::error::Error;

impl Error {
    /// Converts an `anyhow::Error`, which `?` can't.
    ///
    /// Its class is that of the first named error inside. An `Error` that went into anyhow comes back
    /// with its context, location and stack. A backtrace that anyhow captured itself is dropped.
    ///
    /// ```
    /// use apperr::{Error, NotFoundError};
    ///
    /// let wrapped = anyhow::Error::new(NotFoundError::new()).context("loading the page");
    /// assert!(Error::from_anyhow(wrapped).is::<NotFoundError>());
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn from_anyhow(error: anyhow::Error) -> Self {
        // Unlike `into()`, this boxes the error under its own type, so it can still be downcast.
        Self::from_any_box(error.reallocate_into_boxed_dyn_error_without_backtrace(), true)
    }
}

impl __Report for anyhow::Error {
    #[track_caller]
    #[inline(always)]
    fn __into_error(self) -> Error {
        Error::from_anyhow(self)
    }
}

impl From<Error> for anyhow::Error {
    fn from(error: Error) -> Self {
        Self::new(error.carrier)
    }
}
