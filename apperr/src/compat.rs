//! anyhow's names, over our [`Error`]. They take what anyhow's take, and infer types as they do.
//!
//! To port a crate, replace `anyhow::` by `apperr::compat::`.
//!
//! ```
//! use apperr::compat::{Context, Result, bail};
//!
//! fn port(text: &str) -> Result<u16> {
//!     let port: u16 = text.parse().context("reading the port")?;
//!     if port == 0 {
//!         bail!("port {port} is reserved");
//!     }
//!     Ok(port)
//! }
//!
//! assert_eq!(format!("{:#}", port("x").unwrap_err()), "reading the port: invalid digit found in string");
//! ```
//!
//! Use either this [`Context`] or the [prelude](crate::prelude) in a module, as both have a `context` method.

use crate::text;
use crate::util::sealed::Sealed;
use std::convert::Infallible;
use std::fmt::Display;

#[doc(no_inline)]
pub use crate::error::{Error, Result};
#[doc(inline)]
pub use crate::{__compat_bail as bail, __compat_ensure as ensure};
#[doc(no_inline)]
pub use crate::{err as anyhow, err as format_err};

/// `Ok`, with the error's type fixed. It ends a closure or an `async` block that uses `?`.
///
/// ```
/// let parse = |text: &str| apperr::compat::Ok(text.parse::<u8>()?);
/// assert_eq!(parse("7").unwrap(), 7);
/// ```
#[expect(non_snake_case, reason = "it stands in for the variant")]
pub fn Ok<T>(value: T) -> Result<T> {
    Result::Ok(value)
}

/// Returns early with an [`Error`], made as by [`err!`](crate::err).
///
/// Unlike [`apperr::bail!`](crate::bail), it doesn't convert that to another type, so a closure's error type can be
/// inferred from it.
///
/// ```
/// let check = |count: u32| {
///     if count == 0 {
///         apperr::compat::bail!(String::from("nothing was ordered"));
///     }
///     Ok(count)
/// };
/// assert_eq!(check(0).unwrap_err().to_string(), "nothing was ordered");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_bail {
    ($($error:tt)+) => {
        return $crate::__private::Err($crate::err!($($error)+))
    };
}

/// Calls [`bail!`] unless a condition holds.
///
/// ```
/// let check = |count: u32| {
///     apperr::compat::ensure!(count > 0);
///     Ok(count)
/// };
/// assert_eq!(check(0).unwrap_err().to_string(), "Condition failed: `count > 0`");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __compat_ensure {
    ($condition:expr $(,)?) => {
        $crate::compat::ensure!($condition, "Condition failed: `{}`", $crate::__private::stringify!($condition))
    };
    ($condition:expr, $($error:tt)+) => {
        // By the trait, so that it takes a `&bool` too.
        if $crate::__private::Not::not($condition) {
            $crate::compat::bail!($($error)+);
        }
    };
}

/// Adds context to an `Option`, or to a `Result` of anything that `?` converts to an [`Error`].
pub trait Context<T, E>: Sealed {
    /// Notes what was being done, and the caller's line.
    ///
    /// ```
    /// use apperr::compat::Context;
    ///
    /// assert_eq!([1].get(5).context("no such column").unwrap_err().to_string(), "no such column");
    /// ```
    fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T>;

    /// As [`context`](Self::context), but builds the text only on failure.
    ///
    /// ```
    /// use apperr::compat::Context;
    ///
    /// let error = std::fs::read("gone").with_context(|| format!("reading {}", "gone")).unwrap_err();
    /// assert!(format!("{error:#}").starts_with("reading gone: "));
    /// ```
    fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(
        self,
        context: F,
    ) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T, E> for Result<T, E> {
    #[track_caller]
    #[inline(always)]
    fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T> {
        self.with_context(|| context)
    }

    #[track_caller]
    #[inline(always)]
    fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(
        self,
        context: F,
    ) -> Result<T> {
        match self {
            Result::Ok(value) => Result::Ok(value),
            Err(error) => Err(error.into().context(context())),
        }
    }
}

impl<T> Context<T, Infallible> for Option<T> {
    #[track_caller]
    #[inline(always)]
    fn context<C: Display + Send + Sync + 'static>(self, context: C) -> Result<T> {
        self.with_context(|| context)
    }

    #[track_caller]
    #[inline(always)]
    fn with_context<C: Display + Send + Sync + 'static, F: FnOnce() -> C>(
        self,
        context: F,
    ) -> Result<T> {
        match self {
            Some(value) => Result::Ok(value),
            None => Err(Error::of_text(text::keep(context()))),
        }
    }
}
