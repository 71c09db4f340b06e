//! Replaces an error by one of another class, keeping the first as its cause.

use super::{replacing, steps};
use crate::backtrace::stack::Anchor;
use crate::class::Class;
use crate::error::carrier::Carrier;
use crate::error::{Error, Result};
use crate::named::NamedError;
use crate::util::sealed::Sealed;

/// Gives a failure a class, on a `Result` or an `Option`.
pub trait OrRaise<T>: Sealed {
    /// On failure, raises the error from `raise`, with the old error, if any, as its cause.
    ///
    /// ```
    /// use apperr::{InvalidParameterError, ValidationError, prelude::*};
    ///
    /// let error = "ten".parse::<u32>().or_raise(|| InvalidParameterError::one("limit")).unwrap_err();
    /// assert!(error.is::<ValidationError>());
    /// assert!(error.find::<std::num::ParseIntError>().is_some());
    /// ```
    fn or_raise<N: NamedError + Send + Sync + 'static>(
        self,
        raise: impl FnOnce() -> N,
    ) -> Result<T>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    #[track_caller]
    #[inline(always)]
    fn or_raise<N: NamedError + Send + Sync + 'static>(
        self,
        raise: impl FnOnce() -> N,
    ) -> Result<T> {
        match self {
            Ok(value) => Ok(value),
            Err(cause) => Err(reclassify(Some(cause), raise)),
        }
    }
}

impl<T> OrRaise<T> for Option<T> {
    #[track_caller]
    #[inline(always)]
    fn or_raise<N: NamedError + Send + Sync + 'static>(
        self,
        raise: impl FnOnce() -> N,
    ) -> Result<T> {
        match self {
            Some(value) => Ok(value),
            None => Err(reclassify(None::<Error>, raise)),
        }
    }
}

impl Error {
    /// Raises the error from `raise`, with this one as its cause.
    ///
    /// ```
    /// let error = apperr::err!("the row has changed").or_raise(apperr::ConflictError::new);
    /// assert_eq!((error.status(), error.root_cause().to_string().as_str()), (409, "the row has changed"));
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn or_raise<N: NamedError + Send + Sync + 'static>(
        self,
        raise: impl FnOnce() -> N,
    ) -> Self {
        reclassify(Some(self), raise)
    }
}

#[cold]
#[track_caller]
#[inline(never)]
#[expect(clippy::manual_map, reason = "a closure would hide the caller's line")]
fn reclassify<N: NamedError + Send + Sync + 'static>(
    cause: Option<impl Into<Error>>,
    raise: impl FnOnce() -> N,
) -> Error {
    let scope = replacing::converting_the_cause();
    let cause: Option<Error> = match cause {
        Some(cause) => Some(cause.into()),
        None => None,
    };
    drop(scope);

    let scope = replacing::building(Class::of::<N>());
    let raised = raise();
    drop(scope);

    let mut error = steps::with_class(Carrier::new(Some(raised)));
    if let Some(cause) = cause {
        error.set_cause(cause);
    }
    steps::with_stack(error, &Anchor::new())
}
