//! The rule for garde.

use super::names::{self, Rename};
use crate::{Error, ValidationError, text};
use std::fmt::Display;
use std::string::String;
use std::vec::Vec;

/// The rule for `garde::Report`. It gives a [`ValidationError`] with a field error for each failed
/// check, under a path such as `lines[0].count`. garde's checks have no codes.
///
/// It takes the arguments that [`validator!`](crate::rules::validator) does. garde doesn't tell a map's
/// key from a field, so `rename_all` respells both.
///
/// In an enum, write `#[named(from(garde::Report = rules::garde!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __garde_rule {
    (@expand $garde:path, $rename:expr) => {{
        use $garde as __garde;

        fn __rule(report: &__garde::Report) -> $crate::__private::Option<$crate::Error> {
            let failures = report.iter().map(|(path, error)| (path, error.message()));
            $crate::__private::Some($crate::__private::rules::garde_report(failures, $rename))
        }
        __rule
    }};
    ($($argument:tt)*) => {
        $crate::__validation_rule!(__garde_rule, ::garde; $($argument)*)
    };
}

/// The error for these paths and their messages.
#[must_use]
pub fn garde_report<'a>(
    failures: impl Iterator<Item = (impl Display, &'a str)>,
    rename: Rename,
) -> Error {
    let mut invalid = ValidationError::new();
    invalid.extend(failures.map(|(path, message)| (respell(&text::of(&path), rename), message)));
    invalid.into()
}

fn respell(path: &str, rename: Rename) -> String {
    let step = |step: &str| match step.split_at(step.find('[').unwrap_or(step.len())) {
        ("", indexes) => indexes.into(),
        (name, indexes) => names::spell(name, rename) + indexes,
    };
    path.split('.').map(step).collect::<Vec<String>>().join(".")
}
