//! What an [`Error`] can be asked, and how context is added to it.

use super::carrier::Context;
use super::ext::ErrorExt;
use super::{Error, Result, chain};
use crate::backtrace::Backtrace;
use crate::backtrace::location::Location;
use crate::class::Class;
use crate::named::description::Description;
use crate::named::walk_links::Links;
use crate::named::{NamedError, downcast};
use crate::text;
use std::borrow::Cow;
use std::error::Error as StdError;
use std::fmt::Display;
use std::time::Duration;

impl Error {
    /// Whether the error's class is `T` or descends from it. A cause is not an ancestor: see
    /// [`caused_by`](Self::caused_by).
    ///
    /// ```
    /// use apperr::{AuthError, Error, NotAuthorizedError, NotFoundError};
    ///
    /// let error = Error::from(NotAuthorizedError::new());
    /// assert!(error.is::<NotAuthorizedError>() && error.is::<AuthError>());
    /// assert!(!error.is::<NotFoundError>());
    /// ```
    #[must_use]
    #[inline]
    pub fn is<T: NamedError>(&self) -> bool {
        self.description().is(T::__target())
    }

    /// The same as [`is`](Self::is), under the name that works on every kind of error.
    ///
    /// ```
    /// assert!(apperr::err!("a bug").is_a::<apperr::InternalError>());
    /// ```
    #[must_use]
    #[inline]
    pub fn is_a<T: NamedError>(&self) -> bool {
        self.is::<T>()
    }

    /// Whether this error or any of its causes is a `T`.
    ///
    /// ```
    /// use apperr::{ConflictError, Error, TimeoutError};
    ///
    /// let error = Error::from(TimeoutError::new()).or_raise(ConflictError::new);
    /// assert!(error.caused_by::<TimeoutError>() && !error.is::<TimeoutError>());
    /// ```
    #[must_use]
    pub fn caused_by<T: NamedError>(&self) -> bool {
        self.carrier.caused_by::<T>()
    }

