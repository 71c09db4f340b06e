//! How a program reads an error: a [`Problem`] for clients, and a [`Record`] for ourselves.

mod contents;
#[cfg(feature = "actix")]
mod copy;
pub(crate) mod dialects;
mod disclosure;
pub(crate) mod envelope;
pub(crate) mod identity;
pub(crate) mod limits;
mod members;
pub(crate) mod options;
pub(crate) mod problem;
#[cfg(any(feature = "catalog", feature = "http"))]
pub(crate) mod read;
pub(crate) mod received;
mod record;
mod remote;
pub(crate) mod reply;

pub use options::{set_development_mode, set_problem_type_base};
pub use problem::Problem;
pub use record::Record;
