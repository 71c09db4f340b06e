//! What an error from another process keeps of the problem that came with it.

use super::identity::Identity;
use super::problem::{ESSENTIAL, Problem};
use crate::account::contents;
use crate::error::Error;
use crate::named::description::Description;
use crate::util::json::{self, JsonMap};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::num::NonZeroU8;

pub(super) struct Origin {
    pub(super) problem: Problem,
    /// The error's settings on arrival. Its problem's differ if it was opaque.
    pub(super) status: u16,
    pub(super) retryable: bool,
    /// True if this is what another party answered, false if it is what we would have.
    pub(super) is_reply: bool,
}

impl Origin {
    pub(super) fn of(description: &Description) -> Option<&Self> {
        description.identity()?.origin.downcast_ref()
    }

    /// The problem as we pass it on. A reply is made to fit the schema that our clients were given:
    /// what it lacks is filled in, and a member of the wrong type moves under `upstream`.
    pub(super) fn relayed(&self) -> Problem {
        let problem = self.problem.clone();
        if !self.is_reply {
            return problem;
        }
        let (Identity { name, code, lineage }, errors) =
            (Identity::of(&problem), problem.field_errors());
        problem.edited(|members| {
            let misfits: JsonMap =
                members.clone().into_iter().filter(|(name, it)| !fits(name, it)).collect();
            members.retain(|name, _| !misfits.contains_key(name));
            let defaults = [
                ("type", json!("about:blank")),
                ("name", name.into()),
                ("code", code.into()),
                ("lineage", lineage.into()),
                ("retryable", self.retryable.into()),
            ];
            let errors = (!errors.is_empty()).then(|| ("errors", json!(errors)));
            let misfits = (!misfits.is_empty()).then(|| ("upstream", misfits.into()));
            for (name, value) in defaults.into_iter().chain(errors).chain(misfits) {
                members.entry(name).or_insert(value);
            }
        })
    }

    /// The problem as we pass it on, but for what a transparent wrapper has since set.
    pub(super) fn problem_for(&self, description: &Description) -> Problem {
        let (mut problem, settings) = (self.relayed(), description.settings());
        if settings.status != self.status {
            problem = problem.with_status(settings.status);
            problem.envelope_mut().grpc_code = None;
        }
        let envelope = problem.envelope_mut();
        envelope.grpc_code = settings.grpc_code.map(NonZeroU8::get).or(envelope.grpc_code);
        envelope.grpc_info.take_if(|_| description.details.coded_by.is_some());
        if settings.retryable != self.retryable {
            problem = problem.with("retryable", settings.retryable);
        }
        if let Some(&text) = settings.public {
            problem = problem.with("detail", text);
            problem.envelope_mut().is_detail_public = true;
        }
        description
            .details
            .coded_by
            .into_iter()
            .fold(problem, |problem, class| problem.with("code", class.code()))
    }

    /// Whether it may be shown as `description` has it. A wrapper can't unmask a record, and masks
    /// one by making it a 5xx, as it would the original.
    pub(super) fn is_shown_as(&self, description: &Description) -> bool {
        let settings = description.settings();
        let is_made_ours = settings.status >= 500 && self.status < 500 && !settings.sets_public;
        !settings.private && (self.is_reply || !(self.problem.is_opaque() || is_made_ours))
    }
}

/// Whether `value` has the type that `catalog::openapi` gives the member `name`.
fn fits(name: &str, value: &Value) -> bool {
    let is_list_of =
        |fits: fn(&Value) -> bool| value.as_array().is_some_and(|it| it.iter().all(fits));
    match name {
        "type" | "title" | "detail" | "name" | "code" | "request_id" => value.is_string(),
        "status" => matches!(value.as_u64(), Some(400..=599)),
        "retryable" | "truncated" => value.is_boolean(),
        "fields" => value.is_object(),
        "lineage" => is_list_of(Value::is_string),
        "errors" => is_list_of(|entry| {
            let has = |name: &str| entry.get(name).is_some();
            let is_a_problem = |it: &JsonMap| it.iter().all(|(name, value)| fits(name, value));
            (entry["field"].is_string()
                && entry["message"].is_string()
                && entry.get("code").is_none_or(Value::is_string))
                || (ESSENTIAL.iter().copied().all(has)
                    && entry.as_object().is_some_and(is_a_problem))
        }),
        _ => true,
    }
}

impl Error {
    /// Marks what this error says as ours to relay.
    ///
    /// Without this, another service's reply that reaches our own boundary answers 502, so that an
    /// upstream's 401 can't log our user out. With it, the client gets the upstream's status and
    /// problem, unknown members included, and the headers that its status needs, such as `Allow`. A
    /// reply that was no failure, such as a 200 or a 302, is never relayed.
    ///
    /// It also lets a client read the message and the fields of a class that lies under a foreign
    /// error. It never shows a bug, a `private` class or an opaque 5xx.
    ///
    /// ```
    /// use apperr::Problem;
    ///
    /// let reply = serde_json::from_str::<Problem>(r#"{ "status": 404 }"#).unwrap().into_error();
    /// assert_eq!(Problem::from(&reply).status(), 502);
    /// assert_eq!(Problem::from(&reply.forward()).status(), 404);
    /// ```
    #[must_use]
    pub fn forward(mut self) -> Self {
        let origin = Origin::of(self.description());
        if !origin.is_some_and(|origin| origin.problem.envelope().is_withheld) {
            self.carrier.description_mut().forward();
        }
        self
    }

    /// The problem that another service answered, if this error is its reply.
    ///
    /// ```
    /// let problem: apperr::Problem = serde_json::from_str(r#"{ "status": 402, "balance": 30 }"#).unwrap();
    /// assert_eq!(problem.into_error().remote().unwrap().member("balance"), Some(30));
    /// assert!(apperr::err!("a bug of our own").remote().is_none());
    /// ```
    #[must_use]
    pub fn remote(&self) -> Option<&Problem> {
        Origin::of(self.description())
            .filter(|origin| origin.is_reply)
            .map(|origin| &origin.problem)
    }

    /// One of the error's `public` fields, or `None` if it is missing or not a `T`. It works on an
    /// error from another process, where there is no value to downcast to.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::InvalidParameterError::many(["from", "to"]));
    /// assert_eq!(error.field::<Vec<String>>("parameters").unwrap(), ["from", "to"]);
    /// ```
    #[must_use]
    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let fields = contents::fields(self.carrier.found()).public;
        json::read_as(&json!(fields.iter().find(|(known, _)| known == name)?.1))
    }
}
