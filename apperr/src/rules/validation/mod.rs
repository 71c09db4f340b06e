//! The rules for validator and garde.

pub(crate) mod garde;
pub(crate) mod names;
#[expect(missing_debug_implementations, reason = "its public types are for the macro alone")]
pub(crate) mod validator;

/// Reads the arguments that both macros take, and calls `$rule` with the crate's path and a function
/// that respells a field's name.
#[doc(hidden)]
#[macro_export]
macro_rules! __validation_rule {
    ($rule:ident, $default:path; $(rename_all = $case:literal $(,)?)?) => {
        $crate::__validation_rule!($rule, $default; $default $(, rename_all = $case)?)
    };
    ($rule:ident, $default:path; rename = $rename:expr $(,)?) => {
        $crate::$rule!(@expand $default, $rename)
    };
    ($rule:ident, $default:path; $path:path $(,)?) => {
        $crate::__validation_rule!($rule, $default; $path, rename_all = "snake_case")
    };
    ($rule:ident, $default:path; $path:path, rename_all = $case:literal $(,)?) => {
        $crate::$rule!(@expand $path, const { $crate::__private::rules::rename_all($case) })
    };
    ($rule:ident, $default:path; $path:path, rename = $rename:expr $(,)?) => {
        $crate::$rule!(@expand $path, $rename)
    };
}
