//! Logs an error as one `tracing` event.
//!
//! With the feature on, every error that becomes an HTTP response or a gRPC status is logged once,
//! with no code of yours. Call [`log`] for errors that end elsewhere.
//!
//! With the `log` feature, the event goes to the `log` crate if the program has set no subscriber.

mod exception;

#[doc(no_inline)]
pub use tracing::Level;

use super::severity::Severity;
use crate::account::Account;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::text::escape::escape;
use crate::{Error, Problem, text};
use exception::Exception;
use serde::Serialize;
use serde_json::Value;
use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::string::String;
use std::vec::Vec;
use tracing::Span;

/// Emits one event, with the target `apperr`, that holds all that is known about `error`.
///
/// Its level is the [default](default_level), and its message is the error's. Its fields are `name`,
/// `error.type`, `code`, `status`, `operational` and `retryable`, and, where there are any, `location`,
/// `help` and `stack`. `labels`, `hints`, `contexts`, `causes`, `fields`, `field_errors`, `members` and `omitted` are JSON text.
///
/// sentry-tracing and tracing-opentelemetry take a bug or a 5xx for an exception.
///
/// ```
/// let error = apperr::err!("the queue is gone").context("draining the outbox");
/// apperr::tracing::log(&error);
/// ```
pub fn log(error: &Error) {
    let status = Problem::from(error).status();
    emit(error, status, default_level(error, status), &RequestFields::default(), Vec::new());
}

/// `ERROR` for bugs and 5xx, `WARN` for 401, 403 and 429, and `INFO` otherwise. `status` is what the client
/// was told. A layer's `log_level` can fall back on this.
///
/// ```
/// use apperr::tracing::{Level, default_level};
///
/// assert_eq!(default_level(&apperr::NotAuthorizedError::new().into(), 403), Level::WARN);
/// ```
#[must_use]
pub fn default_level(error: &Error, status: u16) -> Level {
    match Severity::of(error, status) {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARN,
        Severity::Info => Level::INFO,
    }
}

/// What an event says about the request that failed.
#[derive(Default)]
pub(super) struct RequestFields<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) method: Option<&'a str>,
    pub(super) route: Option<&'a str>,
    pub(super) path: Option<&'a str>,
    pub(super) rpc_method: Option<&'a str>,
}

/// Logs an error that `problem` has answered, at `level` or else at the default.
#[cfg(feature = "http")]
pub(super) fn log_response(
    error: &Error,
    problem: &Problem,
    level: Option<Level>,
    request: &RequestFields<'_>,
) {
    let status = problem.status();
    let unfit = problem.envelope().headers.iter().filter(|it| super::http::as_header(it).is_none());
    let dropped =
        unfit.map(|(name, value)| [name.clone(), crate::mask::masked(value.into()).into()]);
    let level = level.unwrap_or_else(|| default_level(error, status));
    emit(error, status, level, request, dropped.collect());
}

/// `status` is what the client was told, which is 502 for an upstream's error that nobody handled.
fn emit(
    error: &Error,
    status: u16,
    level: Level,
    request: &RequestFields<'_>,
    dropped_headers: Vec<[String; 2]>,
) {
    let is_an_exception = level == Level::ERROR && Severity::of(error, status) == Severity::Error;

    // Lazy, so that nothing is gathered or resolved for an event that no subscriber wants.
    let entry = LazyCell::new(|| EventFields::new(error, is_an_exception));

    // A level and a name have to be constants of their call site.
    macro_rules! event {
        ($level:expr, $name:literal) => {
            tracing::event!(
                name: $name,
                target: "apperr",
                $level,
                message = display(escape(&entry.account.message)),
                name = error.name(),
                "error.type" = error.name(),
                code = error.code(),
                status,
                operational = error.is_operational(),
                retryable = error.is_retryable(),
                location = entry.account.location.as_ref().map(|at| text::of(&at.location())),
                help = entry.account.class.as_ref().and_then(|class| class.help.as_deref()),
                request_id = request.id,
                "http.request.method" = request.method,
                "http.route" = request.route,
                "url.path" = request.path,
                "rpc.method" = request.rpc_method,
                labels = json(&entry.account.labels),
                hints = json(&entry.account.hints),
                contexts = json(&entry.account.contexts),
                causes = json(&entry.account.causes),
                fields = fields(&entry.account),
                field_errors = json(&entry.account.field_errors),
                members = json(&entry.account.members),
                omitted = json(&entry.account.omitted),
                dropped_headers = json(&dropped_headers),
                stack = entry.account.stack.as_ref().map(|stack| stack.text()),
                "exception.type" = entry.is_for_a_span.then(|| error.name()),
                // tracing-subscriber's text formats leave out a field whose name starts with `log.`, so they
                // don't print the message and the causes a second time.
                "log.exception" = entry.exception.as_ref().map(|it| it as &dyn StdError),
            )
        };
    }
    match level {
        Level::ERROR => event!(Level::ERROR, "exception"),
        Level::WARN => event!(Level::WARN, "failure"),
        Level::INFO => event!(Level::INFO, "failure"),
        Level::DEBUG => event!(Level::DEBUG, "failure"),
        _ => event!(Level::TRACE, "failure"),
    }
}

/// The values of an event's fields.
struct EventFields {
    account: Account,
    exception: Option<Exception>,
    /// Whether it is an exception inside a span, which is the only kind that OpenTelemetry exports.
    is_for_a_span: bool,
}

impl EventFields {
    fn new(error: &Error, is_an_exception: bool) -> Self {
        let mut account = gather::account(&error.carrier, Scope::Everything, Limits::READABLE);
        let is_for_a_span = is_an_exception && !Span::current().is_none();
        let exception = is_an_exception.then(|| Exception::new(&account));
        account.leave_out_quoted_causes();
        Self { account, exception, is_for_a_span }
    }
}

/// The `public` and the `log` fields, as one JSON object. Where both have a name, the public one wins.
fn fields(account: &Account) -> Option<String> {
    let mut fields = BTreeMap::<&String, &Value>::new();
    fields.extend(account.log_fields.iter().chain(&account.fields));
    json(&fields)
}

/// `None` where there is nothing to say.
fn json<T: Serialize + Default + PartialEq>(value: &T) -> Option<String> {
    (*value != T::default()).then(|| serde_json::to_string(value).ok())?
}
