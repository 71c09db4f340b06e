//! The whole of an error, for logs and trusted queues.

use super::disclosure::disclose;
use super::envelope::Envelope;
use super::limits::{MAX_DEPTH, MAX_LEN, unknown_version};
use super::problem::Problem;
use super::received::Received;
use super::remote::Origin;
use crate::account::contents::Lists;
use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::account::{Account, Classed, Place, is_default};
use crate::backtrace::Backtrace;
use crate::backtrace::stack::Stack;
use crate::class::Class;
use crate::class::settings::Settings;
use crate::classes::{InternalError, status};
use crate::error::Error;
use crate::error::chain::Masker;
use crate::error::shared::SharedError;
use crate::mask;
use crate::named::description::{Description, Details, NamedBy, RESTORED, Remote, Route};
use crate::named::discovery::probe;
use crate::named::part::Found;
use crate::tools::annotation::Line;
use crate::util::json::{self, JsonMap};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use std::boxed::Box;
use std::error::Error as StdError;
use std::format;
use std::num::NonZeroU8;
use std::string::String;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

const VERSION: u64 = 1;

/// The whole of an error, to store or to send to a party that you trust.
///
/// It holds the class, message, fields, context, causes, members, hints, labels, locations and stack, but no source text. **Never send
/// one to a client**: that is what a [`Problem`] is for. As JSON it is at most 1 MiB; a larger
/// error is cut, and says so.
///
/// ```
/// use apperr::{Error, ItemNotFoundError, NotFoundError, Record};
///
/// let error = Error::from(ItemNotFoundError::new(7, "user")).context("sending the invoice");
/// let json = serde_json::to_string(&Record::from(&error)).unwrap();
///
/// let restored = serde_json::from_str::<Record>(&json).unwrap().into_error();
/// assert!(restored.is::<NotFoundError>());
/// assert_eq!(format!("{restored:?}"), format!("{error:?}"));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Record {
    version: u64,
    #[serde(flatten)]
    account: Account,
    /// What a client would have seen, or what an upstream answered. The process that restores the
    /// error may not have the classes that it would take to work that out again.
    problem: Problem,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reply: bool,
    #[serde(skip_serializing_if = "is_default")]
    envelope: Envelope,
}

impl From<&Error> for Record {
    fn from(error: &Error) -> Self {
        Self::of(&error.carrier, error.carrier.found(), error.description())
    }
}

