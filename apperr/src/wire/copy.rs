//! An `Error` for a value that can only be borrowed, or is not `Send`. It goes by way of a record.

use super::record::Record;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::error::shared::SharedError;
use crate::named::description::Description;
use crate::named::part::{Inner, Part, PartValue, Role};
use crate::named::{part::Found, resolve};
use std::error::Error as StdError;
use std::fmt;

impl Error {
    /// It has the class, the report and the problem that `error` would have as an `Error`.
    pub(crate) fn copy(error: &(dyn StdError + 'static)) -> Self {
        let borrowed = Borrowed { error, description: resolve::error(error) };
        Record::of(error, Some(Found::at(&borrowed)), &borrowed.description).into_error()
    }

    /// `None` unless it is an `Error`, or has a class.
    pub(crate) fn copy_if_ours(error: &(dyn StdError + 'static)) -> Option<Self> {
        let is_an_error = error.is::<Carrier>() || error.is::<SharedError>();
        (is_an_error || resolve::error(error).is_classed()).then(|| Self::copy(error))
    }
}

/// The outermost part, where an `Error` would be.
struct Borrowed<'a> {
    error: &'a (dyn StdError + 'static),
    description: Description,
}

impl PartValue for Borrowed<'_> {
    fn __part<'v>(&self) -> Part<'_, 'v>
    where
        Self: 'v,
    {
        let inner = Some(Inner::unknown(self.error));
        Part { role: Role::Carrier, inner, ..Part::new(self.description.class) }
    }
}

impl fmt::Display for Borrowed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.error, f)
    }
}
