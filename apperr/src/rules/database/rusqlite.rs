//! The rule for rusqlite.

use super::{Failure, answer};
use crate::Error;
use std::string::ToString;

/// The rule for `rusqlite::Error`, by [the table of all databases](crate::rules::database::Failure).
///
/// In an enum, write `#[named(from(rusqlite::Error = rules::rusqlite!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __rusqlite_rule {
    () => {
        $crate::rules::rusqlite!(::rusqlite)
    };
    ($rusqlite:path) => {{
        use $rusqlite as __rusqlite;

        fn __rule(error: &__rusqlite::Error) -> $crate::__private::Option<$crate::Error> {
            use $crate::rules::database::Failure;

            let failure = match error {
                __rusqlite::Error::QueryReturnedNoRows => Failure::NoRow,
                __rusqlite::Error::SqliteFailure(failure, message) => {
                    let answer = $crate::__private::rules::sqlite_failure(
                        failure.extended_code,
                        message.as_deref(),
                    );
                    return $crate::__private::Some(answer);
                }
                _ => Failure::Other,
            };
            $crate::__private::rules::without_codes(failure)
        }
        __rule
    }};
}

/// The code is an `i32` in some versions of rusqlite, and a `NonZeroI32` in others.
#[must_use]
#[doc(hidden)]
pub fn sqlite_failure(extended_code: impl Into<i32>, message: Option<&str>) -> Error {
    let code = extended_code.into();
    let failure =
        Failure::of_sqlite(code).or_else(|| Failure::of_message(message.unwrap_or_default()));
    answer(failure, Some(&code.to_string()), None)
}
