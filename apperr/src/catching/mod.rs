//! How a program recovers: from an error of some class, or from a panic.

pub(crate) mod by_class;
pub(crate) mod panic;
