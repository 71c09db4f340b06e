//! How much a failure matters to whoever runs the service.

use crate::Error;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Severity {
    Error,
    Warning,
    Info,
}

impl Severity {
    /// `status` is what the client was told.
    pub(super) fn of(error: &Error, status: u16) -> Self {
        match status {
            _ if status >= 500 || !error.is_operational() => Self::Error,
            401 | 403 | 429 => Self::Warning,
            _ => Self::Info,
        }
    }
}
