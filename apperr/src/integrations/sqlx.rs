//! A rule for sqlx's errors. Needs the `sqlx` feature.
//!
//! ```
//! apperr::classify::<sqlx::Error>(apperr::sqlx::rule);
//! assert!(apperr::Error::from(sqlx::Error::RowNotFound).is::<apperr::NotFoundError>());
//! ```

use crate::named::declared::Declared;
use crate::named::discovery::announce_own;
use crate::named::fields::{Fields, Value};
use crate::named::layer::{Instance, Layer};
use crate::{ConflictError, DatabaseError, Error, NotFoundError, UnavailableError, text};
use sqlx::error::{DatabaseError as Refusal, ErrorKind};
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

/// Gives every sqlx error a class. No text of the database's reaches a client.
///
/// | Error | Class |
/// |---|---|
/// | No row | [`NotFoundError`] |
/// | A unique or foreign key is violated | [`ConflictError`] |
/// | The pool timed out, or is closed | [`UnavailableError`] |
/// | Any other | [`DatabaseError`]: retryable on a deadlock, a serialisation failure or a lock that is held |
///
/// The log event has the fields `sqlstate` (for SQLite, its extended code) and `constraint`, where
/// the database gives them.
#[must_use]
pub fn rule(error: &sqlx::Error) -> Option<Error> {
    Some(match error {
        sqlx::Error::RowNotFound => NotFoundError::new().into(),
        sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed => UnavailableError::new().into(),
        sqlx::Error::Database(refusal) => match refusal.kind() {
            ErrorKind::UniqueViolation | ErrorKind::ForeignKeyViolation => {
                Refused::new(ConflictError::new(), &**refusal).into()
            }
            _ => Refused::new(DatabaseError::new(), &**refusal).into(),
        },
        _ => DatabaseError::new().into(),
    })
}

/// Whether the statement lost to another transaction, and so may succeed when it is run again.
fn is_contended(refusal: &dyn Refusal) -> bool {
    const SQLITE_BUSY: u16 = 5;
    const SQLITE_LOCKED: u16 = 6;

    match refusal.code().as_deref() {
        // serialization_failure, which is also MySQL's deadlock; deadlock_detected; lock_not_available.
        Some("40001" | "40P01" | "55P03") => true,
        // MySQL's ER_LOCK_WAIT_TIMEOUT has no SQLSTATE of its own. Its number starts the message.
        Some("HY000") => text::of(&refusal).starts_with("1205 "),
        // An SQLSTATE has five characters. The low byte of SQLite's code is the primary one.
        Some(code) if code.len() < 5 => {
            code.parse::<u16>().is_ok_and(|code| matches!(code & 0xff, SQLITE_BUSY | SQLITE_LOCKED))
        }
        _ => false,
    }
}

/// A `T`, with what the database said of it. It is written by hand, as it has no class of its own.
#[derive(Debug)]
struct Refused<T> {
    error: T,
    sqlstate: Option<String>,
    constraint: Option<String>,
    is_retryable: bool,
}

impl<T> Refused<T> {
    fn new(error: T, refusal: &dyn Refusal) -> Self {
        let (sqlstate, constraint) =
            (refusal.code().map(String::from), refusal.constraint().map(String::from));
        Self { error, sqlstate, constraint, is_retryable: is_contended(refusal) }
    }
}

impl<T: Declared + StdError + 'static> Instance for Refused<T> {
    fn __layer<'v>(&self) -> Layer<'_, 'v> {
        Layer::new(T::CLASS).base(&self.error, true).retryable(Some(self.is_retryable))
    }

    fn __fields(&self, fields: &mut Fields) {
        for (name, value) in [("sqlstate", &self.sqlstate), ("constraint", &self.constraint)] {
            value.iter().for_each(|value| fields.push(name, false, Value::of(value)));
        }
    }
}

impl<T: Declared + StdError + 'static> StdError for Refused<T> {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce_own(self);
        self.error.source()
    }
}

impl<T: fmt::Display> fmt::Display for Refused<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}
