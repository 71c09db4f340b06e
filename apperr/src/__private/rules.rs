//! What the macros of `rules`, `check_reqwest!` and `utoipa_types!` call.

#[cfg(feature = "http")]
pub use crate::integrations::http::check::FailedReply;
pub use crate::rules::client::ReqwestFailure;
pub use crate::rules::database::diesel::{DieselRefusal, WithoutSqlstate, bad_connection};
pub use crate::rules::database::refusal::Refusal;
pub use crate::rules::database::rusqlite::sqlite_failure;
pub use crate::rules::database::sqlx::{HintAndPosition, SqlxRefusal, without_postgres};
pub use crate::rules::hidden_reqwest::reqwest_inside;
pub use crate::rules::validation::garde::garde_report;
pub use crate::rules::validation::names::rename_all;
pub use crate::rules::validation::validator::{Check, Entries, Entry, validation_errors};
#[cfg(feature = "catalog")]
pub use {
    crate::catalog::responses::{Response, any_response, problem_schema, responses},
    serde_json::from_value,
};

use crate::Error;
use crate::rules::database::{Failure, answer};

/// What a database rule answers for a failure that the server gave no code for.
#[must_use]
pub fn without_codes(failure: Failure) -> Option<Error> {
    Some(answer(failure, None, None))
}