impl Record {
    pub(super) fn of(
        error: &(dyn StdError + 'static),
        parts: Option<Found<'_, '_>>,
        description: &Description,
    ) -> Self {
        let (disclosed, settings) = (disclose(parts, description), description.settings());
        // A reply is only kept where restoring it would show a client no more than the error does.
        let is_untouched =
            description.is_upstream() && !settings.private && settings.public.is_none();
        let reply = Origin::of(description)
            .filter(|origin| origin.is_reply && (is_untouched || origin.relayed() == disclosed));
        let problem = reply.map_or(disclosed, |origin| origin.problem.clone());
        let problem = without_secrets(problem, error).fitted_to(MAX_LEN / 2, MAX_DEPTH - 1);
        let envelope = Envelope { retry_after: None, ..problem.envelope().clone() };
        let room = MAX_LEN.saturating_sub(json::len(&problem) + json::len(&envelope) + 64);

        let mut limits =
            Limits { text: 64 * 1024, list: 2000, entries: 4000, stacks: 16, ..Limits::READABLE };
        let mut account = gather::account(error, Scope::Everything, limits);
        while json::len(&account) > room && limits.entries > 0 {
            limits = limits.halved();
            account = gather::account(error, Scope::Everything, limits);
        }
        Self { version: VERSION, account, problem, reply: reply.is_some(), envelope }
    }
}

/// A client may be shown what it sent itself, but a record is kept, and read by others.
fn without_secrets(mut problem: Problem, error: &(dyn StdError + 'static)) -> Problem {
    for (_, value) in &mut problem.envelope_mut().headers {
        *value = mask::masked(std::mem::take(value).into()).into_owned();
    }
    problem.edited(|members| {
        if let Some(Value::String(detail)) = members.get_mut("detail") {
            *detail = Masker::default().text_of(&probe(error), std::mem::take(detail));
        }
        members.values_mut().for_each(mask::mask_json);
    })
}

impl From<&SharedError> for Record {
    fn from(error: &SharedError) -> Self {
        Self::from(&**error)
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::read(JsonMap::deserialize(deserializer)?)
            .map_err(|why| D::Error::custom(format!("this error record {why}")))
    }
}

impl Record {
    /// The error again. It has the original's class, settings, fields, report and problem.
    ///
    /// It matches classes by id, so it has no value of the original's type to downcast to.
    #[must_use]
    pub fn into_error(self) -> Error {
        let Self { account, mut problem, reply: is_reply, envelope, .. } = self;
        let class = account.class.as_ref();
        let retry_after =
            class.and_then(|it| it.retry_after).filter(|_| is_reply || !problem.is_opaque());
        *problem.envelope_mut() = Envelope { retry_after, ..envelope };
        let (status, retryable) = class.map_or((500, false), |it| (it.status, it.retryable));
        restore(account, Some(Origin { problem, status, retryable, is_reply }))
    }

    /// Checks the version first, since the other members of a newer one could mean anything.
    fn read(mut members: JsonMap) -> Result<Self, String> {
        match members.remove("version").as_ref().and_then(Value::as_u64) {
            Some(VERSION) => {}
            other => return Err(unknown_version(other, VERSION)),
        }
        let reply = members.remove("reply") == Some(true.into());
        let Some(Value::Object(problem)) = members.remove("problem") else {
            return Err("has no `problem` object".into());
        };
        let envelope =
            members.remove("envelope").map_or(Ok(Envelope::default()), Envelope::deserialize);
        let envelope = envelope.map_err(|error| format!("is malformed: {error}"))?;
        let members = Value::Object(members);
        let account =
            Account::deserialize(&members).map_err(|error| format!("is malformed: {error}"))?;
        check_classes(&members, true)?;
        Ok(Self { version: VERSION, account, problem: Problem::new(problem), reply, envelope })
    }
}

/// A flattened `Option` turns a malformed class into none, which must not pass silently.
fn check_classes(account: &Value, is_required: bool) -> Result<(), String> {
    if is_required || account.get("name").is_some() {
        let class =
            Classed::deserialize(account).map_err(|error| format!("is malformed: {error}"))?;
        if !status::is_error(class.status) {
            return Err(format!("has the status {}, which is not from 400 to 599", class.status));
        }
    }
    let list = |name: &str| account.get(name).and_then(Value::as_array).into_iter().flatten();
    list("causes").try_for_each(|cause| check_classes(cause, false))?;
    list("members").try_for_each(|member| check_classes(member, true))
}

fn restore(mut account: Account, origin: Option<Origin>) -> Error {
    let causes = std::mem::take(&mut account.causes).into_iter().rev();
    let cause = causes.fold(None, |cause, link| Some(restore_link(link, None, cause)));
    restore_link(account, origin, cause)
}

fn restore_link(account: Account, origin: Option<Origin>, cause: Option<Error>) -> Error {
    let at = |place: Option<Place>| {
        place.map_or_else(Backtrace::unknown, |it| Backtrace::at(it.location()))
    };
    let timestamp = account.timestamp.and_then(|since| UNIX_EPOCH.checked_add(since));
    let stack = account.stack.map(|resolved| Stack::received(resolved.into_owned(), timestamp));
    let backtrace = at(account.location).with_stack(stack);

    let error = match account.class {
        None => {
            let mut error = Error::unnamed(account.message);
            error.carrier.set_backtrace(backtrace);
            error
        }
        Some(class) => {
            let received = Received {
                fields: account.fields,
                log_fields: account.log_fields,
                lists: Lists {
                    members: account.members.into_iter().map(|it| restore(it, None)).collect(),
                    field_errors: account.field_errors,
                    omitted: account.omitted,
                },
                ..Received::new(describe(class, origin), backtrace, account.message)
            };
            received.into_error()
        }
    };
    let mut error = error.with_any_cause(cause);
    let labels = account.labels.into_iter().map(|label| Line { text: label.line, is_label: true });
    let hints = account.hints.into_iter().map(|text| Line { text, is_label: false });
    for line in labels.chain(hints) {
        error.carrier.annotations_mut().list.push(Arc::new(line));
    }
    let contexts = account.contexts.into_iter();
    contexts.fold(error, |error, note| error.context_at(note.message, at(note.location)))
}

/// A cause or a member has no `origin`, so no client is ever shown more of it than a bare 500.
fn describe(class: Classed, origin: Option<Origin>) -> Description {
    let Classed { name, code, lineage, help, status, operational, retryable, .. } = class;
    let (exit_code, private) = (class.exit_code.map_or(1, NonZeroU8::get), origin.is_none());
    let settings =
        Settings { status, exit_code, operational, retryable, private, ..Settings::ROOT };
    // A reply that was recorded as not upstream had been forwarded.
    let is_forwarded = !class.upstream && origin.as_ref().is_some_and(|origin| origin.is_reply);
    // A record doesn't say how an `InternalError` came about.
    let is_presumed_a_bug =
        lineage.first().is_some_and(|id| id == Class::of::<InternalError>().id());
    let lineage = lineage.into_iter().map(String::from).collect();
    let origin: Box<dyn std::any::Any + Send + Sync> = match origin {
        Some(origin) => Box::new(origin),
        None => Box::new(()),
    };
    let mut details = Details {
        settings: Some(settings),
        retry_after: class.retry_after,
        named_by: if class.upstream { NamedBy::Upstream } else { NamedBy::Remote },
        remote: Some(Remote { name: name.into(), code: code.into(), help, lineage, origin }.into()),
        is_presumed_a_bug,
        ..Details::plain()
    };
    if is_forwarded {
        details.message.route = Route::Forwarded;
    }
    Description::received(&RESTORED, details)
}
