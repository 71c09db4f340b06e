//! `?`, and the constructors of an [`Error`].

use super::steps::raise;
use crate::backtrace::stack::Anchor;
use crate::classes::InternalError;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::text;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt::Display;

impl<E: StdError + Send + Sync + 'static> From<E> for Error {
    /// Records the caller's line, which for `?` is the line of the `?`, unless the value recorded where it was built.
    #[track_caller]
    #[inline(never)]
    fn from(error: E) -> Self {
        raise(Carrier::new(Some(error)), &Anchor::new())
    }
}

impl Error {
    /// The same as `Error::from`, under anyhow's name.
    ///
    /// ```
    /// assert_eq!(apperr::Error::new(apperr::ConflictError::new()).status(), 409);
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn new(error: impl StdError + Send + Sync + 'static) -> Self {
        Self::from(error)
    }

    /// An [`InternalError`] with the text of `message`.
    ///
    /// ```
    /// let error = Err::<(), _>(String::from("no free slot")).map_err(apperr::Error::msg).unwrap_err();
    /// assert_eq!((error.to_string().as_str(), error.status()), ("no free slot", 500));
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn msg(message: impl Display) -> Self {
        Self::of_text(text::whole(&message).into())
    }

    /// Converts a boxed error, which `?` can't, because `Box<dyn Error>` is not itself an error.
    /// An `Error` that was boxed comes back as it was.
    ///
    /// ```
    /// use apperr::{Error, NotFoundError};
    ///
    /// let error = Error::from(NotFoundError::new()).context("loading the page");
    /// let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    /// assert_eq!(format!("{:#}", Error::from_boxed(boxed)), "loading the page: not found");
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(never)]
    pub fn from_boxed(error: Box<dyn StdError + Send + Sync>) -> Self {
        match error.downcast::<Carrier>() {
            Ok(carrier) => Self { carrier: *carrier },
            Err(error) => raise(Carrier::new(error), &Anchor::new()),
        }
    }

    #[track_caller]
    #[inline(never)]
    pub(crate) fn of_text(message: Cow<'static, str>) -> Self {
        let value = InternalError::without_a_stack(message);
        let mut error = raise(Carrier::new(Some(value)), &Anchor::new());
        error.carrier.description_mut().presume_a_bug();
        error
    }

    /// Raises an error on its way out of the program, far from where it came about. It keeps a line
    /// and a stack if it has them, and is given neither.
    #[cfg(feature = "http")]
    pub(crate) fn unplaced(error: Box<dyn StdError + Send + Sync>) -> Self {
        match error.downcast::<Carrier>() {
            Ok(carrier) => Self { carrier: *carrier },
            Err(error) => {
                let mut carrier = Carrier::new(error);
                carrier.set_backtrace(crate::Backtrace::unknown());
                super::steps::with_class(carrier)
            }
        }
    }
}
