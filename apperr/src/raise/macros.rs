//! `err!`, `bail!` and `ensure!`.

use crate::error::Error;
use crate::text;
use std::borrow::Cow;
use std::fmt::Arguments;

/// Makes an [`Error`] from an error, boxed or not. From format text, or from any other value that
/// displays, it makes an [`InternalError`](crate::InternalError).
///
/// ```
/// use apperr::{ConflictError, InternalError, err};
///
/// let slot = 3;
/// assert!(err!("slot {slot} is taken").is::<InternalError>());
/// assert!(err!(ConflictError::new()).is::<ConflictError>());
/// assert_eq!(err!(std::net::Ipv4Addr::LOCALHOST).to_string(), "127.0.0.1");
/// ```
#[macro_export]
macro_rules! err {
    ($text:literal $(,)?) => {
        $crate::__in_a_statement!($crate::__private::format_error($crate::__private::format_args!($text)))
    };
    ($error:expr $(,)?) => {
        $crate::__in_a_statement!(match $error {
            value => {
                #[allow(unused_imports)]
                use $crate::__private::kinds::*;
                (&&&&__Kind::of(&value)).way().raise(value)
            }
        })
    };
    ($text:expr, $($arguments:tt)+) => {
        $crate::__in_a_statement!($crate::__private::format_error(
            $crate::__private::format_args!($text, $($arguments)+)
        ))
    };
}

/// Drops the temporaries of `$value` at once. They would otherwise last to the end of the caller's statement, and
/// those of `format_args!` keep a future from being `Send` if that has an `.await`.
#[doc(hidden)]
#[macro_export]
macro_rules! __in_a_statement {
    ($value:expr) => {{
        let value = $value;
        value
    }};
}

/// Returns early with an error value, or with format text as an [`InternalError`](crate::InternalError).
///
/// The error is converted as `?` would, so the function can return an error type of its own.
///
/// ```
/// fn open(locked: bool) -> apperr::Result<()> {
///     if locked {
///         apperr::bail!(apperr::NotAuthorizedError::new());
///     }
///     Ok(())
/// }
/// assert_eq!(open(true).unwrap_err().status(), 403);
/// ```
#[macro_export]
macro_rules! bail {
    ($text:literal $(,)?) => {
        $crate::bail!($crate::err!($text))
    };
    ($error:expr $(,)?) => {
        return $crate::__private::Err($crate::__private::From::from($error))
    };
    ($text:expr, $($arguments:tt)+) => {
        $crate::bail!($crate::err!($text, $($arguments)+))
    };
}

/// Calls [`bail!`] unless a condition holds.
///
/// ```
/// fn check(quantity: u32) -> apperr::Result<()> {
///     apperr::ensure!(quantity > 0, apperr::InvalidParameterError::one("quantity"));
///     apperr::ensure!(quantity < 100);
///     Ok(())
/// }
/// assert_eq!(check(0).unwrap_err().status(), 400);
/// assert_eq!(check(500).unwrap_err().to_string(), "condition failed: quantity < 100");
/// ```
#[macro_export]
macro_rules! ensure {
    ($condition:expr $(,)?) => {
        $crate::ensure!($condition, "condition failed: {}", $crate::__private::stringify!($condition))
    };
    ($condition:expr, $($error:tt)+) => {
        // The `match` takes a `&bool` too, and the `if` drops the condition's temporaries before the error is built.
        if match $condition { true => false, false => true } {
            $crate::bail!($($error)+);
        }
    };
}

#[track_caller]
#[inline(always)]
#[doc(hidden)]
pub fn format_error(message: Arguments<'_>) -> Error {
    let message = message.as_str().map_or_else(|| text::whole(&message).into(), Cow::Borrowed);
    Error::of_text(message)
}
