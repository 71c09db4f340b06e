//! The built-in classes. Extend one with `#[named(extends = ..)]`, or raise it as it is.
//!
//! Each is also exported from the root of the crate, so `apperr::NotFoundError` names the same type.
//!
//! ```
//! use apperr::classes::{ItemNotFoundError, NotFoundError};
//! use apperr::prelude::*;
//!
//! let error = ItemNotFoundError::new(7, "user");
//! assert!(error.is::<NotFoundError>());
//! assert_eq!((error.status(), error.to_string().as_str()), (404, "user 7 was not found"));
//! ```
//!
//! They all descend from [`AppError`], except [`InternalError`] and `PanicError`, which stand for bugs.
//!
//! Each embeds its parent as a `base` field, exactly as your own class can. So the message, the cause and the
//! backtrace are stored once, in the root, and a child can be downcast to any ancestor.

#[macro_use]
mod methods;

#[cfg(feature = "std")]
mod aggregate;
mod auth;
mod external;
mod general;
mod invalid;
mod not_found;
mod root;
pub(crate) mod status;
mod validation;

pub use auth::{AuthError, NotAuthenticatedError, NotAuthorizedError};
pub use external::{ExternalServiceError, HttpError, NetworkError};
#[cfg(feature = "serde")]
pub(crate) use general::shows_its_retry_flag;
pub use general::{
    ConflictError, DatabaseError, DummyError, GuruMeditationError, NotImplementedError,
    RateLimitError, TimeoutError, TrialError, UnavailableError,
};
pub use invalid::{
    AppValidationError, ClientValidationError, InvalidAppConfigurationError,
    InvalidAppEnvironmentError, InvalidClientConfigurationError, InvalidItemError,
    InvalidParameterError, InvalidSecretError,
};
pub use not_found::{ItemNotFoundError, ItemsNotFoundError, NotFoundError};
pub use root::{AppError, InternalError};
pub use validation::{FieldError, ValidationError};
#[cfg(feature = "std")]
pub use {aggregate::AggregateError, general::PanicError};

use crate::backtrace::Backtrace;
use crate::named::NamedError;
use crate::text;
use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

type Message = Cow<'static, str>;

/// A class that can be the `base` of another.
pub(crate) trait Build: Sized {
    fn build(message: Message, backtrace: Backtrace) -> Self;

    /// The base of a new `T`, with a stack if the policy wants one for `T`.
    #[track_caller]
    #[inline(always)]
    fn base_of<T: NamedError>(message: impl Into<Message>) -> Self {
        Self::build(message.into(), Backtrace::capture_for::<T>())
    }
}

/// A message such as "user 7 was not found", and the text of its item. The item is formatted once.
fn about_item(item_name: &str, item: &dyn Display, ending: &str) -> (String, Box<str>) {
    let mut message = String::with_capacity(text::USUAL_LEN);
    message.push_str(item_name);
    message.push(' ');
    text::append(&mut message, item, text::MAX_LEN);
    let item = message[item_name.len() + 1..].into();
    message.push_str(ending);
    (message, item)
}

/// `heading: a, b`, or the heading alone if there is nothing to list.
fn listing(heading: String, items: &[String]) -> String {
    if items.is_empty() { heading } else { heading + ": " + &items.join(", ") }
}

/// Keeps the values of `results`, or the failures if there are any.
fn partition<T, E, C: FromIterator<T>>(
    results: impl IntoIterator<Item = Result<T, E>>,
) -> Result<C, Vec<E>> {
    let mut failures = Vec::new();
    let mut values =
        results.into_iter().filter_map(|result| result.map_err(|e| failures.push(e)).ok());
    let collected = values.by_ref().collect();
    // A collection may stop early, as `Option<Vec<_>>` does, and every failure must still count.
    values.for_each(drop);
    if failures.is_empty() { Ok(collected) } else { Err(failures) }
}
