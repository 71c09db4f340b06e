//! The value inside an `Error`, with its type erased.

use crate::named::part::Inner;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;

pub(crate) type BoxError = Box<dyn StdError + Send + Sync>;

/// The value that was raised. It is only ever taken out of an error that is about to be dropped.
pub(crate) trait Payload: Send + Sync + 'static {
    fn get(&self) -> Inner<'_, 'static>;
    fn take(&mut self) -> BoxError;
}

/// An error of a known type. It is optional so that it can be moved out without `unsafe`.
impl<E: StdError + Send + Sync + 'static> Payload for Option<E> {
    fn get(&self) -> Inner<'_, 'static> {
        match self {
            Some(error) => Inner::unknown(error),
            None => Inner::unknown(&fmt::Error),
        }
    }

    fn take(&mut self) -> BoxError {
        match self.take() {
            Some(error) => Box::new(error),
            None => Box::new(fmt::Error),
        }
    }
}

impl Payload for BoxError {
    fn get(&self) -> Inner<'_, 'static> {
        Inner::unknown(&**self)
    }

    fn take(&mut self) -> BoxError {
        std::mem::replace(self, Box::new(fmt::Error))
    }
}
