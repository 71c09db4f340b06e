//! Recovering from errors by class: `Result::catch` and `catch!`.

use crate::class::Class;
use crate::error::ext::ErrorExt;
use crate::error::{Error, Result};
use crate::named::part::Inner;
use crate::named::{NamedError, downcast};
use crate::util::sealed::Sealed;
use std::error::Error as StdError;

/// Recovers from one class of error.
pub trait Catch<T>: Sealed {
    /// Calls `recover` if the error is a `C`, and passes any other error on.
    ///
    /// The error becomes an [`Error`] first, so [rules](crate::classify) apply to it. They don't in
    /// [`catch!`](crate::catch!), which only borrows its error.
    ///
    /// ```
    /// use apperr::{NotFoundError, prelude::*};
    ///
    /// let stock: apperr::Result<u32> = Err(NotFoundError::new().into());
    /// assert_eq!(stock.catch::<NotFoundError>(|_| Ok(0)).unwrap(), 0);
    /// ```
    fn catch<C: NamedError>(self, recover: impl FnOnce(Error) -> Result<T>) -> Result<T>;
}

impl<T, E: Into<Error>> Catch<T> for Result<T, E> {
    #[track_caller]
    #[inline(always)]
    fn catch<C: NamedError>(self, recover: impl FnOnce(Error) -> Result<T>) -> Result<T> {
        let error = match self {
            Ok(value) => return Ok(value),
            Err(error) => error.into(),
        };
        if error.is::<C>() { recover(error) } else { Err(error) }
    }
}

/// Matches any error against classes. The first arm that fits wins.
///
/// `e @ Class` also binds a `&Class`, and fits only where that value is there (see
/// [`Error::downcast_ref`]). An error from another process has a class but no value, so follow such
/// an arm with a plain one if you expect those. The last arm must be `_`.
///
/// The error is borrowed, so an arm can still return it. An arm that an earlier one swallows is a
/// compile error.
///
/// No [rule](crate::classify) applies to a borrowed error. To match another crate's error by the class that
/// a rule gives it, convert it with `Error::from` first, or use [`Catch::catch`].
///
/// ```
/// use apperr::{Error, ItemNotFoundError, NotFoundError, catch};
///
/// let error = Error::from(ItemNotFoundError::new(7, "user"));
/// let text = catch!(error, {
///     e @ ItemNotFoundError => format!("no {}", e.item_name()),
///     NotFoundError => "nothing here".to_owned(),
///     _ => return Err(error),
/// });
/// assert_eq!(text, "no user");
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! catch {
    ($error:expr, { $($arms:tt)* } $(,)?) => {{
        use $crate::__private::AsError as _;
        match $error.__as_error() {
            error => $crate::__catch_arms!(error [] $($arms)*),
        }
    }};
}

/// Turns the arms of `catch!` into `if`s, and lists their classes for the check at the end.
#[doc(hidden)]
#[macro_export]
macro_rules! __catch_arms {
    ($error:ident [$(($class:ty, $binds:literal))*] _ => $body:expr $(,)?) => {{
        const _: () = $crate::__private::check_arms(&[
            $((<$class as $crate::__private::Declared>::CLASS, $binds)),*
        ]);
        let _ = $error;
        $body
    }};
    ($error:ident $seen:tt _ => $($rest:tt)*) => {
        $crate::__private::compile_error!("`_` swallows the arms after it; move it to the end")
    };
    ($error:ident $seen:tt) => {
        $crate::__private::compile_error!("`catch!` needs a last arm for other errors; add `_ => ..`")
    };
    ($error:ident $seen:tt $name:ident @ $class:ty => $($rest:tt)*) => {
        $crate::__catch_arms!(@body $error $seen ($class, true)
            (let $crate::__private::Some($name) = $crate::__private::caught::<$class>($error)) $($rest)*)
    };
    (@body $error:ident [$($seen:tt)*] $arm:tt ($($test:tt)*) { $($body:tt)* } , $($rest:tt)*) => {
        if $($test)* { $($body)* } else { $crate::__catch_arms!($error [$($seen)* $arm] $($rest)*) }
    };
    (@body $error:ident $seen:tt $arm:tt $test:tt { $($body:tt)* } $($rest:tt)*) => {
        $crate::__catch_arms!(@body $error $seen $arm $test { $($body)* }, $($rest)*)
    };
    (@body $error:ident $seen:tt $arm:tt $test:tt $body:expr $(, $($rest:tt)*)?) => {
        $crate::__catch_arms!(@body $error $seen $arm $test { $body }, $($($rest)*)?)
    };
    ($error:ident $seen:tt $class:ty => $($rest:tt)*) => {
        $crate::__catch_arms!(@body $error $seen ($class, false)
            ($crate::ErrorExt::is_a::<$class>($error)) $($rest)*)
    };
}

/// The value for an arm that binds one.
pub fn caught<'a, T: NamedError + 'static>(error: &'a (dyn StdError + 'static)) -> Option<&'a T> {
    error.is_a::<T>().then(|| downcast::held_in(Inner::unknown(error)))?
}

/// Checks the order of the arms, each a class and whether it binds a value.
///
/// # Panics
///
/// At compile time, if an arm comes after one for the same class or an ancestor. An arm that binds
/// may be followed by its own class, as it lets errors without a value through.
#[track_caller]
pub const fn check_arms(mut arms: &[(&Class, bool)]) {
    while let [(earlier, binds), after @ ..] = arms {
        let mut rest = after;
        while let [(later, _), tail @ ..] = rest {
            if later.const_descends_from(earlier) && !(*binds && earlier.const_descends_from(later))
            {
                refuse(&[
                    "the arm for `",
                    later.name(),
                    "` is swallowed by the earlier arm for `",
                    earlier.name(),
                    "`; move it up, or remove it",
                ]);
            }
            rest = tail;
        }
        arms = after;
    }
}

/// Panics with the pieces joined, as a const panic can't format more than one argument.
#[track_caller]
const fn refuse(mut pieces: &[&str]) -> ! {
    let mut buffer = [0; 1024];
    let mut len = 0;
    while let [piece, rest @ ..] = pieces {
        let mut bytes = piece.as_bytes();
        while let ([byte, tail @ ..], true) = (bytes, len < buffer.len()) {
            buffer[len] = *byte;
            (bytes, len) = (tail, len + 1);
        }
        pieces = rest;
    }
    match core::str::from_utf8(buffer.split_at(len).0) {
        Ok(message) => panic!("{}", message),
        Err(_) => panic!("an arm is swallowed by an earlier one"),
    }
}
