//! What the bridges to eyre's `Report` and to miette's share.

use crate::account::gather::{self, Scope};
use crate::account::limits::Limits;
use crate::backtrace::stack::Anchor;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::error::payload::{BoxError, Payload};
use crate::named::part::Inner;
use crate::raise::steps;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;
use std::vec::Vec;

type AnyError = dyn StdError + Send + Sync;

/// A report as the value of an `Error`. Boxing it would hide the type of its error from rules and `find`.
struct HeldReport<R> {
    report: Option<R>,
}

impl<R: AsRef<AnyError> + Into<BoxError> + Send + Sync + 'static> Payload for HeldReport<R> {
    fn get(&self) -> Inner<'_, 'static> {
        let error: &AnyError = self.report.as_ref().map_or(&fmt::Error, R::as_ref);
        Inner::unknown(error)
    }

    fn take(&mut self) -> BoxError {
        self.report.take().map_or_else(|| Box::new(fmt::Error) as BoxError, R::into)
    }
}

#[track_caller]
#[inline(never)]
pub(super) fn raise<R>(report: R) -> Error
where
    R: AsRef<AnyError> + Into<BoxError> + Send + Sync + 'static,
{
    let mut carrier = Carrier::new(HeldReport { report: Some(report) });
    carrier.mark_value_as_stuck();
    steps::raise(carrier, &Anchor::new())
}

/// The contexts of `error`, innermost first. Each goes around it with `wrap_err`, so that it is printed.
pub(super) fn contexts(error: &Error) -> Vec<Cow<'static, str>> {
    let account = gather::account(&error.carrier, Scope::Texts, Limits::READABLE);
    account.contexts.into_iter().map(|context| context.message).collect()
}

/// An error that is back from a report, with those of the `messages` above it that it didn't bring along.
#[track_caller]
pub(super) fn returned(mut error: Error, messages: Vec<String>) -> Error {
    for message in messages.into_iter().rev().skip(contexts(&error).len()) {
        error = error.context(message);
    }
    error
}
