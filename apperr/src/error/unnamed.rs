//! An error of which only the message is known.

use super::Error;
use super::carrier::Carrier;
use crate::backtrace::Backtrace;
use crate::named::description::Description;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

impl Error {
    /// It has no class, no line and no stack, and no rule is asked about it.
    pub(crate) fn unnamed(message: String) -> Self {
        let value = Some(Unnamed(message));
        Self { carrier: Carrier::described(value, Description::unclassed(), Backtrace::unknown()) }
    }
}

#[derive(Debug)]
struct Unnamed(String);

impl fmt::Display for Unnamed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl StdError for Unnamed {}
