//! The rule for sqlx.

use super::Failure;
use super::refusal::Refusal;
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
                __sqlx::Error::Database(refused) => {
                    let code = refused.code();
                    let (hint, position) = __hint_and_position(&**refused).unwrap_or_default();
                    let refusal = $crate::__private::rules::SqlxRefusal {
                        refusal: $crate::__private::rules::Refusal {
                            message: refused.message(),
                            code: code.as_deref(),
                            constraint: refused.constraint(),
                            hint,
                            position,
                        },
                        is_about_a_key: refused.is_unique_violation()
                            || refused.is_foreign_key_violation(),
                        display: refused,
                    };
                    return $crate::__private::Some(refusal.to_error());
                }
                _ => Failure::Other,
            };
            $crate::__private::rules::without_codes(failure)
        }

        fn __hint_and_position(
            refused: &dyn __sqlx::error::DatabaseError,
        ) -> $crate::__private::Option<$crate::__private::rules::HintAndPosition<'_>> {
            // sqlx has a module `postgres` only with that feature. If so, the inner import shadows ours.
            use $crate::__private::rules::without_postgres as postgres;
            {
                use __sqlx::*;

                let refused = refused.as_error().downcast_ref::<postgres::PgDatabaseError>()?;
                let position = match refused.position() {
                    $crate::__private::Some(postgres::PgErrorPosition::Original(at)) => {
                        $crate::__private::Some(at)
                    }
                    _ => $crate::__private::None,
                };
                $crate::__private::Some((refused.hint(), position))
            }
        }
        __rule
    }};
}

#[doc(hidden)]
pub type HintAndPosition<'a> = (Option<&'a str>, Option<usize>);

/// Stands in for `sqlx::postgres` in a program that doesn't have it.
#[doc(hidden)]
pub mod without_postgres {
    use std::fmt;

    #[derive(Debug)]
    pub enum PgDatabaseError {}

    #[derive(Debug)]
    pub enum PgErrorPosition {
        Original(usize),
    }

    impl PgDatabaseError {
        pub fn hint(&self) -> Option<&str> {
            match *self {}
        }

        pub fn position(&self) -> Option<PgErrorPosition> {
            match *self {}
        }
    }

    impl fmt::Display for PgDatabaseError {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            match *self {}
        }
    }

    impl std::error::Error for PgDatabaseError {}
}

/// What a `dyn sqlx::error::DatabaseError` says.
#[expect(missing_debug_implementations, reason = "it is for the macro alone")]
#[doc(hidden)]
pub struct SqlxRefusal<'a> {
    pub refusal: Refusal<'a>,
    pub is_about_a_key: bool,
    pub display: &'a dyn Display,
}

#[doc(hidden)]
impl SqlxRefusal<'_> {
    #[must_use]
    pub fn to_error(&self) -> Error {
        self.refusal.to_error(self.failure())
    }

    fn failure(&self) -> Failure {
        const SQLSTATE_LEN: usize = 5;

        if self.is_about_a_key {
            return Failure::Key;
        }
        let (code, message) = (self.refusal.code.unwrap_or_default(), self.refusal.message);
        match code.parse() {
            Ok(number) if code.len() < SQLSTATE_LEN => {
                Failure::of_sqlite(number).or_else(|| Failure::of_message(message))
            }
            _ => {
                let by_number = self.mysql_number().map_or(Failure::Other, Failure::of_mysql);
                by_number.or_else(|| Failure::of_postgres(code, message))
            }
        }
    }

    /// MySQL's error displays as `1205 (HY000): ..`, or as `1040: ..` if it has no SQLSTATE. Its type,
    /// which has the number, exists only with sqlx's `mysql` feature.
    fn mysql_number(&self) -> Option<u16> {
        let text = text::of(self.display);
        let (head, _) = text.split_once(": ")?;
        let number = match self.refusal.code {
            Some(code) => head.strip_suffix(')')?.strip_suffix(code)?.strip_suffix(" (")?,
            None => head,
        };
        number.parse().ok()
    }
}
