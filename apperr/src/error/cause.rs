//! The error that `or_raise` replaced.
//!
//! The new error may have sources of its own, and `source()` can't fork. Our own walk takes both
//! branches. For anyone else who walks the chain, the messages of the new error's sources are copied in
//! above the replaced error.

use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

#[derive(Debug)]
pub(crate) enum Cause<E> {
    Copied { message: String, next: Box<Self> },
    Replaced(E),
}

impl<E: StdError + 'static> Cause<E> {
    pub(super) fn replaced(&self) -> &E {
        match self {
            Self::Copied { next, .. } => next.replaced(),
            Self::Replaced(error) => error,
        }
    }

    pub(super) fn as_source(&self) -> &(dyn StdError + 'static) {
        match self {
            Self::Copied { .. } => self,
            Self::Replaced(error) => error,
        }
    }
}

impl<E> fmt::Display for Cause<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Copied { message, .. } = self { f.write_str(message) } else { Ok(()) }
    }
}

impl<E: StdError + 'static> StdError for Cause<E> {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        if let Self::Copied { next, .. } = self { Some(next.as_source()) } else { None }
    }
}
