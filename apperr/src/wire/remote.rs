//! What an error from another process keeps of the problem that came with it.

use super::disclosure::is_masked;
use super::problem::Problem;
use crate::error::Error;
use crate::json;
use crate::named::description::{Description, Remote};
use crate::named::fields::Fields;
use crate::named::visitor::Visitor;
use serde::de::DeserializeOwned;
use std::sync::Arc;

pub(super) struct Origin {
    pub(super) problem: Problem,
    /// The error's settings on arrival. Its problem's differ if it was masked.
    pub(super) status: u16,
    pub(super) retryable: bool,
    /// True if this is what another party answered, false if it is what we would have.
    pub(super) is_reply: bool,
}

impl Origin {
    pub(super) fn of(description: &Description) -> Option<&Self> {
        description.identity()?.origin.downcast_ref()
    }

    /// The problem as it came, but for what a transparent wrapper has since set.
    pub(super) fn problem_for(&self, description: &Description) -> Problem {
        let (mut problem, settings) = (self.problem.clone(), &description.settings);
        if settings.status != self.status {
            problem = problem.with_status(settings.status);
        }
        if settings.retryable != self.retryable {
            problem = problem.with("retryable", settings.retryable);
        }
        if let Some(&text) = settings.public {
            problem = problem.with("detail", text);
            problem.envelope_mut().is_detail_public = true;
        }
        description
            .coded_by
            .into_iter()
            .fold(problem, |problem, class| problem.with("code", class.code()))
    }

    /// Whether it may be shown as `description` has it. A wrapper can't unmask a record, and masks
    /// one by making it a 5xx, as it would the original.
    pub(super) fn is_shown_as(&self, description: &Description) -> bool {
        let settings = &description.settings;
        let is_made_ours = settings.status >= 500 && self.status < 500 && !description.sets_public;
        !settings.private && (self.is_reply || !(is_masked(&self.problem) || is_made_ours))
    }
}

impl Description {
    /// An error that `remote` names.
    pub(super) fn remote(remote: Remote) -> Self {
        Self {
            remote: Some(Arc::new(remote)),
            is_remote: true,
            is_classed: true,
            ..Self::unclassed()
        }
    }
}

impl Error {
    /// Marks what this error says as ours to relay. Needs the `serde` feature.
    ///
    /// Without this, another service's reply that reaches our own boundary answers 502, so that an
    /// upstream's 401 can't log our user out. With it, the client gets the upstream's status and
    /// problem, unknown members included.
    ///
    /// It also lets a client read the message and the fields of a class that lies under a foreign
    /// error. It never shows a bug, a `private` class or a masked 5xx.
    #[must_use]
    pub fn forward(mut self) -> Self {
        let description = &mut self.0.0.description;
        (description.is_upstream, description.words.are_forwarded) = (false, true);
        self
    }

    /// The problem that another service answered, if this error is its reply. Needs the `serde`
    /// feature.
    #[must_use]
    pub fn remote(&self) -> Option<&Problem> {
        Origin::of(self.description())
            .filter(|origin| origin.is_reply)
            .map(|origin| &origin.problem)
    }

    /// One of the error's `public` fields, or `None` if it is missing or not a `T`. It works on an
    /// error from another process, where there is no value to downcast to. Needs the `serde` feature.
    ///
    /// ```
    /// let error = apperr::Error::from(apperr::InvalidParameterError::many(["from", "to"]));
    /// assert_eq!(error.field::<Vec<String>>("parameters").unwrap(), ["from", "to"]);
    /// ```
    #[must_use]
    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let fields = json::of_fields(Fields::default().walk(&self.0).public);
        json::read_as(&fields.iter().find(|(known, _)| known == name)?.1)
    }
}
