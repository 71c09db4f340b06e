//! Who the caller is, and what they may do.

use super::AppError;
use crate::NamedError;

/// The caller's identity or rights are in question.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 401)]
pub struct AuthError {
    #[named(base)]
    base: AppError,
}

/// The caller has not proved who they are.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
pub struct NotAuthenticatedError {
    #[named(base)]
    base: AuthError,
}

/// The caller is known, and may not do this.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(status = 403)]
pub struct NotAuthorizedError {
    #[named(base)]
    base: AuthError,
}

dataless! {
    AuthError: "authentication failed",
    NotAuthenticatedError: "not authenticated",
    NotAuthorizedError: "not authorized",
}
