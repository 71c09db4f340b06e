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

#[cfg(feature = "std")]
mod annotate;

pub use crate::annotation::{source::Source, span::Span};
#[cfg(feature = "std")]
pub use annotate::{Annotate, hints, labels};
