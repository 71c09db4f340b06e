//! Logs an error as one `tracing` event. Needs the `tracing` feature.
//!
//! With the feature on, every error that becomes an HTTP response or a gRPC status is logged once,
//! with no code of yours. Call [`log`] for errors that end elsewhere.

mod exception;

use super::severity::Severity;
use crate::account::Account;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::escape::escape;
use crate::{Error, Problem};
use exception::Exception;
use serde::Serialize;
use serde_json::Value;
use std::boxed::Box;
use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::mem;
use std::string::{String, ToString};
use tracing::field::{DisplayValue, display};
use tracing::{Level, Span};

/// Emits one event, with the target `apperr`, that holds all that is known about `error`.
///
/// The level is `ERROR` for bugs and 5xx, `WARN` for 401, 403 and 429, and `INFO` otherwise. The
/// event's message is the error's. Its fields are `name`, `code`, `status`, `operational` and
/// `retryable`, and, where there are any, `location`, `help`, `request_id` and `stack`. `contexts`,
/// `causes`, `fields`, `field_errors`, `members`, `omitted` and `dropped_headers` are JSON text.
///
/// Inside a span it also has `error` and `exception.type`, from which tracing-opentelemetry makes an
/// exception. sentry-tracing makes one of every `ERROR` event.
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
    let severity = Severity::of(error, status);

    // Lazy, so that nothing is gathered or resolved for an event that no subscriber wants.
    let entry = LazyCell::new(|| Entry::new(error, severity));

    // A level has to be a constant of its call site.
    macro_rules! event {
        ($level:expr) => {
            tracing::event!(
                target: "apperr",
                $level,
                // With no span there is no `error` field, and the message itself is the exception.
                message = match &entry.exception {
                    Some(exception) if !entry.is_in_a_span => exception as &dyn tracing::Value,
                    _ => &entry.message,
                },
                name = error.name(),
                code = error.code(),
                status,
                operational = error.is_operational(),
                retryable = error.is_retryable(),
                location = entry.account.location.as_ref().map(|at| at.location().to_string()),
                help = error.help(),
                request_id,
                contexts = json(&entry.account.contexts),
                causes = json(&entry.account.causes),
                fields = fields(&entry.account),
                field_errors = json(&entry.account.field_errors),
                members = json(&entry.account.members),
                omitted = json(&entry.account.omitted),
                dropped_headers = json(&dropped_headers),
                stack = entry.account.stack.as_ref().map(|stack| stack.text()),
                error = entry.exception.as_ref().filter(|_| entry.is_in_a_span),
                "exception.type" = entry.is_in_a_span.then(|| error.name()),
            )
        };
    }
    match severity {
        Severity::Error => event!(Level::ERROR),
        Severity::Warning => event!(Level::WARN),
        Severity::Info => event!(Level::INFO),
    }
}

/// The values of an event's fields.
struct Entry {
    account: Account,
    message: DisplayValue<String>,
    exception: Option<Box<dyn StdError>>,
    is_in_a_span: bool,
}

impl Entry {
    fn new(error: &Error, severity: Severity) -> Self {
        let mut account = gather::account(&error.carrier, Scope::Everything, Limits::READABLE);
        let is_in_a_span = !Span::current().is_none();
        let stack = account.stack.as_ref().filter(|_| is_in_a_span).map(|stack| stack.text());
        let exception = (is_in_a_span || severity == Severity::Error)
            .then(|| Exception::new(error.name(), &account, stack).into());
        let message = display(escape(mem::take(&mut account.message)).into_owned());
        Self { message, account, exception, is_in_a_span }
    }
}

/// The `public` and the `log` fields, as one JSON object. Where both have a name, the public one wins.
fn fields(account: &Account) -> Option<String> {
    let fields: BTreeMap<&String, &Value> =
        account.log_fields.iter().chain(&account.fields).collect();
    json(&fields)
}

/// `None` where there is nothing to say.
fn json<T: Serialize + Default + PartialEq>(value: &T) -> Option<String> {
    (*value != T::default()).then(|| serde_json::to_string(value).ok())?
}
