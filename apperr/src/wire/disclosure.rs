//! The table "What a client sees" in `docs/services.md`. HTTP and gRPC both make their answer here.
//!
//! It relies on two other files. `named/precedence.rs` has worked out which part's message would be sent,
//! and whether that is exposed. `contents` reads that message.

use super::contents::{self, Budget, Contents};
use super::options;
use super::problem::Problem;
use super::remote::Origin;
use crate::class::Class;
use crate::class::settings::Text;
use crate::classes::{self, AggregateError, ExternalServiceError, InternalError, status};
use crate::error::Error;
use crate::error::shared::SharedError;
use crate::named::declared::ByRef;
use crate::named::description::Description;
use crate::named::fields::Value;
use crate::named::part::{Found, Role};
use crate::named::walk_parts::{self, Flow};
use crate::named::{NamedError, json_fields, resolve};
use crate::util::json;
use std::borrow::Cow;
use std::num::NonZeroU8;
use std::string::ToString;
use std::vec::Vec;

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let problem = disclose(error.carrier.found(), error.description());
        if options::is_in_development() {
            let report = error.report().to_string();
            return problem.with("debug", report.lines().collect::<serde_json::Value>()).fitted();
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
        disclose(Some(Found::at(&ByRef(error))), &resolve::value(error))
    }
}

pub(super) fn disclose(error: Option<Found<'_, '_>>, description: &Description) -> Problem {
    by_the_table(error, description, &mut { Budget::FULL }).fitted()
}

/// The first row that applies decides.
fn by_the_table(
    error: Option<Found<'_, '_>>,
    description: &Description,
    budget: &mut Budget,
) -> Problem {
    let (class, settings) = (description.class, description.settings());
    let status = description.answered_status();
    let read = |budget: &mut Budget| {
        contents::read(error, description.details.message, budget, |member, budget| {
            by_the_table(member.carrier.found(), member.description(), budget)
        })
    };

    // 1. A bug.
    if !settings.operational {
        return opaque(status);
    }
    // 2. Another party's reply that nobody forwarded.
    if description.is_upstream() {
        return as_ancestor(Class::of::<ExternalServiceError>(), description);
    }
    // 3. A forwarded reply, or an error from a record.
    if let Some(origin) = Origin::of(description).filter(|origin| origin.is_shown_as(description)) {
        let problem = origin.problem_for(description);
        return if read(&mut { Budget::NONE }).is_some() {
            problem
        } else {
            problem.only_the_class()
        };
    }
    // 4. An exposed class.
    if description.is_exposed() {
        let contents = if description.is_message_exposed() { read(budget) } else { None };
        return as_itself(error, description, contents.unwrap_or_default());
    }
    // 5. An aggregate that has a member to show.
    if class == Class::of::<AggregateError>() && !settings.private {
        if let Some(contents) = read(budget).filter(|contents| contents.shows_a_member) {
            return as_itself(error, description, Contents { message: None, ..contents });
        }
    }
    // 6. A class with an exposed ancestor of the same status.
    let fits = |ancestor: &&Class| {
        *ancestor != class && ancestor.status() == status && ancestor.is_exposed()
    };
    if description.identity().is_none() {
        if let Some(ancestor) = lineage(error, description).into_iter().find(fits) {
            return as_ancestor(ancestor, description);
        }
    }
    // 7. Any other.
    let mut problem = opaque(status);
    problem.set("retryable", Value::Bool(settings.retryable && shows_its_flag(description)));
    problem
}

/// Whether an opaque error tells a client if it is retryable.
fn shows_its_flag(description: &Description) -> bool {
    let did_so =
        |problem: &Problem| problem.is_opaque() && problem.member("retryable") == Some(true);
    let did_in_a_record = Origin::of(description).is_some_and(|origin| did_so(&origin.problem));
    !description.settings().private
        && (classes::shows_its_retry_flag(description.class) || did_in_a_record)
}

