//! Hints and labels, for a program that points at its user's mistake.
//!
//! ```
//! use apperr::tools::{Annotate, hints, labels};
//!
//! let text = "milk 2 mk";
//! let error = apperr::err!("no such unit").label(7..9, "not a unit").in_source("recipe.txt", text);
//! let error = error.hint("did you mean `ml`?");
//! assert_eq!(labels(&error), ["recipe.txt:1:8: not a unit"]);
//! assert_eq!(hints(&error), ["did you mean `ml`?"]);
//! ```
//!
//! A type of your own can [declare them](derive@crate::NamedError) instead.

// `annotate` builds on `Error` and its account. The other files are plain data, on which those two build.
#[cfg(feature = "std")]
mod annotate;
pub(crate) mod annotation;
#[cfg(feature = "std")]
pub(crate) mod pairing;
pub(crate) mod source;
pub(crate) mod span;

#[cfg(feature = "std")]
pub use annotate::{Annotate, hints, labels};
pub use {source::Source, span::Span};
