//! The rule for the errors of validator 0.21. For any version, use
//! [`rules::validator!`](crate::rules::validator).

/// What [`rules::validator!()`](crate::rules::validator) gives.
///
/// When you register it, name the type. Another version of validator is then a compile error, and not a
/// rule that never applies.
///
/// ```
/// use validator::Validate;
///
/// #[derive(Validate)]
/// struct Line {
///     #[validate(range(min = 1))]
///     count: u32,
/// }
///
/// apperr::classify::<validator::ValidationErrors>(apperr::validator::rule);
/// let error = apperr::Error::from(Line { count: 0 }.validate().unwrap_err());
/// assert_eq!((error.status(), error.field_errors()[0].message()), (400, "must be at least 1"));
/// ```
#[must_use]
pub fn rule(errors: &validator::ValidationErrors) -> Option<crate::Error> {
    crate::rules::validator!()(errors)
}
