//! How an error travels: [`Error`], context, and catching.

pub(crate) mod carrier;
pub(crate) mod catch;
mod cause;
pub(crate) mod chain;
pub(crate) mod context;
mod convert;
pub(crate) mod ext;
#[doc(hidden)]
#[expect(missing_debug_implementations, reason = "for `err!` alone")]
pub mod kinds;
pub(crate) mod macros;
pub(crate) mod nesting;
pub(crate) mod payload;
pub(crate) mod raise;
pub(crate) mod rules;
pub(crate) mod shared;

use crate::backtrace::Backtrace;
use crate::backtrace::location::Location;
use crate::class::Class;
use crate::named::description::Description;
use crate::named::stacks::Stacks;
use crate::named::{NamedError, downcast};
use carrier::Carrier;
use chain::Chain;
use ext::ErrorExt;
use std::boxed::Box;
use std::error::Error as StdError;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

/// Any error, with its class, where it was raised, and what was being done. Needs the `std` feature.
///
/// `?` converts every `std::error::Error` into one. The first named error in the source chain
/// decides its class; with none, the class is [`InternalError`](crate::InternalError). It is two
/// words, and raising one allocates once.
///
/// | Format | Prints |
/// |---|---|
/// | `{}` | the message |
/// | `{:#}` | each context, the message and each cause, on one line |
/// | `{:?}` | the full [report](Self::report) |
///
/// ```
/// use apperr::{InternalError, prelude::*};
///
/// fn port(text: &str) -> apperr::Result<u16> {
///     Ok(text.parse()?)
/// }
///
/// let error = port("http").context("reading the port").unwrap_err();
/// assert!(error.is::<InternalError>());
/// assert_eq!(format!("{error:#}"), "reading the port: invalid digit found in string");
/// ```
///
/// It can't implement `std::error::Error` and also convert from every type that does. It
/// dereferences to one, and [`shared`](Self::shared) gives one to own.
pub struct Error(pub(crate) Carrier);

/// `Result` with [`Error`] as the default error. Needs the `std` feature.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Whether the error's class is `T` or descends from it. A cause is not an ancestor: see
    /// [`caused_by`](Self::caused_by).
    #[must_use]
    #[inline]
    pub fn is<T: NamedError>(&self) -> bool {
        self.0.is(T::__target())
    }

    /// The same as [`is`](Self::is), under the name that works on every kind of error.
    #[must_use]
    #[inline]
    pub fn is_a<T: NamedError>(&self) -> bool {
        self.is::<T>()
    }

    /// Whether this error or any of its causes is a `T`.
    #[must_use]
    pub fn caused_by<T: NamedError>(&self) -> bool {
        self.0.caused_by::<T>()
    }

    /// The first value of type `T` in the chain. `T` can be any error type, named or not.
    #[must_use]
    pub fn find<T: StdError + 'static>(&self) -> Option<&T> {
        self.0.find()
    }

    /// The `T` that this error is: itself, a `base` field at any depth, or a transparent inner.
    #[must_use]
    pub fn downcast_ref<T: StdError + 'static>(&self) -> Option<&T> {
        downcast::embedded(&self.0)
    }

    /// Takes out the value that was raised, dropping the context and any cause from `or_raise`.
    ///
    /// # Errors
    ///
    /// Gives the error back unless that value is exactly a `T`.
    pub fn downcast<T: StdError + 'static>(mut self) -> Result<T> {
        if !self.0.payload().is::<T>() {
            return Err(self);
        }
        let value: Box<dyn StdError + Send + Sync> = self.0.0.payload.take();
        value.downcast().map(|value| *value).map_err(Self::from_boxed)
    }

    /// The class that names the error. For a reply from another service it is `HttpError`, as the
    /// sender's class may not exist here; `name`, `code` and `is` still answer for the sender's.
    #[must_use]
    pub fn class(&self) -> &'static Class {
        self.description().class
    }

    /// The stable name, such as `UserNotFound`.
    #[must_use]
    pub fn name(&self) -> &str {
        self.description().name(self.description().identity())
    }

    /// The code, such as `USER_NOT_FOUND`.
    #[must_use]
    pub fn code(&self) -> &str {
        self.description().code(self.description().identity())
    }

    /// The HTTP status, from 400 to 599.
    #[must_use]
    pub fn status(&self) -> u16 {
        self.description().settings.status
    }

    /// What a program that fails with this error [exits](crate::Exit) with, from 1 to 255.
    #[must_use]
    pub fn exit_code(&self) -> u8 {
        self.description().settings.exit_code
    }

    /// True for a failure that a correct program meets, false for a bug.
    #[must_use]
    pub fn is_operational(&self) -> bool {
        self.description().settings.operational
    }

    /// Whether trying again may help.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.description().settings.retryable
    }

    /// How long to wait before trying again, if the error says.
    #[must_use]
    pub fn retry_after(&self) -> Option<Duration> {
        self.description().retry_after
    }

    /// Advice for the operator. Clients never see it.
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.description().help(self.description().identity())
    }

    /// Where the error was raised, and the one stack of its chain, if there is one.
    #[must_use]
    pub fn backtrace(&self) -> &Backtrace {
        let own = &self.description().backtrace;
        self.0.0.added.full_backtrace.get_or_init(|| {
            Box::new(own.with_stack(Stacks::of(&self.0, self.description(), usize::MAX).innermost))
        })
    }

    /// The line that built the error if it recorded one, or else the line of the `?`.
    #[must_use]
    pub fn location(&self) -> Location<'_> {
        self.description().backtrace.location()
    }

    /// The value that was raised, then each of its causes. Context is not part of the chain.
    pub fn chain(&self) -> impl Iterator<Item = &(dyn StdError + 'static)> {
        Chain::new(&self.0).map(|link| link.error)
    }

    /// The last error of the [`chain`](Self::chain).
    #[must_use]
    pub fn root_cause(&self) -> &(dyn StdError + 'static) {
        self.chain().last().unwrap_or(&self.0)
    }

    #[inline]
    pub(crate) fn description(&self) -> &Description {
        &self.0.0.description
    }
}

impl Deref for Error {
    type Target = dyn StdError + Send + Sync + 'static;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl AsRef<dyn StdError + Send + Sync> for Error {
    fn as_ref(&self) -> &(dyn StdError + Send + Sync + 'static) {
        &self.0
    }
}

impl AsRef<dyn StdError> for Error {
    fn as_ref(&self) -> &(dyn StdError + 'static) {
        &self.0
    }
}

impl UnwindSafe for Error {}

impl RefUnwindSafe for Error {}
