//! Decides what a client may see. HTTP and gRPC both call this, and nothing else reads an error on
//! a client's behalf.

use super::problem::Problem;
use super::received::Origin;
use crate::account::gather::{self, MAX_MEMBER_DEPTH};
use crate::builtin::status;
use crate::builtin::{AggregateError, ExternalServiceError, InternalError};
use crate::class::Class;
use crate::class::declare::Settings;
use crate::class::facts::Facts;
use crate::class::instance::Instance;
use crate::class::layers::{self, Layer, MAX_LAYERS, Reach};
use crate::class::named::NamedError;
use crate::error::Error;
use crate::error::shared::SharedError;
use crate::json::{self, JsonMap};
use crate::text;
use serde_json::Value;
use std::borrow::Cow;
use std::fmt::Write;
use std::string::{String, ToString};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::vec::Vec;

/// The most members and field errors that one problem lists, at all levels together.
const MAX_ERRORS: usize = 1000;

static TYPE_BASE: RwLock<Cow<'static, str>> = RwLock::new(Cow::Borrowed("/errors/"));
static IN_DEVELOPMENT: AtomicBool = AtomicBool::new(false);

/// Sets what comes before the class id in every problem's `type`. The default is `/errors/`. Needs
/// the `serde` feature.
///
/// ```
/// apperr::set_problem_type_base("https://example.com/problems/");
/// let problem = apperr::Problem::from(&apperr::ConflictError::new());
/// assert_eq!(problem.type_uri(), "https://example.com/problems/apperr.ConflictError");
/// ```
pub fn set_problem_type_base(base: impl Into<String>) {
    *TYPE_BASE.write().unwrap_or_else(PoisonError::into_inner) = base.into().into();
}

/// Adds a `debug` member, with the lines of the full report, to the problem of every [`Error`].
/// Needs the `serde` feature.
///
/// **This shows clients every message, cause and stack.** It is off unless you call this; no
/// environment variable or build profile turns it on.
///
/// ```
/// apperr::set_development_mode(true);
/// let problem = apperr::Problem::from(&apperr::err!("the pool is empty"));
/// assert_eq!(problem.member::<Vec<String>>("debug").unwrap()[0], "InternalError: the pool is empty");
/// ```
pub fn set_development_mode(is_on: bool) {
    IN_DEVELOPMENT.store(is_on, Relaxed);
}

impl From<&Error> for Problem {
    fn from(error: &Error) -> Self {
        let problem = disclose(&error.0);
        if IN_DEVELOPMENT.load(Relaxed) {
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
        disclose(error.__instance())
    }
}

pub(super) fn disclose(error: &dyn Instance) -> Problem {
    Disclosure { depth: 0, errors_left: MAX_ERRORS }.problem(error).fitted()
}

/// Whether clients may see a class that has these settings.
fn is_exposed(settings: &Settings, sets_public: bool) -> bool {
    settings.operational && !settings.private && (settings.status < 500 || sets_public)
}

pub(crate) fn is_exposed_class(class: &Class) -> bool {
    is_exposed(&class.settings, class.own.public.is_some())
}

struct Disclosure {
    depth: usize,
    errors_left: usize,
}

impl Disclosure {
    fn problem(&mut self, error: &dyn Instance) -> Problem {
        let facts = Facts::of(error);
        let status = facts.boundary_status();
        if !facts.settings.operational {
            return masked(status);
        }
        if facts.is_upstream {
            return as_ancestor(Class::of::<ExternalServiceError>(), &facts);
        }
        if let Some(origin) = Origin::of(&facts) {
            return if facts.settings.private {
                masked(status)
            } else {
                origin.problem_for(&facts)
            };
        }
        if is_exposed(&facts.settings, facts.sets_public) {
            return self.as_itself(error, &facts, Words::of(error, MAX_LAYERS));
        }
        if !facts.settings.private && has_exposed_member(error, &facts) {
            return self.as_itself(error, &facts, Words { text: None, are_shown: true });
        }
        let fits = |class: &&Class| {
            *class != facts.class && class.status() == status && is_exposed_class(class)
        };
        let ancestor = exposable_classes(error, &facts).into_iter().find(fits);
        ancestor.map_or_else(|| masked(status), |class| as_ancestor(class, &facts))
    }

    fn as_itself(&mut self, error: &dyn Instance, facts: &Facts, words: Words) -> Problem {
        let lineage = exposable_classes(error, facts);
        let mut problem = described(facts.class, &lineage, facts).with("code", facts.code(None));

        if let Some(detail) = words.text {
            problem = problem.with("detail", detail);
        }
        if !words.are_shown {
            return problem;
        }

        let fields = json::of_fields(layers::fields(error).public);
        if !fields.is_empty() {
            problem = problem.with("fields", fields);
        }
        self.with_errors(problem, error)
    }