    /// The first value of type `T` in the chain. `T` can be any error type, named or not.
    ///
    /// ```
    /// use std::io;
    ///
    /// let error = apperr::Error::from(io::Error::other("full")).or_raise(apperr::ConflictError::new);
    /// assert_eq!(error.find::<io::Error>().unwrap().to_string(), "full");
    /// ```
    #[must_use]
    pub fn find<T: StdError + 'static>(&self) -> Option<&T> {
        self.carrier.find()
    }

    /// The `T` that this error is: itself, a `base` field at any depth, or a transparent inner.
    ///
    /// ```
    /// use apperr::{Error, ItemNotFoundError, NotFoundError};
    ///
    /// let error = Error::from(ItemNotFoundError::new(7, "user"));
    /// assert_eq!(error.downcast_ref::<ItemNotFoundError>().unwrap().item(), "7");
    /// assert!(error.downcast_ref::<NotFoundError>().is_some());
    /// ```
    #[must_use]
    pub fn downcast_ref<T: StdError + 'static>(&self) -> Option<&T> {
        downcast::embedded(&self.carrier)
    }

    /// Takes out the value that was raised, dropping the context and any cause from `or_raise`.
    ///
    /// ```
    /// use std::{fmt, io};
    ///
    /// let error = apperr::Error::from(fmt::Error).downcast::<io::Error>().unwrap_err();
    /// assert_eq!(error.downcast::<fmt::Error>().unwrap(), fmt::Error);
    /// ```
    ///
    /// # Errors
    ///
    /// Gives the error back unless that value is exactly a `T`.
    pub fn downcast<T: StdError + 'static>(self) -> Result<T> {
        if !self.carrier.payload().is::<T>() || self.carrier.is_value_stuck() {
            return Err(self);
        }
        let carry = |value| Self { carrier: super::carrier::Carrier::new(value) };
        self.carrier.into_payload().downcast().map(|value| *value).map_err(carry)
    }

    /// The class that names the error. For a reply from another service it is `HttpError`, as the
    /// sender's class may not exist here; `name`, `code` and `is` still answer for the sender's.
    ///
    /// ```
    /// assert_eq!(apperr::Error::from(apperr::ConflictError::new()).class().id(), "apperr.ConflictError");
    /// ```
    #[must_use]
    pub fn class(&self) -> &'static Class {
        self.description().class
    }

    /// The stable name, such as `UserNotFound`.
    ///
    /// ```
    /// assert_eq!(apperr::Error::from(std::fmt::Error).name(), "InternalError");
    /// ```
    #[must_use]
    pub fn name(&self) -> &str {
        self.description().name(self.description().identity())
    }

    /// The code, such as `USER_NOT_FOUND`.
    ///
    /// ```
    /// assert_eq!(apperr::Error::from(apperr::RateLimitError::new()).code(), "RATE_LIMIT_ERROR");
    /// ```
    #[must_use]
    pub fn code(&self) -> &str {
        self.description().code(self.description().identity())
    }

    /// The HTTP status, from 400 to 599.
    ///
    /// ```
    /// assert_eq!(apperr::Error::from(apperr::ConflictError::new()).status(), 409);
    /// assert_eq!(apperr::Error::from(std::fmt::Error).status(), 500);
    /// ```
    #[must_use]
    pub fn status(&self) -> u16 {
        self.description().settings().status
    }

    /// What a program that fails with this error [exits](crate::Exit) with, from 1 to 255.
    ///
    /// ```
    /// #[derive(Debug, apperr::NamedError)]
    /// #[named(exit_code = 2)]
    /// #[error("no file was given")]
    /// struct Usage;
    ///
    /// assert_eq!(apperr::Error::from(Usage).exit_code(), 2);
    /// ```
    #[must_use]
    pub fn exit_code(&self) -> u8 {
        self.description().settings().exit_code
    }

    /// True for a failure that a correct program meets, false for a bug.
    ///
    /// ```
    /// assert!(apperr::Error::from(apperr::TimeoutError::new()).is_operational());
    /// assert!(!apperr::err!("the index is out of step").is_operational());
    /// ```
    #[must_use]
    pub fn is_operational(&self) -> bool {
        self.description().settings().operational
    }

    /// Whether trying again may help.
    ///
    /// ```
    /// assert!(apperr::Error::from(apperr::UnavailableError::new()).is_retryable());
    /// assert!(!apperr::Error::from(apperr::NotFoundError::new()).is_retryable());
    /// ```
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.description().settings().retryable
    }

    /// How long to wait before trying again, if the error says.
    ///
    /// ```
    /// let wait = std::time::Duration::from_secs(30);
    /// let error = apperr::Error::from(apperr::RateLimitError::new().with_retry_after(wait));
    /// assert_eq!(error.retry_after(), Some(wait));
    /// ```
    #[must_use]
    pub fn retry_after(&self) -> Option<Duration> {
        self.description().details.retry_after
    }

    /// Advice for the operator. Clients never see it.
    ///
    /// ```
    /// #[derive(Debug, apperr::NamedError)]
    /// #[named(help = "free some space")]
    /// #[error("the disk is full")]
    /// struct DiskFull;
    ///
    /// assert_eq!(apperr::Error::from(DiskFull).help(), Some("free some space"));
    /// ```
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.description().help(self.description().identity())
    }

    /// Where the error was raised, and the one stack of its chain, if there is one.
    ///
    /// ```
    /// let error = apperr::err!("a bug");
    /// assert!(error.backtrace().to_string().starts_with(&format!("at {}", file!())));
    /// ```
    #[must_use]
    pub fn backtrace(&self) -> &Backtrace {
        self.carrier.full_backtrace()
    }

    /// The line that built the error if it recorded one, or else the line of the `?`.
    ///
    /// ```
    /// let (error, line) = (apperr::Error::from(std::fmt::Error), line!());
    /// assert_eq!(error.location().line(), line);
    /// ```
    #[must_use]
    pub fn location(&self) -> Location<'_> {
        self.carrier.backtrace().location()
    }

    /// The value that was raised, then each of its causes. Context is not part of the chain.
    ///
    /// ```
    /// let error = apperr::err!("the lock is held").or_raise(apperr::TimeoutError::new).context("saving");
    /// let messages: Vec<String> = error.chain().map(|link| link.to_string()).collect();
    /// assert_eq!(messages, ["timed out", "the lock is held"]);
    /// ```
    pub fn chain(&self) -> impl Iterator<Item = &(dyn StdError + 'static)> {
        Links::of(&self.carrier).map(|link| chain::raised(&link))
    }

    /// The text of each context, outermost first, those of causes included. Like the [`chain`](Self::chain), it is
    /// not masked.
    ///
    /// ```
    /// let error = apperr::err!("no price").context("adding an item").context("loading the cart");
    /// assert_eq!(Vec::from_iter(error.contexts()), ["loading the cart", "adding an item"]);
    /// ```
    pub fn contexts(&self) -> impl Iterator<Item = &str> {
        Links::of(&self.carrier).flat_map(|link| Context::all_of(&link)).map(|it| &*it.text)
    }

    /// The last error of the [`chain`](Self::chain).
    ///
    /// ```
    /// let error = apperr::err!("the lock is held").or_raise(apperr::TimeoutError::new);
    /// assert_eq!(error.root_cause().to_string(), "the lock is held");
    /// ```
    #[must_use]
    pub fn root_cause(&self) -> &(dyn StdError + 'static) {
        self.chain().last().unwrap_or(&self.carrier)
    }

    /// Notes what was being done, and the caller's line. The class and the message don't change.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::NotFoundError::new()).context("loading the cart");
    /// assert_eq!((error.to_string().as_str(), error.status()), ("not found", 404));
    /// assert_eq!(format!("{error:#}"), "loading the cart: not found");
    /// ```
    #[must_use]
    #[track_caller]
    #[inline]
    pub fn context(self, context: impl Display + 'static) -> Self {
        self.context_at(text::keep(context), Backtrace::here())
    }

    /// The same as [`context`](Self::context), with the text from a closure.
    ///
    /// ```
    /// let error = apperr::err!("no price").with_context(|| format!("adding item {}", 7));
    /// assert_eq!(format!("{error:#}"), "adding item 7: no price");
    /// ```
    #[must_use]
    #[track_caller]
    pub fn with_context<C: Display + 'static>(self, context: impl FnOnce() -> C) -> Self {
        self.context(context())
    }

    pub(crate) fn context_at(mut self, text: Cow<'static, str>, at: Backtrace) -> Self {
        self.carrier.add_context(Context { text, at });
        self
    }

    #[inline]
    pub(crate) fn description(&self) -> &Description {
        self.carrier.description()
    }
}
