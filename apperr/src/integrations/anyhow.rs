//! Conversions to and from `anyhow::Error`.

use crate::backtrace::stack::Anchor;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::error::payload::{BoxError, Payload};
use crate::named::part::{Inner, StdBacktrace};
use crate::raise::kinds::__Holder;
use crate::raise::steps::raise;
use crate::text;
use std::boxed::Box;
use std::error::Error as StdError;
use std::{fmt, format, ptr};

impl Error {
    /// Converts an `anyhow::Error`, which `?` can't.
    ///
    /// Its class is that of the first named error inside. An `Error` that went into anyhow comes back
    /// with its context, location and stack. Any other keeps the stack that anyhow captured, if it did.
    ///
    /// ```
    /// use apperr::{Error, NotFoundError};
    ///
    /// let wrapped = anyhow::Error::new(NotFoundError::new()).context("loading the page");
    /// assert!(Error::from_anyhow(wrapped).is::<NotFoundError>());
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(never)]
    pub fn from_anyhow(error: anyhow::Error) -> Self {
        let mut held = HeldAnyhow { is_from_a_box: is_from_a_box(&error), error: Some(error) };
        if held.get().error.is::<Carrier>() {
            Self::from_boxed(held.take())
        } else {
            raise(Carrier::new(held), &Anchor::new())
        }
    }
}

/// What an `anyhow::Error` holds.
pub(crate) fn inner<'v>(error: &anyhow::Error) -> Inner<'_, 'v> {
    Inner {
        is_context: Some(is_context),
        holders_stack: StdBacktrace::of(error.backtrace()),
        ..Inner::unknown(&**error)
    }
}

/// anyhow keeps the type of its context private, and gives no way to ask for it. So this formats the start of the
/// link's `Debug`, and compares it with what anyhow would write.
fn is_context(link: &dyn StdError) -> bool {
    let begins =
        |start: &str| text::at_most(&format_args!("{link:?}"), start.len()).starts_with(start);
    begins("Error { context:")
        && begins(&format!("Error {{ context: \"{}\", source:", text::of(&link).escape_debug()))
}

/// Whether its first link is a box that was given to anyhow.
fn is_from_a_box(error: &anyhow::Error) -> bool {
    // The downcast also looks under context, which has another source than the box does.
    error.downcast_ref::<BoxError>().is_some_and(|boxed| match (boxed.source(), error.source()) {
        (Some(of_the_box), Some(own)) => ptr::eq(of_the_box, own),
        (of_the_box, own) => of_the_box.or(own).is_none(),
    })
}

/// anyhow's error as the value of ours. It is kept whole, as its backtrace can't be moved out of it.
struct HeldAnyhow {
    error: Option<anyhow::Error>,
    /// anyhow's own wrapper around a box would hide the type inside it.
    is_from_a_box: bool,
}

impl Payload for HeldAnyhow {
    fn get(&self) -> Inner<'_, 'static> {
        let Some(held) = &self.error else { return Inner::unknown(&fmt::Error) };
        match self.is_from_a_box.then(|| held.downcast_ref::<BoxError>()).flatten() {
            Some(boxed) => Inner { error: &**boxed, ..inner(held) },
            None => inner(held),
        }
    }

    fn take(&mut self) -> BoxError {
        // Unlike `into()`, this boxes the error under its own type, so it can still be downcast.
        let unwrap = anyhow::Error::reallocate_into_boxed_dyn_error_without_backtrace;
        self.error.take().map_or_else(|| Box::new(fmt::Error) as BoxError, unwrap)
    }
}

impl __Holder for anyhow::Error {
    #[track_caller]
    #[inline(always)]
    fn __into_error(self) -> Error {
        Error::from_anyhow(self)
    }
}

impl From<Error> for anyhow::Error {
    fn from(error: Error) -> Self {
        Self::new(error.carrier)
    }
}
