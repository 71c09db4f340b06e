//! Decides what a client may see. HTTP and gRPC both call this, and nothing else reads an error on
//! a client's behalf.

use super::members::Member;
use super::options;
use super::problem::Problem;
use super::remote::Origin;
use super::words::{Budget, Reading};
use crate::builtin::{AggregateError, ExternalServiceError, InternalError, status};
use crate::class::Class;
use crate::class::settings::Text;
use crate::error::Error;
use crate::error::shared::SharedError;
use crate::named::description::{Description, Role};
use crate::named::parts::{ByRef, Instance, Parts};
use crate::named::search::Gap;
use crate::named::visitor::Visitor;
use crate::named::{NamedError, resolve};
use serde_json::Value;
use std::num::NonZeroU8;
use std::string::ToString;
use std::vec::Vec;

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let problem = disclose(&error.0, error.description());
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
        disclose(&ByRef(error), &resolve::value(error))
    }
}

pub(super) fn disclose(error: &dyn Instance, description: &Description) -> Problem {
    problem(error, description, &mut Budget::new()).fitted()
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
    if let Some(origin) = Origin::of(description).filter(|origin| origin.is_shown_as(description)) {
        let mut problem = origin.problem_for(description);
        if Reading::of(error, words, &mut Budget::none()).is_none() {
            problem.keep_the_class();
        }
        return problem;
    }
    // 4. An exposed class.
    if description.is_exposed() && !description.is_remote {
        let reading = words.are_exposed.then(|| Reading::of(error, words, budget)).flatten();
        let problem = reading
            .into_iter()
            .fold(as_itself(error, description), |problem, it| it.add_to(problem));
        return with_public_text(problem, words.public);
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
    let mut problem =
        described(description.class, description).with("code", description.code(None));
    problem.envelope_mut().grpc_code = description.settings.grpc_code.map(NonZeroU8::get);
    if description.has_one_lineage {
        return problem;
    }
    problem
        .with("lineage", lineage(error, description).into_iter().map(Class::id).collect::<Value>())
}

fn as_ancestor(class: &'static Class, description: &Description) -> Problem {
    let (mut problem, settings) = (described(class, description), &class.attributes.settings);
    problem.envelope_mut().grpc_code = settings.grpc_code.map(NonZeroU8::get);
    with_public_text(problem, settings.public)
}

fn masked(status: u16) -> Problem {
    let mut bug = Description::unclassed();
    bug.settings.status = status.max(500);
    described(bug.class, &bug).with("type", "about:blank")
}

pub(super) fn is_masked(problem: &Problem) -> bool {
    problem.lineage().next() == Some(Class::of::<InternalError>().id())
}

fn with_public_text(mut problem: Problem, text: Option<Text>) -> Problem {
    let Some(&text) = text else { return problem };
    problem.envelope_mut().is_detail_public = true;
    problem.with("detail", text)
}

/// The members that every problem of ours has.
fn described(class: &'static Class, description: &Description) -> Problem {
    let (status, mut problem) = (description.answered_status(), Problem::empty());
    problem.envelope_mut().retry_after = description.retry_after;
    problem
        .with("type", options::type_uri(class.id()))
        .with("title", status::reason(status))
        .with("status", status)
        .with("name", class.name())
        .with("code", class.code())
        .with("lineage", Member::Lineage(class))
        .with("retryable", description.settings.retryable)
}

/// The error's own lineage, then that of each exposed class that it transparently wraps.
fn lineage(error: &dyn Instance, description: &Description) -> Vec<&'static Class> {
    let classes = description.class.lineage().collect();
    if description.has_one_lineage {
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
            // A `private` wrapper hides all that is inside it.
            let is_hiding = self.is_inside && layer.attributes.settings.private;
            if is_hiding && matches!(layer.role, Role::Transparent { .. }) {
                return false;
            }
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
