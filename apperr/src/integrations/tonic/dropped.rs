//! The event for a call that is dropped before it has an answer.
//!
//! tonic's timeout is outside every layer, and ends a call by dropping its future. So does a client that
//! cancels or hangs up, and nothing tells the layer which it was.

use crate::integrations::server::exchange::Exchange;
use crate::named::discovery::announce_own;
use crate::named::part::{Part, PartValue};
use crate::{AppError, Class, Error};
use std::boxed::Box;
use std::error::Error as StdError;
use std::sync::Arc;
use std::{fmt, thread};

/// Logs the call when it is dropped, unless an answer has [disarmed](Self::disarm) it.
pub(super) struct PendingCall(Option<Arc<Exchange>>);

impl PendingCall {
    pub(super) fn new(exchange: Arc<Exchange>) -> Self {
        Self(Some(exchange))
    }

    pub(super) fn disarm(mut self) {
        self.0 = None;
    }
}

impl Drop for PendingCall {
    fn drop(&mut self) {
        // While a panic unwinds, one more in a subscriber would abort the process.
        if let Some(exchange) = self.0.take().filter(|_| !thread::panicking()) {
            exchange.log_and_disclose(&Error::unplaced(Box::new(Dropped)));
        }
    }
}

/// It is written by hand, as the derive would add a class to every program's catalog.
#[derive(Debug)]
struct Dropped;

impl PartValue for Dropped {
    fn __part<'v>(&self) -> Part<'_, 'v> {
        /// The status of `CANCELLED`, which is also what tonic answers for its timeout.
        const CANCELLED: u16 = 499;

        Part::new(Class::of::<AppError>()).status(Some(CANCELLED))
    }
}

impl StdError for Dropped {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce_own(self);
        None
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the call timed out or was cancelled before it had an answer")
    }
}
