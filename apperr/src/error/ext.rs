//! Class checks on errors that aren't ours.

use super::chain;
use crate::class::Target;
use crate::named::as_error::AsError;
use crate::named::discovery::Link;
use crate::named::part::{Found, Inner};
use crate::named::resolve;
use crate::named::walk_links::{Links, first_named};
use crate::named::{self, NamedError, downcast};
use crate::util::wrappers;
use std::error::Error as StdError;

/// Class checks for every error: any type, `dyn Error`, and by dereference `anyhow::Error` and
/// `eyre::Report`.
///
/// They only look at the error, so they apply no [rule](crate::classify). A rule applies when an error
/// becomes an [`Error`](crate::Error), so convert it first if you need one.
pub trait ErrorExt: AsError {
    /// Whether the error's class is `T` or descends from it.
    ///
    /// The first named error in the source chain decides the class; with none, it is
    /// [`InternalError`](crate::InternalError), whatever rule is registered for it. This isn't called `is`
    /// because `dyn Error` has an exact-type method of that name, which would silently win.
    ///
    /// ```
    /// use apperr::{NotFoundError, prelude::*};
    ///
    /// let wrapped = std::io::Error::other(apperr::ItemNotFoundError::new(7, "user"));
    /// let boxed: Box<dyn std::error::Error> = Box::new(wrapped);
    /// assert!(boxed.is_a::<NotFoundError>());
    /// ```
    fn is_a<T: NamedError>(&self) -> bool {
        is(first_named(Inner::unknown(self.__as_error())), T::__target())
    }

    /// Whether this error or any of its causes is a `T`.
    ///
    /// ```
    /// use apperr::{ConflictError, TimeoutError, prelude::*};
    ///
    /// let error = ConflictError::new().with_cause(TimeoutError::new());
    /// assert!(error.caused_by::<TimeoutError>() && !error.is_a::<TimeoutError>());
    /// ```
    fn caused_by<T: NamedError>(&self) -> bool
    where
        Self: 'static,
    {
        self.is_a::<T>() || has_a_link_of(self.__as_error(), T::__target())
    }

    /// The first value of type `T` in the chain. `T` can be any error type, named or not.
    ///
    /// It sees through `Box<T>`, `Arc<T>`, `io::Error`, `base` fields and our transparent variants.
    ///
    /// ```
    /// use apperr::{ConflictError, prelude::*};
    ///
    /// let error = ConflictError::new().with_cause(std::io::Error::other(std::fmt::Error));
    /// assert_eq!(error.find::<std::fmt::Error>(), Some(&std::fmt::Error));
    /// ```
    fn find<T: StdError + 'static>(&self) -> Option<&T>
    where
        Self: 'static,
    {
        Links::of(self.__as_error()).map(opened).find_map(|link| match link.found {
            Some(_) => downcast::held_in(Inner::unknown(link.error)),
            None => wrappers::held(link.error),
        })
    }
}

impl<E: AsError + ?Sized> ErrorExt for E {}

fn is(found: Option<Found<'_, '_>>, target: Target) -> bool {
    match found.and_then(|found| found.value) {
        Some(value) => named::is(value, target),
        None => resolve::found(found).is(target),
    }
}

fn has_a_link_of(error: &(dyn StdError + 'static), target: Target) -> bool {
    Links::of(error).map(opened).any(|link| link.found.is_some() && is(link.found, target))
}

/// The link of the value that was raised. An `Error` around a foreign error counts as foreign.
fn opened<'a>(link: Link<'a, 'static>) -> Link<'a, 'static> {
    named::discovery::probe(chain::raised(&link))
}
