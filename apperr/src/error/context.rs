//! Says what was being done when an error passed through.
//!
//! There are two traits with the same methods so that our prelude can sit beside anyhow's
//! `Context`. Importing that one by name shadows our [`Context`], which covers the same types, and
//! leaves [`ResultContext`], which covers only what anyhow's can't.
//!
//! The methods are always inlined so that a captured stack starts in the caller.

use super::carrier;
use super::payload::BoxError;
use super::{Error, Result};
use crate::backtrace::Backtrace;
use crate::text;
use std::any::Any;
use std::borrow::Cow;
use std::error::Error as StdError;
use std::fmt::Display;
use std::mem;
use std::string::String;

pub trait Sealed {}

impl<T, E> Sealed for Result<T, E> {}

impl<T> Sealed for Option<T> {}

impl Error {
    /// Notes what was being done, and the caller's line. The class and the message don't change.
    #[must_use]
    #[track_caller]
    #[inline]
    pub fn context(self, context: impl Display + 'static) -> Self {
        self.context_at(into_text(context), Backtrace::here())
    }

    #[inline]
    pub(crate) fn context_at(mut self, text: Cow<'static, str>, at: Backtrace) -> Self {
        self.0.0.added.contexts.get_or_insert_default().push(carrier::Context { text, at });
        self
    }

    /// The same as [`context`](Self::context), with the text from a closure.
    #[must_use]
    #[track_caller]
    pub fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Self {
        self.context(context())
    }
}

/// Keeps a literal or a `String` as it is, and formats anything else.
#[inline]
fn into_text(mut context: impl Display + 'static) -> Cow<'static, str> {
    let any: &mut dyn Any = &mut context;
    if let Some(&literal) = any.downcast_ref::<&'static str>() {
        Cow::Borrowed(literal)
    } else if let Some(owned) = any.downcast_mut::<String>() {
        Cow::Owned(mem::take(owned))
    } else {
        Cow::Owned(text::of(&context))
    }
}

/// Adds context to an `Option`, or to a `Result` of any std error. Needs the `std` feature.
///
/// [`ResultContext`] does the same for an `apperr::Result`; the [prelude](crate::prelude) has both.
/// `None` becomes an [`InternalError`](crate::InternalError) with the context as its message.
///
/// ```
/// use apperr::prelude::*;
///
/// let error = "x".parse::<u8>().context("reading the age").unwrap_err();
/// assert_eq!(format!("{error:#}"), "reading the age: invalid digit found in string");
/// ```
pub trait Context<T>: Sealed {
    /// Notes what was being done, and the caller's line.
    fn context(self, context: impl Display + 'static) -> Result<T>;

    /// As [`context`](Self::context), but builds the text only on failure.
    fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Result<T>;
}

/// Adds context to an [`apperr::Result`](Result), or to a `Result` of a
/// `Box<dyn Error + Send + Sync>`, as [`Context`] does to other results. Needs the `std` feature.
///
/// ```
/// use apperr::{NotFoundError, prelude::*};
///
/// let result: apperr::Result<()> = Err(NotFoundError::new().into());
/// assert!(result.context("loading the cart").unwrap_err().is::<NotFoundError>());
/// ```
pub trait ResultContext<T>: Sealed {
    /// Notes what was being done, and the caller's line.
    fn context(self, context: impl Display + 'static) -> Result<T>;

    /// As [`context`](Self::context), but builds the text only on failure.
    fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Result<T>;
}

macro_rules! context_methods {
    ($success:path, $failure:pat => |$text:ident| $error:expr) => {
        #[track_caller]
        #[inline(always)]
        fn context(self, $text: impl Display + 'static) -> Result<T> {
            match self {
                $success(value) => Ok(value),
                $failure => Err($error),
            }
        }

        #[track_caller]
        #[inline(always)]
        fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Result<T> {
            match self {
                $success(value) => Ok(value),
                $failure => {
                    let $text = context();
                    Err($error)
                }
            }
        }
    };
}

impl<T, E: StdError + Send + Sync + 'static> Context<T> for Result<T, E> {
    context_methods!(Ok, Err(error) => |context| Error::from(error).context(context));
}

impl<T> Context<T> for Option<T> {
    context_methods!(Some, None => |context| Error::of_text(into_text(context)));
}

impl<T> ResultContext<T> for Result<T> {
    context_methods!(Ok, Err(error) => |context| error.context(context));
}

impl<T> ResultContext<T> for Result<T, BoxError> {
    context_methods!(Ok, Err(error) => |context| Error::from_boxed(error).context(context));
}
