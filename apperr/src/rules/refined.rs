//! A built-in error, with what a rule has learnt about this one failure.

use crate::named::declared::Declared;
use crate::named::discovery::announce_own;
use crate::named::fields::{Fields, Value};
use crate::named::part::{Part, PartValue};
use std::error::Error as StdError;
use std::fmt;
use std::marker::PhantomData;
use std::string::String;
use std::vec::Vec;

/// An error that has the name and the status of the class `Named`, and is a `Base` as well.
///
/// The derive can't write this, as it would declare a new class, with a new name.
#[derive(Debug)]
pub(super) struct Refined<Named, Base = Named> {
    base: Base,
    is_retryable: bool,
    log_fields: Vec<(&'static str, String)>,
    named: PhantomData<Named>,
}

impl<Named, Base> Refined<Named, Base> {
    pub(super) fn retryable(base: Base) -> Self {
        Self { is_retryable: true, ..Self::not_retryable(base) }
    }

    pub(super) fn not_retryable(base: Base) -> Self {
        Self { base, is_retryable: false, log_fields: Vec::new(), named: PhantomData }
    }

    pub(super) fn logging(self, log_fields: Vec<(&'static str, String)>) -> Self {
        Self { log_fields, ..self }
    }
}

impl<Named: Declared, Base: Declared + StdError + 'static> PartValue for Refined<Named, Base> {
    fn __part<'v>(&self) -> Part<'_, 'v> {
        Part::new(Named::CLASS).base(&self.base, true).retryable(Some(self.is_retryable))
    }

    fn __fields(&self, fields: &mut Fields) {
        for (name, value) in &self.log_fields {
            fields.push(name, false, Value::of(value));
        }
    }
}

impl<Named, Base> StdError for Refined<Named, Base>
where
    Named: Declared + fmt::Debug + 'static,
    Base: Declared + StdError + 'static,
{
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce_own(self);
        self.base.source()
    }
}

impl<Named, Base: fmt::Display> fmt::Display for Refined<Named, Base> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.base.fmt(f)
    }
}
