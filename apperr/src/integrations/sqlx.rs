//! The rule for the errors of sqlx 0.9. For any version, use
//! [`rules::sqlx!`](crate::rules::sqlx).

/// Gives every sqlx error a class, by [the table of all databases](crate::rules::database::Failure).
///
/// When you register it, name the type. Another version of sqlx is then a compile error, and not a rule
/// that never applies.
///
/// ```
/// apperr::classify::<sqlx::Error>(apperr::sqlx::rule);
/// assert!(apperr::Error::from(sqlx::Error::RowNotFound).is::<apperr::NotFoundError>());
/// ```
#[must_use]
#[allow(unused_imports, reason = "which import the macro uses depends on sqlx's features")]
pub fn rule(error: &sqlx::Error) -> Option<crate::Error> {
    crate::rules::sqlx!()(error)
}
