//! Turns another party's answer into an error.

use super::dialects::{self, Gist};
use super::envelope::Envelope;
use super::identity::Identity;
use super::problem::Problem;
use super::received::Received;
use super::remote::Origin;
use crate::account::contents::Lists;
use crate::backtrace::Backtrace;
use crate::class::Class;
use crate::class::settings::Settings;
use crate::classes::{HttpError, status};
use crate::error::Error;
use crate::named::description::{BAD_GATEWAY, Description, Details, NamedBy, Remote};
use crate::text;
use crate::util::json::JsonMap;
use serde_json::Value;
use std::boxed::Box;
use std::format;
use std::string::String;
use std::time::Duration;

/// What a service is called where its name is not known.
pub(crate) const UPSTREAM: &str = "the upstream service";

/// How much is quoted of a body that was not understood.
pub(crate) const QUOTE_LEN: usize = 400;

/// A longer wait could overflow the `Instant` that a retry loop adds it to.
const MAX_WAIT: Duration = Duration::from_secs(u32::MAX as u64);

impl Problem {
    /// The error that this problem describes, as if a service had just answered with it. Use this
    /// where a problem arrives by other means than an HTTP response.
    ///
    /// ```
    /// let problem: apperr::Problem = serde_json::from_str(r#"{ "status": 404 }"#).unwrap();
    /// assert!(problem.into_error().is::<apperr::NotFoundError>());
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn into_error(self) -> Error {
        let (status, envelope) = (self.status(), self.envelope().clone());
        let members = self.to_json();
        Error::from(Reply { service: UPSTREAM, status, members, envelope, note: None }.receive())
    }
}

/// What another party answered.
pub(crate) struct Reply<'a> {
    pub(crate) service: &'a str,
    pub(crate) status: u16,
    pub(crate) members: JsonMap,
    pub(crate) envelope: Envelope,
    /// What was amiss with the body.
    pub(crate) note: Option<String>,
}

impl Reply<'_> {
    #[track_caller]
    pub(crate) fn receive(self) -> Received {
        let gist = Gist::of(&self.members, self.status);
        let note = self.note.or_else(|| left_over(&self.members, &gist));
        let mut problem = Problem::new(self.members);

        let is_a_failure = status::is_error(self.status);
        let status = if is_a_failure { self.status } else { BAD_GATEWAY };
        let retry_after = self.envelope.retry_after.or(gist.wait).map(|wait| wait.min(MAX_WAIT));
        *problem.envelope_mut() =
            Envelope { retry_after, is_withheld: !is_a_failure, ..self.envelope };
        let retryable = problem.member("retryable");
        let retryable =
            retryable.unwrap_or(retry_after.is_some() || status::is_retryable(self.status));

        // The stack is taken when the whole reply is raised, if its own status calls for one.
        let mut http = HttpError::build(&self.service, self.status, Backtrace::here());
        if let Some(note) = note {
            http = http.with_cause(note);
        }
        let message = match gist.reasons.as_slice() {
            [] => text::of(&http),
            reasons => text::of(&reasons.join("; ")),
        };
        let fields = problem.member("fields").unwrap_or_default();

        let problem = problem.with_status(status);
        let Identity { name, code, lineage } = Identity::of(&problem);
        let origin = Box::new(Origin { problem, status, retryable, is_reply: true });
        let details = Details {
            settings: Some(Settings { status, retryable, ..Settings::ROOT }),
            retry_after,
            named_by: NamedBy::Upstream,
            remote: Some(Remote { name, code, help: None, lineage, origin }.into()),
            ..Details::plain()
        };
        let description = Description::received(Class::of::<HttpError>(), details);
        let received = Received::new(description, Backtrace::here(), message);
        let lists = Lists { field_errors: gist.field_errors, ..Lists::default() };
        Received { fields, lists, http: Some(http), ..received }
    }
}

/// What a report would miss of the body, if it had only the reasons and the field errors.
fn left_over(members: &JsonMap, gist: &Gist) -> Option<String> {
    let says_nothing = |(name, value): (&String, &Value)| match name.as_str() {
        "type" => value == "about:blank",
        "title" | "instance" => value.is_string(),
        "status" => value.is_number(),
        "retryable" => value.is_boolean(),
        _ => false,
    };
    let is_understood = !(gist.reasons.is_empty() && gist.field_errors.is_empty() || gist.has_more);
    if is_understood || dialects::is_ours(members) || members.iter().all(says_nothing) {
        return gist
            .code
            .as_ref()
            .map(|code| format!("its code is {}", text::at_most(code, QUOTE_LEN)));
    }
    let body = Value::from(members.clone());
    Some(format!("its body is {}", text::at_most(&body, QUOTE_LEN)))
}
