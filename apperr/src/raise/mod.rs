//! How a value becomes an [`Error`]: by `?`, context, `or_raise`, a macro or a rule.
//!
//! Each of those puts the value in a [`Carrier`](crate::error::carrier::Carrier), and then takes the two
//! steps in [`steps`]: give it a class, and give it a stack.
//!
//! The public ways in are `#[inline(always)]` or `#[inline(never)]`, and that is not for speed. It fixes
//! which frames are ours, so that a stack starts in the caller even in a stripped binary.

pub(crate) mod classify;
pub(crate) mod context;
mod convert;
#[doc(hidden)]
#[expect(missing_debug_implementations, reason = "for `err!` alone")]
pub mod kinds;
pub(crate) mod listed;
pub(crate) mod macros;
pub(crate) mod or_raise;
mod registry;
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
pub(crate) mod rejection;
mod replacing;
pub(crate) mod steps;
