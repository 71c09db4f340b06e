//! The table that every database rule shares. Call it for a driver that has no macro.
//!
//! ```
//! use apperr::prelude::*;
//! use apperr::rules::database::{self, Failure};
//!
//! #[derive(Debug)]
//! struct DriverError {
//!     sqlstate: &'static str,
//! }
//! # impl std::error::Error for DriverError {}
//! # impl std::fmt::Display for DriverError {
//! #     fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str(self.sqlstate) }
//! # }
//!
//! fn rule(error: &DriverError) -> Option<apperr::Error> {
//!     Some(database::answer(Failure::of_sqlstate(error.sqlstate), Some(error.sqlstate), None))
//! }
//!
//! let deadlock = Err::<(), _>(DriverError { sqlstate: "40P01" }).classify(rule).unwrap_err();
//! assert_eq!((deadlock.status(), deadlock.is_retryable()), (500, true));
//! ```

mod codes;
pub(crate) mod diesel;
mod messages;
pub(crate) mod refusal;
pub(crate) mod rusqlite;
mod sea_orm;
pub(crate) mod sqlx;

use super::refined::Refined;
use crate::{ConflictError, DatabaseError, Error, NotFoundError, TimeoutError, UnavailableError};
use std::num::NonZeroU8;
use std::string::String;

/// A way in which a database call can fail.
///
/// | Failure | Class | Status | Retryable | Is a [`DatabaseError`] |
/// |---|---|---|---|---|
/// | `NoRow` | [`NotFoundError`] | 404 | no | no |
/// | `Key` | [`ConflictError`] | 409 | no | no |
/// | `Conflict` | [`ConflictError`] | 409 | no | yes |
/// | `Contention` | [`DatabaseError`] | 500 | yes | yes |
/// | `Pool` | [`UnavailableError`] | 503 | yes | no |
/// | `NoConnection` | [`UnavailableError`] | 503 | yes | yes |
/// | `ConnectionLost` | [`UnavailableError`] | 503 | no | yes |
/// | `Timeout` | [`TimeoutError`] | 504 | no | yes |
/// | `Other` | [`DatabaseError`] | 500 | no | yes |
///
/// ```
/// use apperr::rules::database::{self, Failure};
///
/// let error = database::answer(Failure::Timeout, None, None);
/// assert!(error.is::<apperr::TimeoutError>() && error.is::<apperr::DatabaseError>());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// A query that had to give a row gave none.
    NoRow,
    /// A unique or foreign key is violated.
    Key,
    /// The row clashes with another in some other way, as under an exclusion constraint.
    Conflict,
    /// The statement lost to another transaction: a deadlock, a serialisation failure, or a lock that is held.
    Contention,
    /// The pool is exhausted or closed.
    Pool,
    /// The server refuses connections, has too many, or has ended an idle one. The statement never ran.
    NoConnection,
    /// The connection broke or the server shut down once the statement was sent, so a write may have happened.
    ConnectionLost,
    /// The statement ran out of time.
    Timeout,
    /// Anything else.
    Other,
}

/// The error for `failure`. The log has `sqlstate` and `constraint` among its fields, and a client
/// gets neither.
///
/// ```
/// use apperr::rules::database::{self, Failure};
///
/// let error = database::answer(Failure::Key, Some("23505"), Some("users_email_key"));
/// assert_eq!((error.name(), error.status()), ("ConflictError", 409));
/// ```
#[must_use]
pub fn answer(failure: Failure, sqlstate: Option<&str>, constraint: Option<&str>) -> Error {
    error_with_fields(failure, &[("sqlstate", sqlstate), ("constraint", constraint)])
}

fn error_with_fields(failure: Failure, fields: &[(&'static str, Option<&str>)]) -> Error {
    let fields =
        fields.iter().filter_map(|&(name, value)| Some((name, String::from(value?)))).collect();
    let database = |message: &'static str| DatabaseError::new().with_message(message);
    match failure {
        Failure::NoRow => NotFoundError::new().into(),
        Failure::Key => {
            Refined::<ConflictError>::not_retryable(ConflictError::new()).logging(fields).into()
        }
        Failure::Conflict => {
            let base = database("conflict with the current state");
            Refined::<ConflictError, _>::not_retryable(base).logging(fields).into()
        }
        Failure::Contention => {
            Refined::<DatabaseError>::retryable(DatabaseError::new()).logging(fields).into()
        }
        Failure::Pool => UnavailableError::new().into(),
        Failure::NoConnection => {
            let base = database("the database is not available");
            Refined::<UnavailableError, _>::retryable(base).logging(fields).into()
        }
        Failure::ConnectionLost => {
            let base = database("the connection to the database was lost");
            let answer = Refined::<UnavailableError, _>::not_retryable(base).logging(fields);
            not_retried_by_grpc(answer.into())
        }
        Failure::Timeout => {
            let base = database("the statement timed out");
            Refined::<TimeoutError, _>::not_retryable(base).logging(fields).into()
        }
        Failure::Other => {
            Refined::<DatabaseError>::not_retryable(DatabaseError::new()).logging(fields).into()
        }
    }
}

/// A 503 goes out as `UNAVAILABLE`, which gRPC clients retry without being asked to.
fn not_retried_by_grpc(mut error: Error) -> Error {
    const INTERNAL: Option<NonZeroU8> = NonZeroU8::new(13);

    error.carrier.description_mut().set_grpc_code(INTERNAL);
    error
}

/// A rule for the error of any pool that had no connection to give, such as r2d2, bb8 or deadpool.
///
/// ```
/// use apperr::{prelude::*, rules};
///
/// # let get_connection = || Err::<(), _>(std::fmt::Error);
/// let error = get_connection().classify(rules::database::pool).unwrap_err();
/// assert_eq!((error.status(), error.is_retryable()), (503, true));
/// ```
#[must_use]
pub fn pool<E>(_error: &E) -> Option<Error> {
    Some(answer(Failure::Pool, None, None))
}

impl Failure {
    /// This failure, unless it is `Other`. Then `next` has a try.
    fn or_else(self, next: impl FnOnce() -> Self) -> Self {
        if self == Self::Other { next() } else { self }
    }
}
