//! Decides what a client may see. HTTP and gRPC both call this, and nothing else reads an error on
//! a client's behalf.

use super::options;
use super::problem::Problem;
use super::remote::Origin;
use super::words::{Budget, Reading};
use crate::builtin::{AggregateError, ExternalServiceError, InternalError};
use crate::class::settings::Text;
use crate::class::{Attributes, Class};
use crate::error::Error;
use crate::error::shared::SharedError;
use crate::json;
use crate::named::description::Description;
use crate::named::layer::Role;
use crate::named::parts::{ByRef, Instance, Parts};
use crate::named::search::Gap;
use crate::named::visitor::Visitor;
use crate::named::{NamedError, resolve};
use serde_json::Value;
use std::borrow::Cow;
use std::mem;
use std::num::NonZeroU8;
use std::string::ToString;
use std::vec::Vec;

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let problem = disclose(error.0.outermost(), error.description());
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

#[inline]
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
        if !Reading::default().read(error, words, &mut Budget::none()) {
            problem.keep_the_class();
        }
        return problem;
    }
    // 4. An exposed class.
    if description.is_exposed() && !description.is_remote {
        let mut reading = Reading::default();
        if words.are_exposed {
            reading.read(error, words, budget);
        }
        return as_itself(error, description, &mut reading, words.public);
    }
    // 5. An aggregate that has a member to show.
    if *class == Class::of::<AggregateError>() && !settings.private {
        let mut reading = Reading::default();
        if reading.read(error, words, budget) && reading.shows_a_member {
            reading.message = None;
            return as_itself(error, description, &mut reading, None);
        }
    }
    // 6. A class with an exposed ancestor of the same status. 7. Any other.
    let fits = |ancestor: &&Class| {
        ancestor != class && ancestor.status() == status && ancestor.is_exposed()
    };
    let ancestor =
        lineage(error, description).into_iter().find(fits).filter(|_| !description.is_remote);
    ancestor.map_or_else(|| masked(status), |ancestor| as_ancestor(ancestor, description))
}

#[inline(always)]
fn as_itself(
    error: &dyn Instance,
    description: &Description,
    reading: &mut Reading,
    public: Option<Text>,
) -> Problem {
    let mut problem = unmasked(description.class, description, public);
    let (own, envelope) = problem.own_mut();
    if public.is_none() {
        own.detail = reading.message.take().map(Cow::Owned);
    }
    own.code = description.code(None);
    mem::swap(&mut own.fields, &mut reading.fields.public);
    json::sort(&mut own.fields);
    if !description.has_one_lineage {
        own.lineage = lineage(error, description);
    }
    envelope.grpc_code = description.settings.grpc_code.map(NonZeroU8::get);
    mem::swap(&mut envelope.headers, &mut reading.fields.headers);
    reading.add_lists_to(problem)
}

fn as_ancestor(class: &'static Class, description: &Description) -> Problem {
    let Attributes { other_parent, settings, .. } = &class.attributes;
    let mut problem = unmasked(class, description, settings.public);
    let (own, envelope) = problem.own_mut();
    own.lineage = other_parent.map_or(Vec::new(), |_| class.lineage().collect());
    envelope.grpc_code = settings.grpc_code.map(NonZeroU8::get);
    problem
}

fn masked(status: u16) -> Problem {
    let mut problem = Problem::masked();
    problem.own_mut().0.status = status.max(500);
    problem
}

pub(super) fn is_masked(problem: &Problem) -> bool {
    problem.lineage().next() == Some(Class::of::<InternalError>().id())
}

/// What is shown of any error that is not masked.
#[inline(always)]
fn unmasked(class: &'static Class, description: &Description, public: Option<Text>) -> Problem {
    let mut problem = Problem::masked();
    let (own, envelope) = problem.own_mut();
    match options::remembered_type_uri(class) {
        Some(uri) => own.type_uri = uri.into(),
        None => own.type_uri = options::type_uri(class.id()).into(),
    }
    own.status = description.answered_status();
    own.detail = public.map(|&text| text.into());
    own.code = class.code();
    own.class = class;
    own.retryable = description.settings.retryable;
    envelope.retry_after = description.retry_after;
    envelope.is_detail_public = public.is_some();
    problem
}

/// The error's own lineage, then that of each exposed class that it transparently wraps.
fn lineage(error: &dyn Instance, description: &Description) -> Vec<&'static Class> {
    let mut wrapped = Wrapped { classes: description.class.lineage().collect(), is_inside: false };
    if !description.has_one_lineage {
        wrapped.walk(error);
    }
    wrapped.classes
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
