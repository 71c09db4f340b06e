//! The rule for sqlx.

use super::{Failure, answer};
use crate::{Error, text};
use std::fmt::Display;

/// The rule for `sqlx::Error`, by [the table of all databases](crate::rules::database::Failure).
///
/// ```
/// # #[cfg(feature = "sqlx")] {
/// let error = apperr::rules::sqlx!()(&sqlx::Error::PoolTimedOut).unwrap();
/// assert_eq!((error.status(), error.is_retryable()), (503, true));
/// # }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __sqlx_rule {
    () => {
        $crate::rules::sqlx!(::sqlx)
    };
    ($sqlx:path) => {{
        use $sqlx as __sqlx;

        fn __rule(error: &__sqlx::Error) -> $crate::__private::Option<$crate::Error> {
            use $crate::rules::database::Failure;

            let failure = match error {
                __sqlx::Error::RowNotFound => Failure::NoRow,
                __sqlx::Error::PoolTimedOut | __sqlx::Error::PoolClosed => Failure::Pool,
                __sqlx::Error::Io(io) => Failure::of_io(io),
                __sqlx::Error::Database(refusal) => {
                    let code = refusal.code();
                    let refusal = $crate::__private::rules::SqlxRefusal {
                        is_about_a_key: refusal.is_unique_violation()
                            || refusal.is_foreign_key_violation(),
                        code: code.as_deref(),
                        constraint: refusal.constraint(),
                        message: refusal.message(),
                        display: refusal,
                    };
                    return $crate::__private::Some(refusal.answer());
                }
                _ => Failure::Other,
            };
            $crate::__private::rules::without_codes(failure)
        }
        __rule
    }};
}

/// What a `dyn sqlx::error::DatabaseError` says.
#[expect(missing_debug_implementations, reason = "it is for the macro alone")]
#[doc(hidden)]
pub struct SqlxRefusal<'a> {
    pub is_about_a_key: bool,
    /// An SQLSTATE, or SQLite's extended code.
    pub code: Option<&'a str>,
    pub constraint: Option<&'a str>,
    pub message: &'a str,
    pub display: &'a dyn Display,
}

#[doc(hidden)]
impl SqlxRefusal<'_> {
    #[must_use]
    pub fn answer(&self) -> Error {
        answer(self.failure(), self.code, self.constraint)
    }

    fn failure(&self) -> Failure {
        const SQLSTATE_LEN: usize = 5;

        if self.is_about_a_key {
            return Failure::Key;
        }
        let code = self.code.unwrap_or_default();
        match code.parse() {
            Ok(number) if code.len() < SQLSTATE_LEN => {
                Failure::of_sqlite(number).or_else(|| Failure::of_message(self.message))
            }
            _ => {
                let by_number = self.mysql_number().map_or(Failure::Other, Failure::of_mysql);
                by_number.or_else(|| Failure::of_sqlstate(code))
            }
        }
    }

    /// MySQL's error displays as `1205 (HY000): ..`, or as `1040: ..` if it has no SQLSTATE. Its type,
    /// which has the number, exists only with sqlx's `mysql` feature.
    fn mysql_number(&self) -> Option<u16> {
        let text = text::of(self.display);
        let (head, _) = text.split_once(": ")?;
        let number = match self.code {
            Some(code) => head.strip_suffix(')')?.strip_suffix(code)?.strip_suffix(" (")?,
            None => head,
        };
        number.parse().ok()
    }
}