fn as_itself(
    error: Option<Found<'_, '_>>,
    description: &Description,
    contents: Contents,
) -> Problem {
    let Contents { message, mut fields, errors, is_cut, .. } = contents;
    let public = description.public_text();
    let mut problem = shown_as(description.class, description, public);
    if !description.has_one_lineage {
        problem.set("lineage", ids(lineage(error, description)));
    }
    problem.set("code", text(description.code(None)));
    if let (Some(message), None) = (message, public) {
        problem.set("detail", text(message));
    }
    if !fields.public.is_empty() {
        json_fields::sort(&mut fields.public);
        problem.set("fields", Value::Object(fields.public));
    }
    if !errors.is_empty() {
        problem = problem.with("errors", errors);
    }
    if is_cut {
        problem = problem.with(json::TRUNCATED, true);
    }
    let envelope = problem.envelope_mut();
    envelope.grpc_code = description.settings().grpc_code.map(NonZeroU8::get);
    envelope.headers = fields.headers;
    problem
}

fn as_ancestor(class: &'static Class, description: &Description) -> Problem {
    let settings = &class.settings;
    let mut problem = shown_as(class, description, settings.public);
    problem.envelope_mut().grpc_code = settings.grpc_code.map(NonZeroU8::get);
    problem
}

/// What is shown of any error that is not opaque.
fn shown_as(class: &'static Class, description: &Description, public: Option<Text>) -> Problem {
    let mut problem = of_class(class, description.answered_status());
    problem.set("type", text(options::type_uri(class.id())));
    problem.set("retryable", Value::Bool(description.settings().retryable));
    if let Some(&public) = public {
        problem.set("detail", text(public));
    }
    let envelope = problem.envelope_mut();
    envelope.retry_after = description.details.retry_after;
    envelope.is_detail_public = public.is_some();
    problem
}

fn opaque(status: u16) -> Problem {
    let class = Class::of::<InternalError>();
    let mut problem = of_class(class, status.max(500));
    problem.set("type", text("about:blank"));
    problem.set("retryable", Value::Bool(false));
    problem
}

fn of_class(class: &'static Class, status: u16) -> Problem {
    let mut problem = Problem::empty();
    problem.set("title", text(status::reason(status)));
    problem.set("status", Value::Unsigned(status.into()));
    problem.set("name", text(class.name()));
    problem.set("code", text(class.code()));
    problem.set("lineage", ids(class.lineage()));
    problem
}

fn ids(classes: impl IntoIterator<Item = &'static Class>) -> Value {
    Value::list(classes, |class| text(class.id()))
}

fn text(text: impl Into<Cow<'static, str>>) -> Value {
    Value::Text(text.into())
}

/// The error's own lineage, then that of each exposed class that it transparently wraps.
fn lineage(error: Option<Found<'_, '_>>, description: &Description) -> Vec<&'static Class> {
    let own = description.class;
    let classes: Vec<&'static Class> = own.lineage().collect();
    if description.has_one_lineage {
        return classes;
    }
    // The flag says whether the part that names the error has gone by.
    let mut state = (classes, false);
    walk_parts::visit(error, &mut state, move |(classes, is_inside), _, part| {
        if part.role == Role::Carrier {
            return Flow::GoIn;
        }
        if *is_inside {
            // A `private` wrapper hides all that is inside it.
            if part.class.settings.private && matches!(part.role, Role::Transparent { .. }) {
                return Flow::Stop;
            }
            let exposed = part.class.lineage().find(|class| class.is_exposed());
            // Each class goes after its descendants, but the error's own stays first.
            for class in exposed.into_iter().flat_map(Class::lineage).filter(|it| *it != own) {
                classes.retain(|known| *known != class);
                classes.push(class);
            }
        }
        *is_inside |= part.class == own;
        Flow::go_in_if(!matches!(part.role, Role::Child { .. }))
    });
    state.0
}
