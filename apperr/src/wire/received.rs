//! An error that was described to us, and not raised by a type in this program.
//!
//! It matches classes by id, but it is never one of their types: an id from outside permits no cast.

use super::problem::Problem;
use crate::account::gather::Lists;
use crate::backtrace::Backtrace;
use crate::backtrace::policy::{Pause, Paused};
use crate::builtin::HttpError;
use crate::class::discovery::{Caster, announce};
use crate::class::facts::Facts;
use crate::class::fields::{Fields, Value};
use crate::class::instance::{Instance, Kind, Parts};
use crate::class::layers;
use crate::error::Error;
use crate::json::{self, JsonMap};
use serde::de::DeserializeOwned;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

pub(crate) struct Received {
    pub(super) facts: Facts,
    pub(super) message: String,
    pub(super) fields: JsonMap,
    pub(super) log_fields: JsonMap,
    pub(super) lists: Lists,
    /// The exchange that brought a reply.
    pub(super) http: Option<HttpError>,
}

/// The problem that came with a foreign error.
pub(super) struct Origin {
    pub(super) problem: Problem,
    /// The error's status on arrival. Its problem's differs if it was masked.
    pub(super) status: u16,
    /// True if this is what another party answered, false if it is what we would have.
    pub(super) is_reply: bool,
}

impl Origin {
    pub(super) fn of(facts: &Facts) -> Option<&Self> {
        facts.foreign.as_ref()?.origin.downcast_ref()
    }

    /// The problem as it came, but for what a transparent wrapper has since set.
    pub(super) fn problem_for(&self, facts: &Facts) -> Problem {
        let mut problem = self.problem.clone();
        if facts.settings.status != self.status {
            problem = problem.with_status(facts.settings.status);
        }
        for (name, value) in [("detail", facts.settings.public), ("code", facts.code)] {
            if let Some(value) = value {
                problem = problem.with(name, value);
            }
        }
        problem
    }
}

impl Received {
    pub(crate) fn new(facts: Facts, message: String) -> Self {
        let (fields, log_fields, lists) = Default::default();
        Self { facts, message, fields, log_fields, lists, http: None }
    }
}

/// Raises `error` as if at `backtrace`, because no line here is where it came from.
pub(crate) fn raise_at(
    error: impl StdError + Send + Sync + 'static,
    backtrace: Backtrace,
) -> Error {
    let _pause = Pause::new(Paused::Everything);
    let mut error = Error::from(error);
    error.0.header_mut().backtrace = backtrace;
    error
}

impl Error {
    /// Marks another service's reply as ours to relay. Needs the `serde` feature.
    ///
    /// Without this, a reply that reaches our own boundary answers 502, so that an upstream's 401
    /// can't log our user out. With it, the client gets the upstream's status and problem, unknown
    /// members included. It does nothing to other errors.
    #[must_use]
    pub fn forward(mut self) -> Self {
        self.0.header_mut().is_forwarded = true;
        self
    }

    /// The problem that another service answered, if this error is its reply. Needs the `serde`
    /// feature.
    #[must_use]
    pub fn remote(&self) -> Option<&Problem> {
        let origin: &Origin = self.0.foreign()?.origin.downcast_ref()?;
        origin.is_reply.then_some(&origin.problem)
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
        T::deserialize(json::of_fields(layers::fields(&self.0).public).remove(name)?).ok()
    }
}

impl Instance for Received {
    fn __parts<'v>(&self) -> Parts<'_, 'v> {
        let parts = Parts { kind: Kind::Received(&self.facts), ..Parts::new(self.facts.class) };
        let parts = parts.value(&self.lists);
        match &self.http {
            Some(http) => parts.base(http),
            None => parts,
        }
    }

    fn __fields(&self, fields: &mut Fields) {
        for (from, to) in [(&self.fields, &mut fields.public), (&self.log_fields, &mut fields.log)]
        {
            to.extend(from.iter().map(|(name, it)| (name.clone().into(), Value::Json(it.clone()))));
        }
    }

    fn __caster(&self) -> Caster {
        Caster::of::<Self>()
    }
}

impl StdError for Received {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce(self);
        self.http.as_ref()?.source()
    }
}

impl fmt::Display for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.facts.name(self.facts.foreign.as_deref());
        f.debug_tuple("Received").field(&name).field(&self.message).finish()
    }
}
