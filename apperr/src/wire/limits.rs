//! The limits of every wire format.

use std::format;
use std::string::String;

/// The most bytes of JSON that we write, and that we read from another party.
pub(crate) const MAX_LEN: usize = 1 << 20;

/// The most levels of arrays and objects, likewise.
pub(crate) const MAX_DEPTH: usize = 64;

/// Finishes a sentence about a document whose `version` isn't one that we read.
pub(crate) fn unknown_version(found: Option<u64>, newest: u64) -> String {
    match found.filter(|&found| found > newest) {
        Some(found) => format!(
            "has version {found}, but this release of apperr reads only up to {newest}; \
             upgrade apperr"
        ),
        None => "has no valid `version`".into(),
    }
}