    /// Adds the field errors, or an aggregate's members, each disclosed on its own.
    fn with_errors(&mut self, mut problem: Problem, error: &dyn Instance) -> Problem {
        let (mut errors, mut total) = (Vec::new(), 0);
        layers::each(error, Reach::Chain, |Layer { parts, .. }| {
            let (members, field_errors) = gather::lists(parts);
            total += members.len() + field_errors.len();
            for error in field_errors.iter().take(self.errors_left) {
                self.errors_left -= 1;
                errors.push(serde_json::json!(error));
            }
            self.depth += 1;
            for member in members {
                if self.errors_left == 0 || self.depth > MAX_MEMBER_DEPTH {
                    break;
                }
                self.errors_left -= 1;
                errors.push(self.problem(&member.0).into_json());
            }
            self.depth -= 1;
        });
        if errors.len() < total {
            problem = problem.with(json::TRUNCATED, true);
        }
        if errors.is_empty() { problem } else { problem.with("errors", errors) }
    }
}

/// What an error lets a client read.
#[derive(Default)]
struct Words {
    text: Option<String>,
    /// Whether its fields and its list of errors may be shown.
    are_shown: bool,
}

impl Words {
    /// A transparent wrapper's words are its inner's, so every layer has a say in showing them.
    /// Asking the inner itself also keeps out the text of any foreign wrapper in between.
    fn of(named: &dyn Instance, budget: usize) -> Self {
        let Some(budget) = budget.checked_sub(1) else { return Self::default() };
        let (parts, facts) = (named.__parts(), Facts::of(named));
        if !is_exposed(&facts.settings, facts.sets_public) || facts.foreign.is_some() {
            return Self::default();
        }
        let inner =
            parts.inner.and_then(|it| it.visit(Reach::Chain, |inner| Self::of(inner, budget)));
        let words = match (inner, parts.base) {
            (Some(words), _) => words,
            (None, _) if parts.is_carrier() => Self::default(),
            (None, Some(base)) if hides_a_wrapper(base) && text::of(&base) == text::of(&named) => {
                Self::of(base, budget)
            }
            (None, _) => Self { text: Some(text::of(&named)), are_shown: true },
        };
        Self { text: facts.settings.public.map(String::from).or(words.text), ..words }
    }
}

fn hides_a_wrapper(base: &dyn Instance) -> bool {
    layers::find_borrowed(base, |parts| parts.inner).is_some()
}

/// An aggregate sets no `public` text. It may be shown if there is a member to show.
fn has_exposed_member(error: &dyn Instance, facts: &Facts) -> bool {
    let is_shown = |member: &Error| {
        let facts = member.facts();
        let fits =
            |class: &Class| class.status() == facts.settings.status && is_exposed_class(class);
        facts.settings.operational
            && (facts.is_upstream
                || is_exposed(&facts.settings, facts.sets_public)
                || facts.class.lineage().any(fits))
    };
    let mut found = false;
    if facts.class == Class::of::<AggregateError>() {
        layers::each(error, Reach::Chain, |layer| {
            found |= gather::lists(&layer.parts).0.iter().any(is_shown)
        });
    }
    found
}

/// The error's own lineage, then that of each exposed class that it transparently wraps.
fn exposable_classes(error: &dyn Instance, facts: &Facts) -> Vec<&'static Class> {
    let mut classes: Vec<&'static Class> = facts.class.lineage().collect();
    let mut is_inside = false;
    layers::each(error, Reach::Chain, |Layer { parts, is_base, .. }| {
        if is_inside && !is_base && !parts.is_carrier() {
            let exposed = parts.class.lineage().find(|class| is_exposed_class(class));
            for class in exposed.into_iter().flat_map(Class::lineage) {
                classes.retain(|known| *known != class);
                classes.push(class);
            }
        }
        is_inside |= parts.class == facts.class && !parts.is_carrier();
    });
    classes
}

/// The problem of an error that may only be shown as `class`.
fn as_ancestor(class: &'static Class, facts: &Facts) -> Problem {
    let problem = described(class, &class.lineage().collect::<Vec<_>>(), facts);
    match class.settings.public {
        Some(text) => problem.with("detail", text),
        None => problem,
    }
}

fn masked(status: u16) -> Problem {
    let class = Class::of::<InternalError>();
    let facts = Facts {
        settings: Settings { status: status.max(500), ..class.settings },
        ..Facts::of_class(class)
    };
    described(class, &[class], &facts).with("type", "about:blank")
}

/// The members that every problem of ours has.
fn described(class: &Class, lineage: &[&Class], facts: &Facts) -> Problem {
    let status = facts.boundary_status();
    Problem { members: JsonMap::new(), retry_after: facts.retry_after }
        .with("type", type_uri(class.id()))
        .with("title", status::reason(status))
        .with("status", status)
        .with("name", class.name())
        .with("code", class.code())
        .with("lineage", lineage.iter().map(|class| class.id()).collect::<Value>())
        .with("retryable", facts.settings.retryable)
}

pub(crate) fn type_uri(id: &str) -> String {
    let mut uri = String::from(&**TYPE_BASE.read().unwrap_or_else(PoisonError::into_inner));
    for byte in id.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._:".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
