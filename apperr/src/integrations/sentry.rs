//! An error as a Sentry event.

use super::severity::Severity;
use crate::account::Account;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::text::escape::escape;
use crate::{Error, Frame, Problem, text};
use sentry_types::protocol::v7::{self, Event, Exception, Level, Stacktrace};
use serde_json::json;
use std::borrow::Cow;
use std::fmt::Display;
use std::string::{String, ToString};
use std::vec::Vec;

/// Sentry's limit on the value of a tag, in characters.
const MAX_TAG_LEN: usize = 200;

/// Sentry refuses an event of over 1 MB. The rest of that is for what its SDK adds, such as breadcrumbs.
const MAX_EVENT_LEN: usize = 512 * 1024;

/// A name or a file that came from another process can be of any length.
const MAX_NAME_LEN: usize = 1024;

/// The event for `sentry::capture_event`.
///
/// The error and each cause is an exception, whose type is the name of its class. The error's own has
/// the frames of the stack. The tags are `code`, `status` and `lineage`. Contexts, fields, field errors
/// and members are extra data. The level is as for a log event.
///
/// Its fingerprint adds the code to Sentry's own grouping, and the line that raised the error if there
/// is no stack. A large error is cut to fit Sentry's limit.
///
/// ```
/// let event = apperr::sentry::event(&apperr::DatabaseError::new().into());
/// assert_eq!(event.exception[0].ty, "DatabaseError");
/// assert_eq!(event.tags["code"], "DATABASE_ERROR");
/// ```
#[must_use]
pub fn event(error: &Error) -> Event<'static> {
    let (status, mut limits) = (Problem::from(error).status(), Limits::READABLE);
    loop {
        let mut event = event_within(limits, error, status);
        if crate::util::json::len(&event) <= MAX_EVENT_LEN {
            return event;
        }
        if limits.entries == 0 {
            event.extra.clear();
            return event;
        }
        // The error's own stack is the last thing to go.
        limits = limits.halved();
        limits.stacks = limits.entries.min(1);
    }
}

fn event_within(limits: Limits, error: &Error, status: u16) -> Event<'static> {
    let account = gather::account(&error.carrier, Scope::Everything, limits);
    // Sentry lists exceptions and frames from the oldest to the newest.
    let exceptions: Vec<Exception> =
        account.causes.iter().rev().chain([&account]).map(exception).collect();
    let level = match Severity::of(error, status) {
        Severity::Error => Level::Error,
        Severity::Warning => Level::Warning,
        Severity::Info => Level::Info,
    };

    let lineage = account.class.as_ref().map(|class| class.lineage.join(",")).unwrap_or_default();
    let tag = |(name, value): (&str, String)| {
        (name.into(), escape(&value).chars().take(MAX_TAG_LEN).collect())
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
            "hints",
            "labels",
            "location",
            "log_fields",
            "members",
            "omitted",
        ];
        kept.contains(&name.as_str())
    });
    Event {
        exception: exceptions.into(),
        fingerprint: fingerprint(error, &account).into(),
        level,
        tags: tags.into_iter().map(tag).collect(),
        extra: extra.into_iter().collect(),
        ..Event::default()
    }
}

/// Sentry groups by the names of files and functions, and not by lines. Without a stack, that would merge
/// all errors of one class in one file.
fn fingerprint(error: &Error, account: &Account) -> Vec<Cow<'static, str>> {
    let line = account.location.as_ref().filter(|_| account.stack.is_none());
    let own = [Some(name(&error.code())), line.map(|at| name(&at.location()))];
    ["{{ default }}".into()].into_iter().chain(own.into_iter().flatten().map(Cow::Owned)).collect()
}

fn name(name: &dyn Display) -> String {
    text::at_most(name, MAX_NAME_LEN)
}

fn exception(account: &Account) -> Exception {
    let frames = account.stack.iter().flat_map(|stack| stack.frames.iter().rev().map(frame));
    // Without a stack, the line that raised it is the one frame.
    let line = account.location.iter().filter(|_| account.stack.is_none()).map(|at| v7::Frame {
        filename: Some(name(&at.file)),
        lineno: Some(at.line.into()),
        ..v7::Frame::default()
    });
    let frames: Vec<v7::Frame> = frames.chain(line).collect();
    Exception {
        ty: account.class.as_ref().map_or("Error".into(), |class| name(&class.name)),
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
