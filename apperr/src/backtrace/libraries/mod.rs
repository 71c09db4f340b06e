//! The executable and the libraries that are loaded.
//!
//! Each system's file has a `Library`, and a function `each` that visits the executable and then the others.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_vendor = "apple", path = "apple.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(any(target_os = "linux", target_vendor = "apple", windows)), path = "unlisted.rs")]
mod system;

use std::path::PathBuf;
use std::string::String;

pub(super) use system::Library;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) use system::when_unloaded;

/// What tells a library from one that is later loaded in its place.
#[derive(Clone, PartialEq)]
pub(super) struct LibraryId {
    pub(super) path: PathBuf,
    /// What to take from an address in memory, to get the one that tools know it by.
    pub(super) bias: usize,
    pub(super) build_id: Option<String>,
}

impl LibraryId {
    pub(super) fn of(library: &Library<'_>) -> Self {
        Self { path: library.path(), bias: library.bias(), build_id: library.build_id() }
    }
}

/// Visits the executable, and then each library.
pub(super) fn each(visit: &mut dyn FnMut(&Library<'_>)) {
    // Miri has no loader.
    if cfg!(miri) {
        return;
    }
    // glibc leaves its list locked in a forked child.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    let Some(_permit) = super::fork::LISTING.permit() else {
        return Library::executable().iter().for_each(visit);
    };
    system::each(visit);
}

/// An address in the module that this crate was linked into.
pub(super) fn our_address() -> usize {
    (our_address as *const ()).addr()
}
