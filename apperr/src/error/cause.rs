//! The error that `or_raise` replaced.
//!
//! The new error may have sources of its own, and `source()` can't fork. Our [`Chain`] takes both
//! branches. For anyone else who walks the chain, the messages of the first are retold above the
//! second.

use super::Error;
use super::carrier::Carrier;
use super::chain::Chain;
use crate::named::stacks::Stacks;
use crate::text;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;
use std::vec::Vec;

const MAX_RETOLD: usize = 32;

#[derive(Debug)]
pub(crate) enum Cause {
    Retold(String, Box<Cause>),
    Replaced(Error),
}

impl Error {
    /// Puts `cause` at the end of the chain.
    pub(crate) fn set_cause(&mut self, cause: Self) {
        let own = Chain::new(&self.0).skip(1).take(MAX_RETOLD);
        let retold: Vec<String> = own.map(|link| link.message(text::MAX_LEN)).collect();
        // Nothing can be found behind a retold message, so a stack that is there is taken now.
        let own = Stacks::of(&self.0, self.description(), retold.len());
        let (description, below) = (&mut self.0.0.description, cause.description());
        description.backtrace.set_stack(below.backtrace.stack().cloned().or(own.innermost));
        description.has_std_stack |= below.has_std_stack || own.has_std;

        self.0.0.added.full_backtrace.take();
        let replaced = Box::new(Cause::Replaced(cause));
        self.0.0.added.cause =
            Some(retold.into_iter().rfold(replaced, |rest, it| Box::new(Cause::Retold(it, rest))));
    }
}

impl Cause {
    pub(super) fn error(&self) -> &Carrier {
        match self {
            Self::Retold(_, rest) => rest.error(),
            Self::Replaced(error) => &error.0,
        }
    }

    pub(super) fn as_source(&self) -> &(dyn StdError + 'static) {
        if let Self::Retold(..) = self { self } else { self.error() }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Retold(message, _) = self { f.write_str(message) } else { Ok(()) }
    }
}

impl StdError for Cause {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        if let Self::Retold(_, rest) = self { Some(rest.as_source()) } else { None }
    }
}
