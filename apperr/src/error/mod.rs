//! How an error travels: [`Error`], what it holds, and what it can be asked. `raise` makes one.

pub(crate) mod carrier;
mod cause;
pub(crate) mod chain;
pub(crate) mod ext;
mod methods;
pub(crate) mod nesting;
pub(crate) mod payload;
pub(crate) mod shared;
#[cfg(any(feature = "miette", feature = "serde"))]
mod unnamed;

use carrier::Carrier;
use std::boxed::Box;
use std::error::Error as StdError;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Any error, with its class, where it was raised, and what was being done.
///
/// `?` converts every `std::error::Error` into one. The first named error in the source chain
/// decides its class; with none, the class is [`InternalError`](crate::InternalError). It is two
/// words, and raising one allocates once, or three times if it captures a stack.
///
/// | Format | Prints |
/// |---|---|
/// | `{}` | the message |
/// | `{:#}` | each context, the message and each cause, on one line |
/// | `{:?}` | the full [report](Self::report) |
///
/// ```
/// use apperr::{InternalError, prelude::*};
///
/// fn port(text: &str) -> apperr::Result<u16> {
///     Ok(text.parse()?)
/// }
///
/// let error = port("http").context("reading the port").unwrap_err();
/// assert!(error.is::<InternalError>());
/// assert_eq!(format!("{error:#}"), "reading the port: invalid digit found in string");
/// ```
///
/// It can't implement `std::error::Error` and also convert from every type that does. It
/// dereferences to one, and [`shared`](Self::shared) gives one to own.
pub struct Error {
    pub(crate) carrier: Carrier,
}

/// `Result` with [`Error`] as the default error.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Deref for Error {
    type Target = dyn StdError + Send + Sync + 'static;

    fn deref(&self) -> &Self::Target {
        &self.carrier
    }
}

impl AsRef<dyn StdError + Send + Sync> for Error {
    fn as_ref(&self) -> &(dyn StdError + Send + Sync + 'static) {
        &self.carrier
    }
}

impl AsRef<dyn StdError> for Error {
    fn as_ref(&self) -> &(dyn StdError + 'static) {
        &self.carrier
    }
}

impl From<Error> for Box<dyn StdError + Send + Sync> {
    fn from(error: Error) -> Self {
        Box::new(error.carrier)
    }
}

impl From<Error> for Box<dyn StdError + Send> {
    fn from(error: Error) -> Self {
        Box::new(error.carrier)
    }
}

impl From<Error> for Box<dyn StdError> {
    fn from(error: Error) -> Self {
        Box::new(error.carrier)
    }
}

impl UnwindSafe for Error {}

impl RefUnwindSafe for Error {}
