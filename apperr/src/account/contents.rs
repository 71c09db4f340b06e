//! What an error's parts hold besides a class and a message: fields, field errors and members.

use crate::classes::{AggregateError, FieldError, ValidationError};
use crate::error::Error;
use crate::named::part::Part;
use crate::named::walk_parts::{self, Flow};
#[cfg(feature = "serde")]
use crate::named::{fields::Fields, part::Found};
use std::vec::Vec;

/// How deep aggregates of aggregates are followed.
pub(crate) const MAX_MEMBER_DEPTH: usize = 8;

/// What a part lists if it stands for an error from another process, and so is of no built-in type.
#[cfg(feature = "serde")]
#[derive(Default)]
pub(crate) struct Lists {
    pub(crate) members: Vec<Error>,
    pub(crate) field_errors: Vec<FieldError>,
    /// What the sender left out.
    pub(crate) omitted: super::Omitted,
}

#[cfg(feature = "serde")]
impl Lists {
    /// Those of `error`, if it is such a part itself.
    pub(super) fn of(error: &dyn std::error::Error) -> Option<&Self> {
        crate::named::discovery::probe(error).found?.value?.__part().any?.downcast_ref()
    }
}

/// The members of an aggregate, if this part is one.
pub(crate) fn members<'a>(part: &Part<'a, '_>) -> &'a [Error] {
    let Some(value) = part.any else { return &[] };
    #[cfg(feature = "serde")]
    if let Some(lists) = value.downcast_ref::<Lists>() {
        return &lists.members;
    }
    value.downcast_ref().map_or(&[], AggregateError::members)
}

pub(crate) fn field_errors<'a>(part: &Part<'a, '_>) -> &'a [FieldError] {
    let Some(value) = part.any else { return &[] };
    #[cfg(feature = "serde")]
    if let Some(lists) = value.downcast_ref::<Lists>() {
        return &lists.field_errors;
    }
    value.downcast_ref().map_or(&[], ValidationError::errors)
}

/// The marked fields of all parts, outermost first.
#[cfg(feature = "serde")]
pub(crate) fn fields(error: Option<Found<'_, '_>>) -> Fields {
    let mut fields = Fields::default();
    walk_parts::visit(error, &mut fields, |fields, value, _| {
        value.__fields(fields);
        Flow::GoIn
    });
    fields
}

impl Error {
    /// The error's field errors: those of a `ValidationError`, or those that another service sent.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::ValidationError::new().with_field("email", "is required"));
    /// assert_eq!(error.field_errors()[0].field(), "email");
    /// ```
    #[must_use]
    pub fn field_errors(&self) -> Vec<FieldError> {
        let mut errors = Vec::new();
        walk_parts::visit(self.carrier.found(), &mut errors, |errors, _, part| {
            errors.extend_from_slice(field_errors(part));
            Flow::GoIn
        });
        errors
    }
}
