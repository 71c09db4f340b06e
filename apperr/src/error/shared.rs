//! An `Error` that can be cloned.

use super::Error;
use std::error::Error as StdError;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

/// An [`Error`] that is `Clone` and a real `std::error::Error`, with the same class.
///
/// Use it to give one failure to many waiters, or to meet an `E: Error` bound. It dereferences to
/// the `Error`, and `?` turns it back into one.
///
/// ```
/// use apperr::{Error, TimeoutError};
///
/// let shared = Error::from(TimeoutError::new()).shared();
/// let copy = shared.clone();
/// assert!(shared.is::<TimeoutError>() && Error::from(copy).is::<TimeoutError>());
/// ```
#[derive(Clone)]
pub struct SharedError {
    error: Arc<Error>,
}

impl Error {
    /// Makes the error `Clone`, and a real `std::error::Error`.
    ///
    /// ```
    /// let copies = vec![apperr::err!(apperr::TimeoutError::new()).shared(); 3];
    /// assert!(copies.iter().all(|copy| copy.status() == 504));
    /// ```
    #[must_use]
    pub fn shared(self) -> SharedError {
        SharedError { error: Arc::new(self) }
    }
}

impl Deref for SharedError {
    type Target = Error;

    fn deref(&self) -> &Error {
        &self.error
    }
}

impl StdError for SharedError {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.error.source()
    }
}

impl fmt::Display for SharedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl fmt::Debug for SharedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}
