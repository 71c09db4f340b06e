//! Beside the crates that users have today: thiserror, anyhow, eyre, snafu and tokio.

mod anyhows_stack;
mod compat;
mod conversions;
mod thiserror_grammar;
mod wrappers;
