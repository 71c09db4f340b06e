//! The rules for diesel.

use super::refusal::Refusal;
use super::{Failure, answer};
use crate::Error;

/// The rule for `diesel::result::Error`, by [the table of all databases](crate::rules::database::Failure).
///
/// diesel drops MySQL's error numbers and SQLite's codes, and before 2.4 every SQLSTATE. Where its own kinds
/// don't tell the row, the rule goes by the message, which must then be in English.
///
/// For a pool's error, use [`database::pool`](crate::rules::database::pool).
///
/// In an enum, write `#[named(from(diesel::result::Error = rules::diesel!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __diesel_rule {
    () => {
        $crate::rules::diesel!(::diesel)
    };
    ($diesel:path) => {{
        use $diesel as __diesel;

        fn __rule(error: &__diesel::result::Error) -> $crate::__private::Option<$crate::Error> {
            use __diesel::result::{DatabaseErrorKind as Kind, Error};
            use $crate::__private::rules::{DieselRefusal, Refusal, WithoutSqlstate as _};
            use $crate::rules::database::Failure;

            let failure = match error {
                Error::NotFound => Failure::NoRow,
                Error::RollbackErrorOnCommit { commit_error, .. } => return __rule(commit_error),
                Error::DatabaseError(kind, refused) => {
                    let sqlstate = (**refused).sqlstate();
                    let refusal = DieselRefusal {
                        kind: match kind {
                            Kind::UniqueViolation | Kind::ForeignKeyViolation => Failure::Key,
                            Kind::SerializationFailure => Failure::Contention,
                            Kind::ClosedConnection | Kind::UnableToSendCommand => {
                                Failure::ConnectionLost
                            }
                            _ => Failure::Other,
                        },
                        refusal: Refusal {
                            message: refused.message(),
                            code: sqlstate.as_ref().map(|sqlstate| sqlstate.as_str()),
                            constraint: refused.constraint_name(),
                            hint: refused.hint(),
                            position: refused
                                .statement_position()
                                .and_then(|at| ::core::convert::TryFrom::try_from(at).ok()),
                        },
                    };
                    return $crate::__private::Some(refusal.to_error());
                }
                _ => Failure::Other,
            };
            $crate::__private::rules::without_codes(failure)
        }
        __rule
    }};
}

/// The rule for `diesel::ConnectionError`, which `establish` gives.
///
/// A server that is down or full is a retryable 503, and a wrong password or URL is a 500. diesel gives
/// only the message, which must be in English.
///
/// In an enum, write `#[named(from(diesel::ConnectionError = rules::diesel_connection!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __diesel_connection_rule {
    () => {
        $crate::rules::diesel_connection!(::diesel)
    };
    ($diesel:path) => {{
        // `diesel!` takes the name `__diesel` for itself.
        use $diesel as __their_diesel;

        fn __rule(
            error: &__their_diesel::ConnectionError,
        ) -> $crate::__private::Option<$crate::Error> {
            use __their_diesel::ConnectionError;

            let message = match error {
                ConnectionError::CouldntSetupConfiguration(inner) => {
                    return $crate::rules::diesel!(__their_diesel)(inner);
                }
                ConnectionError::BadConnection(message) => message.as_str(),
                _ => "",
            };
            $crate::__private::Some($crate::__private::rules::bad_connection(message))
        }
        __rule
    }};
}

/// What a `diesel::result::Error::DatabaseError` says.
#[derive(Debug)]
#[doc(hidden)]
pub struct DieselRefusal<'a> {
    /// What diesel's own kind means.
    pub kind: Failure,
    pub refusal: Refusal<'a>,
}

#[doc(hidden)]
impl DieselRefusal<'_> {
    #[must_use]
    pub fn to_error(&self) -> Error {
        let Refusal { code, message, .. } = self.refusal;
        let by_sqlstate = code.map_or(Failure::Other, |code| Failure::of_postgres(code, message));
        let told = by_sqlstate.or_else(|| Failure::of_message(message));
        let failure = match self.kind {
            // diesel calls any failure a closed connection if it ends one, an idle timeout too.
            Failure::ConnectionLost | Failure::Other => told.or_else(|| self.kind),
            kind => kind,
        };
        self.refusal.to_error(failure)
    }
}

/// Stands in for the method that diesel has had since 2.4. A trait object's own method wins over this.
#[doc(hidden)]
pub trait WithoutSqlstate {
    fn sqlstate(&self) -> Option<std::string::String> {
        None
    }
}

impl<T: ?Sized> WithoutSqlstate for T {}

#[must_use]
#[doc(hidden)]
pub fn bad_connection(message: &str) -> Error {
    answer(Failure::of_connection_message(message), None, None)
}
