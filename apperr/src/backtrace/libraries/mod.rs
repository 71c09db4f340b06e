//! The executable and the libraries that are loaded.
//!
//! findshlibs lists them on every system that it knows. Linux has its own few lines, as findshlibs
//! would add the `cc` crate to every build.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "elsewhere.rs")]
mod system;

pub(super) use system::{Library, each};
