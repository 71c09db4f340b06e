//! `assert_is!`.

use super::Report;
use crate::class::Class;
use crate::error::ext::ErrorExt;
use crate::named::NamedError;
use std::error::Error as StdError;

/// Asserts that an error, or the error of a `Result`, is of a class.
///
/// It borrows its subject, and prints the error's report if the assertion fails.
///
/// No [rule](crate::classify) applies to a borrowed error. To test a rule, convert the error first, as with
/// `result.map_err(apperr::Error::from)`.
///
/// ```
/// let result: apperr::Result<()> = Err(apperr::NotAuthorizedError::new().into());
/// apperr::assert_is!(result, apperr::AuthError);
/// ```
#[macro_export]
macro_rules! assert_is {
    ($subject:expr, $class:ty $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::{AsError as _, NotAResult as _};
        $crate::__private::assert_is::<$class>(
            $crate::__private::Subject(&$subject).failure().map(|error| (*error).__as_error()),
        )
    }};
}

/// What `assert_is!` was given. A `Result` has the inherent `failure`, which wins over the trait's.
#[derive(Debug)]
pub struct Subject<'a, T: ?Sized>(pub &'a T);

#[doc(hidden)]
impl<'a, T, E> Subject<'a, Result<T, E>> {
    pub fn failure(self) -> Option<&'a E> {
        self.0.as_ref().err()
    }
}

#[doc(hidden)]
impl<'a, T, E> Subject<'a, &Result<T, E>> {
    pub fn failure(self) -> Option<&'a E> {
        self.0.as_ref().err()
    }
}

#[doc(hidden)]
pub trait NotAResult<'a, E: ?Sized> {
    fn failure(self) -> Option<&'a E>;
}

impl<'a, E: ?Sized> NotAResult<'a, E> for Subject<'a, E> {
    fn failure(self) -> Option<&'a E> {
        Some(self.0)
    }
}

/// # Panics
///
/// Unless there is an error, and it is a `T`.
#[track_caller]
pub fn assert_is<T: NamedError>(failure: Option<&(dyn StdError + 'static)>) {
    let name = Class::of::<T>().name();
    let Some(error) = failure else { panic!("expected an error of class `{name}`, but got `Ok`") };
    assert!(
        error.is_a::<T>(),
        "expected an error of class `{name}`, but got:\n{}",
        Report::of(error)
    );
}
