//! Small helpers that know nothing of classes.

#[cfg(feature = "std")]
pub(crate) mod append_only;
#[cfg(any(feature = "backtrace", feature = "http"))]
pub(crate) mod clock;
#[cfg(feature = "serde")]
pub(crate) mod json;
#[cfg(feature = "std")]
pub(crate) mod scoped;
#[cfg(feature = "std")]
pub(crate) mod sealed;
pub(crate) mod small_list;
pub(crate) mod wrappers;
