//! What an error value is: the trait that every derived error has, and what answers for it.
//!
//! A value is made of one or more [parts](part). The [resolver](resolve) applies them, by the rules of
//! [`precedence`], to make a [`description`], which answers every question. Behind other crates' errors,
//! [`discovery`] finds the value first. There are two walks: [of parts](walk_parts), and
//! [of the links](walk_links) of a chain.

pub(crate) mod as_error;
pub(crate) mod backtrace_field;
pub(crate) mod declared;
pub(crate) mod description;
#[cfg(feature = "std")]
pub(crate) mod discovery;
pub(crate) mod downcast;
pub(crate) mod fields;
#[cfg(feature = "serde")]
pub(crate) mod json_fields;
pub(crate) mod part;
mod precedence;
pub(crate) mod resolve;
#[cfg(feature = "std")]
pub(crate) mod stacks;
#[cfg(feature = "std")]
pub(crate) mod type_token;
#[cfg(feature = "std")]
pub(crate) mod walk_links;
pub(crate) mod walk_parts;

use crate::backtrace::Backtrace;
use crate::class::{Class, Target};
use core::error::Error;
use core::time::Duration;
use declared::Declared;
use description::{Description, Remote};
use part::{AnyBacktrace, Found, Part, PartValue};
use walk_parts::Flow;

/// An error with a stable name, a status, a code and a place in a hierarchy.
///
/// Implement it with [the derive](derive@crate::NamedError); there is no other way. It can be used
/// as `dyn NamedError`. The generic methods, `is` and `downcast_ref`, are on [`NamedErrorExt`], and
/// the [prelude](crate::prelude) brings in both traits.
///
/// ```
/// use apperr::prelude::*;
///
/// #[derive(Debug, NamedError)]
/// #[named(extends = apperr::ConflictError, help = "reload the document")]
/// #[error("revision {0} is stale")]
/// struct StaleRevision(u32);
///
/// let error: &dyn NamedError = &StaleRevision(3);
/// assert_eq!((error.name(), error.code(), error.status()), ("StaleRevision", "STALE_REVISION", 409));
/// assert!(error.is::<apperr::ConflictError>());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a named error",
    label = "not a named error",
    note = "to look for an error of any other type, use `find::<{Self}>()` or `downcast_ref::<{Self}>()`",
    note = "to make a type of your own a named error, add `#[derive(NamedError)]`"
)]
pub trait NamedError: Error + PartValue {
    /// The class of this value: for an enum, that of its variant.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert_eq!(apperr::ConflictError::new().class().id(), "apperr.ConflictError");
    /// ```
    fn class(&self) -> &'static Class {
        resolve::value(self).class
    }

    /// The stable name, such as `UserNotFound`.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert_eq!(apperr::ConflictError::new().name(), "ConflictError");
    /// ```
    fn name(&self) -> &str {
        let description = resolve::value(self);
        description.name(identity(&self.__part(), &description))
    }

    /// The code, such as `USER_NOT_FOUND`.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert_eq!(apperr::ConflictError::new().code(), "CONFLICT_ERROR");
    /// ```
    fn code(&self) -> &str {
        let description = resolve::value(self);
        description.code(identity(&self.__part(), &description))
    }

    /// The HTTP status, from 400 to 599.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert_eq!(apperr::ConflictError::new().status(), 409);
    /// ```
    fn status(&self) -> u16 {
        resolve::value(self).settings().status
    }

    /// What a program that fails with this error exits with, from 1 to 255.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// #[derive(Debug, NamedError)]
    /// #[error("the command failed")]
    /// struct Failed(#[named(exit_code)] u8);
    ///
    /// assert_eq!(Failed(3).exit_code(), 3);
    /// ```
    fn exit_code(&self) -> u8 {
        resolve::value(self).settings().exit_code
    }

    /// True for a failure that a correct program meets, false for a bug.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert!(apperr::TimeoutError::new().is_operational());
    /// assert!(!apperr::InternalError::new().is_operational());
    /// ```
    fn is_operational(&self) -> bool {
        resolve::value(self).settings().operational
    }

    /// Whether trying again may help.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert!(apperr::HttpError::new("billing", 503).is_retryable());
    /// assert!(!apperr::HttpError::new("billing", 404).is_retryable());
    /// ```
    fn is_retryable(&self) -> bool {
        resolve::value(self).settings().retryable
    }

    /// How long to wait before trying again, if the error says.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let wait = std::time::Duration::from_secs(5);
    /// assert_eq!(apperr::UnavailableError::new().with_retry_after(wait).retry_after(), Some(wait));
    /// ```
    fn retry_after(&self) -> Option<Duration> {
        resolve::value(self).details.retry_after
    }

    /// Advice for the operator. Clients never see it.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// #[derive(Debug, NamedError)]
    /// #[named(help = "free some space")]
    /// #[error("the disk is full")]
    /// struct DiskFull;
    ///
    /// assert_eq!(DiskFull.help(), Some("free some space"));
    /// ```
    fn help(&self) -> Option<&str> {
        let description = resolve::value(self);
        description.help(identity(&self.__part(), &description))
    }

    /// The [`Backtrace`] in one of the error's fields, its `base` or its transparent inner.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let (error, line) = (apperr::ConflictError::new(), line!());
    /// assert_eq!(error.backtrace().unwrap().location().line(), line);
    /// ```
    fn backtrace(&self) -> Option<&Backtrace> {
        recorded_backtrace(&self.__part())
    }

    #[doc(hidden)]
    fn __target() -> Target
    where
        Self: Sized;
}

