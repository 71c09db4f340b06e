//! The rule for validator.

use super::names::{self, Rename};
use crate::{Error, ValidationError};
use std::fmt::Display;
use std::string::String;
use std::vec::Vec;
use std::{format, vec};

/// The rule for `validator::ValidationErrors`. It gives a [`ValidationError`] with a field error for
/// each failed check, sorted by paths such as `lines[0].count`.
///
/// Each has the check's code, and its own `message` or else one made from its code and its limits. A
/// rejected value goes neither to the client nor, through the cause, to a report or a log.
///
/// | Argument | Meaning |
/// |---|---|
/// | `path::to::validator` | Where the crate is. It comes first. |
/// | `rename_all = "camelCase"` | Spells each field as serde's attribute of that name does. |
/// | `rename = function` | Spells each field by a `fn(&str) -> String`. |
///
/// ```
/// # #[cfg(feature = "validator")] {
/// use apperr::{prelude::*, rules};
/// use validator::Validate;
///
/// #[derive(Validate)]
/// struct Line {
///     #[validate(range(min = 1))]
///     unit_count: u32,
/// }
///
/// let checked = Line { unit_count: 0 }.validate().classify(rules::validator!(rename_all = "camelCase"));
/// let wrong = &checked.unwrap_err().field_errors()[0];
/// assert_eq!((wrong.field(), wrong.code(), wrong.message()), ("unitCount", Some("range"), "must be at least 1"));
/// # }
/// ```
///
/// A case that serde doesn't have fails to compile.
///
/// ```compile_fail,E0080
/// apperr::classify(apperr::rules::validator!(rename_all = "camel"));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __validator_rule {
    (@expand $validator:path, $rename:expr) => {{
        use $validator as __validator;

        fn __read<'a>(
            errors: &'a __validator::ValidationErrors,
        ) -> $crate::__private::rules::Entries<'a, __validator::ValidationErrors> {
            use __validator::ValidationErrorsKind as Kind;
            use $crate::__private::rules::{Check, Entry};

            let check = |check: &'a __validator::ValidationError| {
                let numbers = check.params.iter().filter(|(_, value)| value.is_number());
                let numbers = numbers.map(|(name, value)| (&**name, value as _)).collect();
                Check { code: &check.code, message: check.message.as_deref(), numbers }
            };
            let entry = |kind: &'a Kind| match kind {
                Kind::Field(checks) => Entry::Checks(checks.iter().map(check).collect()),
                Kind::Struct(inner) => Entry::Struct(&**inner),
                Kind::List(items) => Entry::List(items.iter().map(|(index, inner)| (*index, &**inner)).collect()),
            };
            errors.errors().iter().map(|(name, kind)| (&**name, entry(kind))).collect()
        }

        fn __rule(errors: &__validator::ValidationErrors) -> $crate::__private::Option<$crate::Error> {
            $crate::__private::Some($crate::__private::rules::validation_errors(errors, __read, $rename))
        }
        __rule
    }};
    ($($argument:tt)*) => {
        $crate::__validation_rule!(__validator_rule, ::validator; $($argument)*)
    };
}

/// One level of validator's `Errors`, by the name of each field.
pub type Entries<'a, Errors> = Vec<(&'a str, Entry<'a, Errors>)>;

/// A `validator::ValidationErrorsKind`.
#[doc(hidden)]
pub enum Entry<'a, Errors> {
    Checks(Vec<Check<'a>>),
    Struct(&'a Errors),
    List(Vec<(usize, &'a Errors)>),
}

/// A `validator::ValidationError`.
#[doc(hidden)]
pub struct Check<'a> {
    pub code: &'a str,
    pub message: Option<&'a str>,
    /// The parameters that are numbers: its limits, and perhaps the rejected value.
    pub numbers: Vec<(&'a str, &'a dyn Display)>,
}

/// One segment of a path. Indexes sort as numbers, so `lines[2]` comes before `lines[10]`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum PathSegment {
    Field(String),
    Index(usize),
}

/// The error for `errors`, whose levels `read` opens.
#[must_use]
pub fn validation_errors<'a, Errors>(
    errors: &'a Errors,
    read: fn(&'a Errors) -> Entries<'a, Errors>,
    rename: Rename,
) -> Error {
    let mut failures: Vec<(Vec<PathSegment>, String, &str)> = Vec::new();
    let mut pending = vec![(Vec::new(), errors)];
    while let Some((parent, errors)) = pending.pop() {
        for (name, entry) in read(errors) {
            let mut path = parent.clone();
            // These two name no field: a check of the whole struct, and a list that is validated alone.
            if !matches!(name, "__all__" | "_tmp_validator") {
                path.push(PathSegment::Field(names::spell(name, rename)));
            }
            match entry {
                Entry::Checks(checks) => {
                    failures.extend(checks.iter().map(|it| (path.clone(), message(it), it.code)));
                }
                Entry::Struct(inner) => pending.push((path, inner)),
                Entry::List(items) => {
                    let item_path = |index| [&path[..], &[PathSegment::Index(index)]].concat();
                    pending.extend(items.into_iter().map(|(index, it)| (item_path(index), it)));
                }
            }
        }
    }
    failures.sort();

    let mut invalid = ValidationError::new();
    for (path, message, code) in failures {
        invalid.push_with_code(spell(&path), message, code);
    }
    invalid.into()
}

fn spell(path: &[PathSegment]) -> String {
    path.iter().fold(String::new(), |text, step| match step {
        PathSegment::Field(name) if text.is_empty() => text + name,
        PathSegment::Field(name) => text + "." + name,
        PathSegment::Index(index) => format!("{text}[{index}]"),
    })
}

fn message(check: &Check<'_>) -> String {
    if let Some(message) = check.message {
        return message.into();
    }
    let limits = [
        ("equal", "exactly"),
        ("min", "at least"),
        ("exclusive_min", "more than"),
        ("max", "at most"),
        ("exclusive_max", "less than"),
    ];
    let limit = |(name, words): (&str, &str)| {
        let (_, number) = check.numbers.iter().find(|(known, _)| *known == name)?;
        Some(format!("{words} {number}"))
    };
    let limits = limits.into_iter().filter_map(limit).collect::<Vec<String>>().join(" and ");
    match check.code {
        "length" if !limits.is_empty() => format!("must have a length of {limits}"),
        "range" if !limits.is_empty() => format!("must be {limits}"),
        "required" => "is required".into(),
        "email" => "must be an email address".into(),
        "url" => "must be a URL".into(),
        "must_match" => "does not match".into(),
        code => format!("fails the check `{code}`"),
    }
}
