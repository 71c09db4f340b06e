//! A request that a framework has turned away.

use super::axum;
use std::string::String;

/// The status and the text of a rejection, once its own type is gone. `raise/rejection.rs` makes it an error.
#[derive(Debug)]
pub(crate) struct Rejection {
    pub(crate) status: u16,
    pub(crate) reason: String,
    /// Whether `reason` may quote the request, whatever its wording.
    #[cfg_attr(not(any(feature = "actix", feature = "axum")), expect(dead_code))]
    pub(super) may_quote: bool,
}

impl Rejection {
    pub(crate) fn new(status: u16, reason: String) -> Self {
        let status = if (status, reason.as_str()) == axum::BROKEN_MULTIPART { 400 } else { status };
        Self { status, reason, may_quote: false }
    }
}

#[cfg(any(feature = "actix", feature = "axum"))]
impl Rejection {
    /// One whose `reason` the client reads whole, while a log gets it without the values that it quotes.
    pub(crate) fn quoting(status: u16, reason: String) -> Self {
        Self { may_quote: status < 500, ..Self::new(status, reason) }
    }

    /// The one for a plain-text response that a framework or a handler has written.
    pub(crate) fn of_text(status: u16, text: String) -> Self {
        match text.starts_with(axum::BAD_PATH) || text.starts_with(super::actix::BAD_FORM) {
            true => Self::quoting(status, text),
            false => Self::new(status, text),
        }
    }
}