#[diagnostic::do_not_recommend]
impl<T: Declared + Error + ?Sized> NamedError for T {
    #[inline]
    fn __target() -> Target {
        const { Target::new(T::CLASS) }
    }
}

/// The identity in `description`, borrowed from the value that `part` came from. An error from another
/// process is always inside an `Error`, and the first one in the chain has it.
#[cfg_attr(not(feature = "std"), expect(unused_variables))]
fn identity<'a>(part: &Part<'a, '_>, description: &Description) -> Option<&'a Remote> {
    #[cfg(feature = "std")]
    if description.identity().is_some() {
        let mut links = walk_links::Links::of(part.inner?.error);
        return links.find_map(|link| link.errors().next())?.__part().description?.identity();
    }
    None
}

/// The first backtrace in `outermost`, or in a part that its fields hold by type.
fn recorded_backtrace<'a>(outermost: &Part<'a, '_>) -> Option<&'a Backtrace> {
    let own = |part: &Part<'a, '_>| part.backtrace.and_then(AnyBacktrace::ours);
    let mut backtrace = own(outermost);
    let inner = outermost.inner.and_then(|inner| inner.named).filter(|_| backtrace.is_none());
    walk_parts::visit_in_sight(inner.map(Found::at), &mut |_, part| {
        backtrace = own(part);
        Flow::go_in_if(backtrace.is_none() && part.inner.is_some_and(|it| it.named.is_some()))
    });
    backtrace
}

/// The generic methods of every [`NamedError`], which a trait object can't have itself.
pub trait NamedErrorExt: NamedError {
    /// Whether the error's class is `T` or descends from it.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// assert!(apperr::NotAuthorizedError::new().is::<apperr::AuthError>());
    /// ```
    #[inline]
    fn is<T: NamedError>(&self) -> bool {
        is(self, T::__target())
    }

    /// The `T` that this error is: itself, a `base` field at any depth, or a transparent inner.
    ///
    /// A parent named only by `extends` has no value, so `is` can be true where this is `None`.
    ///
    /// ```
    /// use apperr::prelude::*;
    ///
    /// let error = apperr::HttpError::new("billing", 503);
    /// assert_eq!(error.downcast_ref::<apperr::ExternalServiceError>().unwrap().service(), "billing");
    /// ```
    fn downcast_ref<T: Error + 'static>(&self) -> Option<&T>
    where
        Self: 'static,
    {
        downcast::embedded(self)
    }
}

impl<T: NamedError + ?Sized> NamedErrorExt for T {}

/// Whether any part of `named` belongs to `target`.
#[inline]
pub(crate) fn is(named: &(impl PartValue + ?Sized), target: Target) -> bool {
    let part = named.__part();
    part.class.is(target)
        || ((part.inner.is_some() || part.description.is_some())
            && resolve::value(named).is(target))
}

impl Class {
    /// The class of the type `T`.
    #[must_use]
    #[inline]
    pub fn of<T: NamedError>() -> &'static Self {
        T::__target().class
    }
}

impl Backtrace {
    /// Records the caller's line, and the stack if the policy wants one for the class of `T`.
    /// This is for constructors written by hand.
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn capture_for<T: NamedError>() -> Self {
        Self::capture_with(&Class::of::<T>().settings, Some(Class::of::<T>()))
    }
}
