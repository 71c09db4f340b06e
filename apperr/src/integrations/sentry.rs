//! An error as a Sentry event. Needs the `sentry` feature.

use super::severity::Severity;
use crate::account::Account;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::{Error, Frame, Problem};
use sentry_types::protocol::v7::{self, Event, Exception, Level, Stacktrace};
use serde_json::json;
use std::string::{String, ToString};
use std::vec::Vec;

/// Sentry's limit on the value of a tag, in characters.
const MAX_TAG_LEN: usize = 200;

/// The event for `sentry::capture_event`.
///
/// The error and each cause is an exception, whose type is the name of its class. The error's own has
/// the frames of the stack. The tags are `code`, `status` and `lineage`. Contexts, fields, field errors
/// and members are extra data. The level is as for a log event.
///
/// ```
/// let event = apperr::sentry::event(&apperr::DatabaseError::new().into());
/// assert_eq!(event.exception[0].ty, "DatabaseError");
/// assert_eq!(event.tags["code"], "DATABASE_ERROR");
/// ```
#[must_use]
pub fn event(error: &Error) -> Event<'static> {
    let account = gather::account(&error.carrier, Scope::Everything, Limits::READABLE);
    // Sentry lists exceptions and frames from the oldest to the newest.
    let exceptions: Vec<Exception> =
        account.causes.iter().rev().chain([&account]).map(exception).collect();
    let status = Problem::from(error).status();
    let level = match Severity::of(error, status) {
        Severity::Error => Level::Error,
        Severity::Warning => Level::Warning,
        Severity::Info => Level::Info,
    };

    let lineage = account.class.as_ref().map(|class| class.lineage.join(",")).unwrap_or_default();
    let tag = |(name, value): (&str, String)| {
        (name.into(), crate::escape::escape(&value).chars().take(MAX_TAG_LEN).collect())
    };
    let tags =
        [("code", error.code().into()), ("status", status.to_string()), ("lineage", lineage)];
    let mut extra = json!(account).as_object_mut().map(std::mem::take).unwrap_or_default();
    extra.retain(|name, _| {
        let kept = [
            "contexts",
            "field_errors",
            "fields",
            "help",
            "location",
            "log_fields",
            "members",
            "omitted",
        ];
        kept.contains(&name.as_str())
    });
    Event {
        exception: exceptions.into(),
        level,
        tags: tags.into_iter().map(tag).collect(),
        extra: extra.into_iter().collect(),
        ..Event::default()
    }
}

fn exception(account: &Account) -> Exception {
    let frames = account.stack.iter().flat_map(|stack| stack.frames.iter().rev().map(frame));
    // Without a stack, the line that raised it still tells one error from another.
    let line = account.location.iter().filter(|_| account.stack.is_none()).map(|at| v7::Frame {
        filename: Some(at.file.to_string()),
        lineno: Some(at.line.into()),
        ..v7::Frame::default()
    });
    let frames: Vec<v7::Frame> = frames.chain(line).collect();
    Exception {
        ty: account.class.as_ref().map_or("Error", |class| &class.name).into(),
        value: Some(account.message.clone()),
        stacktrace: (!frames.is_empty()).then(|| Stacktrace { frames, ..Stacktrace::default() }),
        ..Exception::default()
    }
}

fn frame(frame: &Frame) -> v7::Frame {
    v7::Frame {
        function: Some(frame.to_string()),
        filename: frame.file().map(String::from),
        lineno: frame.line().map(u64::from),
        package: frame.module_offset().map(|(module, _)| module.into()),
        ..v7::Frame::default()
    }
}
