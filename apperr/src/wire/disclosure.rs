//! Decides what a client may see. HTTP and gRPC both call this, and nothing else reads an error on
//! a client's behalf.

use super::options;
use super::problem::Problem;
use super::remote::Origin;
use super::words::{Budget, Reading};
use crate::builtin::{AggregateError, ExternalServiceError, InternalError, status};
use crate::class::Class;
use crate::error::Error;
use crate::error::shared::SharedError;
use crate::json::JsonMap;
use crate::named::description::{Description, Role};
use crate::named::parts::{ByRef, Instance, Parts};
use crate::named::search::Gap;
use crate::named::visitor::Visitor;
use crate::named::{NamedError, resolve};
use serde_json::Value;
use std::string::ToString;
use std::vec::Vec;

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let problem = disclose(error);
        if options::is_in_development() {
            let report = error.report().to_string();
            return problem.with("debug", report.lines().collect::<Value>()).fitted();
        }
        problem
    }
}

impl From<&SharedError> for Problem {
    fn from(error: &SharedError) -> Self {
        Self::from(&**error)
    }
}

impl<E: NamedError + ?Sized> From<&E> for Problem {
    fn from(error: &E) -> Self {
        problem(&ByRef(error), &resolve::value(error), &mut Budget::new()).fitted()
    }
}

pub(super) fn disclose(error: &Error) -> Problem {
    problem(&error.0, error.description(), &mut Budget::new()).fitted()
}

/// The table "What a client sees" in `docs/services.md`: the first row that applies decides.
pub(super) fn problem(
    error: &dyn Instance,
    description: &Description,
    budget: &mut Budget,
) -> Problem {
    let Description { class, settings, words, .. } = description;
    let status = description.answered_status();

    // 1. A bug.
    if !settings.operational {
        return masked(status);
    }
    // 2. Another party's reply that nobody forwarded.
    if description.is_upstream {
        return as_ancestor(Class::of::<ExternalServiceError>(), description);
    }
    // 3. A forwarded reply, or an error from a record.
    if let Some(origin) = Origin::of(description).filter(|_| !settings.private) {
        return match Reading::of(error, words, &mut Budget::none()) {
            Some(_) => origin.problem_for(description),
            None => without_words(origin.problem_for(description), origin, description),
        };
    }
    // 4. An exposed class.
    if description.is_exposed() && !description.is_remote {
        let mut reading = words
            .are_exposed
            .then(|| Reading::of(error, words, budget))
            .flatten()
            .unwrap_or_default();
        reading.message = words.public.map(|&text| text.into()).or(reading.message);
        return reading.add_to(as_itself(error, description));
    }
    // 5. An aggregate that has a member to show.
    let is_aggregate = *class == Class::of::<AggregateError>() && !settings.private;
    let members = is_aggregate.then(|| Reading::of(error, words, budget)).flatten();
    if let Some(mut reading) = members.filter(|it| it.shows_a_member) {
        reading.message = None;
        return reading.add_to(as_itself(error, description));
    }
    // 6. A class with an exposed ancestor of the same status. 7. Any other.
    let fits = |ancestor: &&Class| {
        ancestor != class && ancestor.status() == status && ancestor.is_exposed()
    };
    let ancestor =
        lineage(error, description).into_iter().find(fits).filter(|_| !description.is_remote);
    ancestor.map_or_else(|| masked(status), |ancestor| as_ancestor(ancestor, description))
}

fn as_itself(error: &dyn Instance, description: &Description) -> Problem {
    described(description.class, &lineage(error, description), description)
        .with("code", description.code(None))
}

fn as_ancestor(class: &'static Class, description: &Description) -> Problem {
    let problem = described(class, &class.lineage().collect::<Vec<_>>(), description);
    match class.attributes.settings.public {
        Some(&text) => problem.with("detail", text),
        None => problem,
    }
}

fn masked(status: u16) -> Problem {
    let mut bug = Description::unclassed();
    bug.settings.status = status.max(500);
    described(bug.class, &[bug.class], &bug).with("type", "about:blank")
}

pub(super) fn is_masked(problem: &Problem) -> bool {
    problem.lineage().next() == Some(Class::of::<InternalError>().id())
}

/// Only a record gets here, as `forward()` lets a reply speak. Its problem is one that we wrote, so
/// the detail of a 5xx is `public` text.
fn without_words(mut problem: Problem, origin: &Origin, description: &Description) -> Problem {
    let is_public =
        description.settings.public.is_some() || (origin.status >= 500 && !origin.is_reply);
    problem.keep_the_class(is_public);
    problem
}

/// The members that every problem of ours has.
fn described(class: &Class, lineage: &[&Class], description: &Description) -> Problem {
    let status = description.answered_status();
    Problem { members: JsonMap::new(), retry_after: description.retry_after }
        .with("type", options::type_uri(class.id()))
        .with("title", status::reason(status))
        .with("status", status)
        .with("name", class.name())
        .with("code", class.code())
        .with("lineage", lineage.iter().map(|class| class.id()).collect::<Value>())
        .with("retryable", description.settings.retryable)
}

/// The error's own lineage, then that of each exposed class that it transparently wraps.
fn lineage(error: &dyn Instance, description: &Description) -> Vec<&'static Class> {
    let classes = description.class.lineage().collect();
    if description.has_one_lineage() {
        classes
    } else {
        Wrapped { classes, is_inside: false }.walk(error).classes
    }
}

#[derive(Default)]
struct Wrapped {
    classes: Vec<&'static Class>,
    /// Whether the layer that names the error has gone by.
    is_inside: bool,
}

impl Visitor for Wrapped {
    fn visit(&mut self, _: &dyn Instance, parts: &Parts<'_, '_>, _: Gap) -> bool {
        let layer = &parts.layer;
        if layer.role != Role::Carrier {
            let exposed = layer.class.lineage().find(|class| self.is_inside && class.is_exposed());
            for class in exposed.into_iter().flat_map(Class::lineage) {
                self.classes.retain(|known| *known != class);
                self.classes.push(class);
            }
            self.is_inside |= self.classes.first() == Some(&layer.class);
        }
        !matches!(layer.role, Role::Child { .. })
    }
}
