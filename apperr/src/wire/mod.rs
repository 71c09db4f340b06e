//! How a program reads an error: a [`Problem`] for clients, and a [`Record`] for ourselves.

#[cfg(feature = "actix")]
mod copy;
pub(crate) mod dialects;
mod disclosure;
pub(crate) mod envelope;
pub(crate) mod identity;
mod members;
pub(crate) mod options;
pub(crate) mod problem;
#[cfg(any(feature = "catalog", feature = "http"))]
pub(crate) mod read;
mod record;
mod remote;
pub(crate) mod reply;
mod words;
#[cfg(feature = "http")]
mod write;

pub use options::{set_development_mode, set_problem_type_base};
pub use problem::Problem;
pub use record::Record;

/// The most bytes of JSON that we write, and that we read from another party.
pub(crate) const MAX_LEN: usize = 1 << 20;

/// The most levels of arrays and objects, likewise.
pub(crate) const MAX_DEPTH: usize = 64;

/// Finishes a sentence about a document whose `version` isn't one that we read.
pub(crate) fn unknown_version(found: Option<u64>, newest: u64) -> std::string::String {
    match found.filter(|&found| found > newest) {
        Some(found) => std::format!(
            "has version {found}, but this release of apperr reads only up to {newest}; \
             upgrade apperr"
        ),
        None => "has no valid `version`".into(),
    }
}
