//! Class checks on errors that aren't ours.

use super::chain::Chain;
use crate::builtin::InternalError;
use crate::class::Class;
use crate::named::as_error::AsError;
use crate::named::discovery::{Seen, look};
use crate::named::parts::Inner;
use crate::named::search::{Found, first_named};
use crate::named::{self, NamedError, cast, downcast, resolve};
use std::error::Error as StdError;

/// Class checks for every error: any type, `dyn Error`, and by dereference `anyhow::Error` and
/// `eyre::Report`. Needs the `std` feature.
///
/// ```
/// use apperr::{NotFoundError, prelude::*};
///
/// let wrapped = std::io::Error::other(apperr::ItemNotFoundError::new(7, "user"));
/// let boxed: Box<dyn std::error::Error> = Box::new(wrapped);
/// assert!(boxed.is_a::<NotFoundError>());
/// ```
pub trait ErrorExt: AsError {
    /// Whether the error's class is `T` or descends from it.
    ///
    /// The first named error in the source chain decides the class; with none, it is
    /// [`InternalError`]. This isn't called `is` because `dyn Error` has an exact-type method of
    /// that name, which would silently win.
    fn is_a<T: NamedError>(&self) -> bool {
        let target = T::__target();
        match first_named(&Inner::new(self.__as_error(), None)) {
            Some(Found { named: Some(named), .. }) => named::is(named, target),
            Some(hidden) => resolve::error(hidden.link).is(target),
            None => Class::of::<InternalError>().is(target),
        }
    }

    /// Whether this error or any of its causes is a `T`.
    fn caused_by<T: NamedError>(&self) -> bool
    where
        Self: 'static,
    {
        let is_named = |error| !matches!(look(error), Seen::Foreign(_));
        let mut causes = Chain::new(self.__as_error()).map(|link| link.error);
        self.is_a::<T>() || causes.any(|error| is_named(error) && error.is_a::<T>())
    }

    /// The first value of type `T` in the chain. `T` can be any error type, named or not.
    ///
    /// It sees through `Box<T>`, `Arc<T>`, `io::Error`, `base` fields and our transparent variants.
    fn find<T: StdError + 'static>(&self) -> Option<&T>
    where
        Self: 'static,
    {
        Chain::new(self.__as_error()).find_map(|link| match look(link.error) {
            Seen::Foreign(_) => cast::held(link.error),
            _ => downcast::held_in(Inner::new(link.error, None)),
        })
    }
}

impl<E: AsError + ?Sized> ErrorExt for E {}
