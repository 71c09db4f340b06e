//! Beside the crates that users have today: thiserror, anyhow, eyre, snafu and tokio.

mod compat;
mod conversions;
mod thiserror_grammar;
mod wrappers;
