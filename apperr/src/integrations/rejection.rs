//! The error for a request that something else turned away.

use crate::Error;
use crate::account::received::{Received, unnamed};
use crate::backtrace::Backtrace;
use crate::builtin::{ClientValidationError, InternalError};
use crate::class::Class;
use crate::named::description::Description;
use crate::named::layer::Layer;
use crate::wire::identity::class_for;
use std::string::String;

impl Error {
    /// It has the class that `status` means, and no line.
    pub(crate) fn rejection(status: u16, reason: String) -> Self {
        let class = match status {
            500.. => Class::of::<InternalError>(),
            _ => class_for(status).unwrap_or(Class::of::<ClientValidationError>()),
        };
        let mut description = Description::unclassed();
        description
            .wrap(&Layer { status: Some(status), ..Layer::new(class, &class.attributes) }, false);
        description.backtrace = Backtrace::unknown();
        Self::from_elsewhere(Received::new(description.clone(), reason), description)
    }

    /// Adds a cause that is only text.
    pub(super) fn with_note(mut self, note: String) -> Self {
        self.set_cause(unnamed(note, Backtrace::unknown()));
        self
    }
}
