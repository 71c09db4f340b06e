//! A rule for the validator crate's errors. Needs the `validator` feature.
//!
//! ```
//! use validator::Validate;
//!
//! #[derive(Validate)]
//! struct Line {
//!     #[validate(range(min = 1))]
//!     count: u32,
//! }
//!
//! apperr::classify::<validator::ValidationErrors>(apperr::validator::rule);
//! let error = apperr::Error::from(Line { count: 0 }.validate().unwrap_err());
//! assert_eq!((error.status(), error.field_errors()[0].message()), (400, "must be at least 1"));
//! ```

use crate::{Error, ValidationError};
use std::string::String;
use std::vec::Vec;
use std::{format, vec};
use validator::{ValidationErrors, ValidationErrorsKind as Kind};

/// One step of a path. Indexes sort as numbers, so `lines[2]` comes before `lines[10]`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Step<'a> {
    Field(&'a str),
    Index(usize),
}

/// Gives a [`ValidationError`] with a field error for each failed check, sorted by paths such as
/// `lines[0].count`.
///
/// Each has the check's own `message`, or else one made from its code and its limits. A rejected
/// value goes neither to the client nor, through the cause, to a report or a log.
#[must_use]
pub fn rule(errors: &ValidationErrors) -> Option<Error> {
    let mut failures: Vec<(Vec<Step<'_>>, String)> = Vec::new();
    let mut pending = vec![(Vec::new(), errors)];
    while let Some((parent, errors)) = pending.pop() {
        for (name, kind) in errors.errors() {
            // These two name no field: a check of the whole struct, and a list that is validated alone.
            let is_field = !matches!(&**name, "__all__" | "_tmp_validator");
            let path = [&parent[..], is_field.then_some(Step::Field(name)).as_slice()].concat();
            match kind {
                Kind::Field(checks) => {
                    failures.extend(checks.iter().map(|it| (path.clone(), message(it))))
                }
                Kind::Struct(inner) => pending.push((path, inner)),
                Kind::List(items) => pending.extend(items.iter().map(|(&index, inner)| {
                    ([&path[..], &[Step::Index(index)]].concat(), &**inner)
                })),
            }
        }
    }
    failures.sort();

    let mut invalid = ValidationError::new();
    invalid.extend(failures.iter().map(|(path, message)| (spell(path), message)));
    let mut error = Error::from(invalid);
    error.carrier.redact = Some(without_parameters);
    Some(error)
}

fn spell(path: &[Step<'_>]) -> String {
    path.iter().fold(String::new(), |text, step| match step {
        Step::Field(name) if text.is_empty() => text + name,
        Step::Field(name) => text + "." + name,
        Step::Index(index) => format!("{text}[{index}]"),
    })
}

fn message(check: &validator::ValidationError) -> String {
    if let Some(message) = &check.message {
        return String::from(&**message);
    }
    let limits = [
        ("equal", "exactly"),
        ("min", "at least"),
        ("exclusive_min", "more than"),
        ("max", "at most"),
        ("exclusive_max", "less than"),
    ];
    let limit = |(name, words): (&str, &str)| {
        Some(format!("{words} {}", check.params.get(name)?.as_number()?))
    };
    let limits = limits.into_iter().filter_map(limit).collect::<Vec<String>>().join(" and ");
    match &*check.code {
        "length" if !limits.is_empty() => format!("must have a length of {limits}"),
        "range" if !limits.is_empty() => format!("must be {limits}"),
        "required" => "is required".into(),
        "email" => "must be an email address".into(),
        "url" => "must be a URL".into(),
        "must_match" => "does not match".into(),
        code => format!("fails the check `{code}`"),
    }
}

/// validator displays a check that has no message with all its parameters, the value among them.
fn without_parameters(message: &str) -> String {
    let cut = |line| str::split_once(line, " [{").map_or(line, |(start, _)| start);
    message.lines().map(cut).collect::<Vec<&str>>().join("\n")
}
