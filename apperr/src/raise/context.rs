//! Says what was being done when an error passed through.
//!
//! There are two traits with the same methods so that our prelude can sit beside anyhow's
//! `Context`. Importing that one by name shadows our [`Context`], which covers the same types, and
//! leaves [`ResultContext`], which covers only what anyhow's can't.

use crate::error::payload::BoxError;
use crate::error::{Error, Result};
use crate::text;
use crate::util::sealed::Sealed;
use std::error::Error as StdError;
use std::fmt::Display;

/// Adds context to an `Option`, or to a `Result` of any std error.
///
/// [`ResultContext`] does the same for an `apperr::Result`; the [prelude](crate::prelude) has both.
/// `None` becomes an [`InternalError`](crate::InternalError) with the context as its message.
pub trait Context<T>: Sealed {
    /// Notes what was being done, and the caller's line.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let error = "x".parse::<u8>().context("reading the age").unwrap_err();
    /// assert_eq!(format!("{error:#}"), "reading the age: invalid digit found in string");
    /// ```
    fn context(self, context: impl Display + 'static) -> Result<T>;

    /// As [`context`](Self::context), but builds the text only on failure.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let error = [1, 2].get(5).with_context(|| format!("there is no column {}", 5)).unwrap_err();
    /// assert_eq!(error.to_string(), "there is no column 5");
    /// ```
    fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Result<T>;
}

/// Adds context to an [`apperr::Result`](Result), or to a `Result` of a
/// `Box<dyn Error + Send + Sync>`, as [`Context`] does to other results.
pub trait ResultContext<T>: Sealed {
    /// Notes what was being done, and the caller's line.
    ///
    /// ```
    /// use apperr::{NotFoundError, prelude::*};
    ///
    /// let result: apperr::Result<()> = Err(NotFoundError::new().into());
    /// assert!(result.context("loading the cart").unwrap_err().is::<NotFoundError>());
    /// ```
    fn context(self, context: impl Display + 'static) -> Result<T>;

    /// As [`context`](Self::context), but builds the text only on failure.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let result: apperr::Result<()> = Err(err!("no price"));
    /// let error = result.with_context(|| format!("adding item {}", 7)).unwrap_err();
    /// assert_eq!(format!("{error:#}"), "adding item 7: no price");
    /// ```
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
    context_methods!(Some, None => |context| Error::of_text(text::keep(context)));
}

impl<T> ResultContext<T> for Result<T> {
    context_methods!(Ok, Err(error) => |context| error.context(context));
}

impl<T> ResultContext<T> for Result<T, BoxError> {
    context_methods!(Ok, Err(error) => |context| Error::from_boxed(error).context(context));
}
