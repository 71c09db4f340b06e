//! Logs an error as one `tracing` event. Needs the `tracing` feature.
//!
//! With the feature on, every error that becomes an HTTP response or a gRPC status is logged once,
//! with no code of yours. Call [`log`] for errors that end elsewhere.

use crate::account::Account;
use crate::account::gather::{self, Limits};
use crate::escape::escape;
use crate::json::JsonMap;
use crate::{Error, Problem};
use serde::Serialize;
use std::cell::LazyCell;
use std::string::{String, ToString};
use tracing::Level;

/// Emits one event, with the target `apperr`, that holds all that is known about `error`.
///
/// The level is `ERROR` for bugs and 5xx, `WARN` for 401, 403 and 429, and `INFO` otherwise. The
/// event's message is the error's. Its fields are `name`, `code`, `status`, `operational` and
/// `retryable`, and, where there are any, `location`, `help`, `request_id` and `stack`. `contexts`,
/// `causes`, `fields`, `field_errors`, `members`, `omitted` and `dropped_headers` are JSON text.
///
/// ```
/// let error = apperr::err!("the queue is gone").context("draining the outbox");
/// apperr::tracing::log(&error);
/// ```
pub fn log(error: &Error) {
    emit(error, Problem::from(error).status(), None, &[]);
}

/// `status` is what the client was told, which is 502 for an upstream's error that nobody handled.
pub(super) fn emit(
    error: &Error,
    status: u16,
    request_id: Option<&str>,
    dropped_headers: &[&(String, String)],
) {
    // Lazy, so that nothing is gathered or resolved for an event that no subscriber wants.
    let account = LazyCell::new(|| gather::account(&error.0, Limits::READABLE));
    let is_operational = error.is_operational();

    // A level has to be a constant of its call site.
    macro_rules! event {
        ($level:expr) => {
            tracing::event!(
                target: "apperr",
                $level,
                name = error.name(),
                code = error.code(),
                status,
                operational = is_operational,
                retryable = error.is_retryable(),
                location = account.location.as_ref().map(|at| at.location().to_string()),
                help = error.help(),
                request_id,
                contexts = json(&account.contexts),
                causes = json(&account.causes),
                fields = json(&fields(&account)),
                field_errors = json(&account.field_errors),
                members = json(&account.members),
                omitted = json(&account.omitted),
                dropped_headers = json(&dropped_headers),
                stack = account.stack.as_ref().map(|stack| stack.lines().join("\n")),
                "{}",
                escape(&account.message),
            )
        };
    }
    match status {
        _ if status >= 500 || !is_operational => event!(Level::ERROR),
        401 | 403 | 429 => event!(Level::WARN),
        _ => event!(Level::INFO),
    }
}

fn fields(account: &Account) -> JsonMap {
    account.log_fields.clone().into_iter().chain(account.fields.clone()).collect()
}

/// `None` where there is nothing to say.
fn json<T: Serialize + Default + PartialEq>(value: &T) -> Option<String> {
    (*value != T::default()).then(|| serde_json::to_string(value).ok())?
}
