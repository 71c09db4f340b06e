//! The process-wide choices of what goes into a problem.

use crate::util::append_only::AppendOnly;
use std::fmt::Write;
use std::string::String;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The last one holds.
static TYPE_BASES: AppendOnly<String> = AppendOnly::new();
static IN_DEVELOPMENT: AtomicBool = AtomicBool::new(false);

/// Sets what comes before the class id in every problem's `type`. The default is `/errors/`.
///
/// ```
/// let problem = || apperr::Problem::from(&apperr::ConflictError::new());
/// assert_eq!(problem().type_uri(), "/errors/apperr.ConflictError");
///
/// apperr::set_problem_type_base("https://example.com/problems/");
/// assert_eq!(problem().type_uri(), "https://example.com/problems/apperr.ConflictError");
/// ```
pub fn set_problem_type_base(base: impl Into<String>) {
    TYPE_BASES.set_last(base.into());
}

/// Adds a `debug` member, with the lines of the full report, to the problem of every [`Error`](crate::Error).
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

pub(super) fn is_in_development() -> bool {
    IN_DEVELOPMENT.load(Relaxed)
}

pub(crate) fn type_uri(id: &str) -> String {
    let is_plain =
        |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b':');
    let base = TYPE_BASES.iter().last().map_or("/errors/", String::as_str);
    let mut uri = String::with_capacity(base.len() + id.len()) + base;
    for byte in id.bytes() {
        if is_plain(byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
