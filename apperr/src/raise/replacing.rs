//! What holds while `or_raise` or a rule replaces one error by another.
//!
//! They call `Into::into` and a closure, neither of which takes a hint, so these set thread-locals. Each holds
//! until its result is dropped.

use super::registry;
use crate::backtrace::policy::{self, Exempt};
use crate::class::Class;

/// The old error is becoming an `Error`. It is only a cause, so it needs no rule and no stack.
#[inline]
pub(super) fn converting_the_cause() -> impl Sized {
    (registry::pause(true), policy::exempt(Exempt::Cause))
}

/// The new error, of this class, is being built.
#[inline]
pub(super) fn building(class: &'static Class) -> impl Sized {
    (registry::pause(false), policy::exempt(Exempt::Constructor(class)))
}
