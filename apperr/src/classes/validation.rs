//! `ValidationError`, and the field errors that it collects.

use super::{AppError, partition};
use crate::NamedError;
use crate::text;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

/// Input is invalid. It lists each field that is wrong, and why.
///
/// ```
/// use apperr::ValidationError;
///
/// let mut errors = ValidationError::new();
/// errors.push("email", "is required");
/// errors.push("age", "must be a number");
/// assert_eq!(errors.into_result().unwrap_err().errors().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 400)]
pub struct ValidationError {
    #[named(base)]
    base: AppError,
    errors: Vec<FieldError>,
}

dataless!(ValidationError { errors }: "validation failed");

impl ValidationError {
    /// Keeps the values of `results`, or fails with every field error among them.
    ///
    /// ```
    /// use apperr::ValidationError;
    ///
    /// let form = [("width", "3"), ("height", "x"), ("depth", "")];
    /// let parsed = form.map(|(field, text)| text.parse::<u32>().map_err(|error| (field, error)));
    /// let sizes: Result<Vec<u32>, _> = ValidationError::collect(parsed);
    /// assert_eq!(sizes.unwrap_err().errors()[0].field(), "height");
    /// ```
    ///
    /// # Errors
    ///
    /// If any of `results` is a pair of a field and a message.
    #[track_caller]
    #[inline(always)]
    pub fn collect<T, C: FromIterator<T>>(
        results: impl IntoIterator<Item = Result<T, (impl Display, impl Display)>>,
    ) -> Result<C, Self> {
        match partition(results) {
            Ok(values) => Ok(values),
            Err(failures) => {
                let mut error = Self::new();
                error.extend(failures);
                Err(error)
            }
        }
    }

    /// Adds a field error. Clients see both texts.
    pub fn push(&mut self, field: impl Display, message: impl Display) {
        let (field, message) = (text::of(&field), text::of(&message));
        self.errors.push(FieldError { field, message, code: None });
    }

    /// As [`push`](Self::push), with a code that a client can match on.
    ///
    /// ```
    /// let mut errors = apperr::ValidationError::new();
    /// errors.push_with_code("email", "is taken", "unique");
    /// assert_eq!(errors.errors()[0].code(), Some("unique"));
    /// ```
    pub fn push_with_code(
        &mut self,
        field: impl Display,
        message: impl Display,
        code: impl Display,
    ) {
        let (field, message) = (text::of(&field), text::of(&message));
        self.errors.push(FieldError { field, message, code: Some(text::of(&code)) });
    }

    /// As [`push`](Self::push), for chaining.
    #[must_use]
    pub fn with_field(mut self, field: impl Display, message: impl Display) -> Self {
        self.push(field, message);
        self
    }

    /// The field errors, in the order in which they were added.
    #[must_use]
    pub fn errors(&self) -> &[FieldError] {
        &self.errors
    }

    /// Ends a series of checks.
    ///
    /// # Errors
    ///
    /// This error, if it has any field errors.
    pub fn into_result(self) -> Result<(), Self> {
        if self.errors.is_empty() { Ok(()) } else { Err(self) }
    }
}

impl<F: Display, M: Display> Extend<(F, M)> for ValidationError {
    fn extend<I: IntoIterator<Item = (F, M)>>(&mut self, errors: I) {
        errors.into_iter().for_each(|(field, message)| self.push(field, message));
    }
}

/// One field of a [`ValidationError`], and what is wrong with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FieldError {
    pub(crate) field: String,
    pub(crate) message: String,
    #[cfg_attr(feature = "serde", serde(default, deserialize_with = "text_or_none"))]
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) code: Option<String>,
}

impl FieldError {
    /// The name or path of the field.
    #[must_use]
    pub fn field(&self) -> &str {
        &self.field
    }

    /// What is wrong with it.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The code of the check that failed, such as `length`, if it has one.
    ///
    /// ```
    /// let errors = apperr::ValidationError::new().with_field("email", "is required");
    /// assert_eq!(errors.errors()[0].code(), None);
    /// ```
    #[must_use]
    pub fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }
}

/// Another framework's code may be a number, which must not cost the whole field error.
#[cfg(feature = "serde")]
fn text_or_none<'de, D: serde::Deserializer<'de>>(code: D) -> Result<Option<String>, D::Error> {
    let code: serde_json::Value = serde::Deserialize::deserialize(code)?;
    Ok(code.as_str().map(String::from))
}
