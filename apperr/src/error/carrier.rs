//! The allocation behind an `Error`.
//!
//! `Error` can't implement `std::error::Error`, so it wraps a type that does. That `Carrier` is what
//! goes into a `Box<dyn Error>` or an `anyhow::Error`, which is why a round trip loses nothing.

use super::cause::Cause;
use super::nesting::{self, Level};
use super::payload::{Payload, Value};
use crate::backtrace::Backtrace;
use crate::class::Target;
use crate::named::description::Description;
use crate::named::discovery::{self, Next};
use crate::named::layer::Role;
use crate::named::parts::{AnyBacktrace, Inner, Instance, Parts};
use crate::named::{MAX_LINKS, cast};
use crate::text;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::mem::{self, ManuallyDrop};
use std::string::String;
use std::sync::OnceLock;
use std::vec::Vec;

pub(crate) type Redact = fn(&str) -> String;

/// The `Level` must stay last, so that the payload is dropped inside it.
pub(crate) struct Carrier(pub(crate) Box<Allocation<dyn Payload>>, Level);

/// Most errors own nothing but their payload. So the `Carrier` drops the rest itself, out of line, and
/// only if there is any.
#[repr(C)]
pub(crate) struct Allocation<P: ?Sized> {
    pub(crate) description: ManuallyDrop<Description>,
    pub(crate) added: ManuallyDrop<Added>,
    pub(super) payload: P,
}

/// What an error can be given after it is raised.
// What starts as zero comes first, so that it is written in one store.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Added {
    /// The error that `or_raise` replaced.
    pub(super) cause: Option<Box<Cause>>,
    /// Takes secrets out of the messages of its causes, for reports and logs.
    pub(crate) redact: Option<Redact>,
    /// Innermost first. `None` is quicker to write than an empty list.
    pub(super) contexts: Option<Vec<Context>>,
    /// The error's line with the stack of one of its causes, once someone has asked.
    pub(super) full_backtrace: OnceLock<Box<Backtrace>>,
}

impl Added {
    #[inline]
    fn owns_memory(&self) -> bool {
        let Self { contexts, cause, redact: _, full_backtrace } = self;
        contexts.is_some() || cause.is_some() || full_backtrace.get().is_some()
    }
}

pub(crate) struct Context {
    pub(crate) text: Cow<'static, str>,
    pub(crate) at: Backtrace,
}

/// An unclassed error with no value yet. `Box::default` writes this in place, where `Box::new` would
/// build it on the stack and copy it, and that copy stalls the processor.
impl<V: Value> Default for Allocation<Option<V>> {
    #[inline]
    fn default() -> Self {
        Self {
            description: ManuallyDrop::new(Description::unclassed()),
            added: ManuallyDrop::default(),
            payload: None,
        }
    }
}

impl Drop for Carrier {
    #[inline]
    fn drop(&mut self) {
        let has_room = self.1.enter();
        if !has_room || self.0.description.owns_memory() || self.0.added.owns_memory() {
            self.release(has_room);
        }
    }
}

impl Carrier {
    #[inline]
    pub(super) fn new(allocation: Box<Allocation<dyn Payload>>) -> Self {
        Self(allocation, Level)
    }

    #[cold]
    #[inline(never)]
    fn release(&mut self, has_room: bool) {
        *self.0.description = Description::unclassed();
        if has_room {
            *self.0.added = Added::default();
        } else {
            nesting::postpone((self.0.payload.take(), mem::take(&mut *self.0.added)));
        }
    }

    #[inline]
    pub(crate) fn payload(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self.0.payload.get()
    }

    /// Where a visitor can start: at the value that was raised, if that is named itself.
    #[cfg(feature = "serde")]
    pub(crate) fn outermost(&self) -> &(dyn Instance + 'static) {
        self.0.payload.inner().named.unwrap_or(self)
    }

    pub(crate) fn as_inner(&self) -> Inner<'_, 'static> {
        Inner::new(self, Some(self))
    }

    pub(crate) fn contexts(&self) -> &[Context] {
        self.0.added.contexts.as_deref().unwrap_or_default()
    }

    pub(crate) fn cause(&self) -> Option<&Self> {
        self.0.added.cause.as_deref().map(Cause::error)
    }

    #[inline]
    pub(super) fn is(&self, target: Target) -> bool {
        self.0.description.class.descends_from(target)
            || (!self.0.description.has_one_lineage && self.is_otherwise(target))
    }

    #[cold]
    #[inline(never)]
    fn is_otherwise(&self, target: Target) -> bool {
        self.0.description.is(target)
    }

    /// The first `Error` among the layers of `link`, or else the link's source.
    pub(super) fn error_or_source_in<'a>(
        link: &'a (dyn StdError + 'static),
    ) -> Result<&'a Self, Option<&'a (dyn StdError + 'static)>> {
        match discovery::next(link) {
            Next::Error(lent) => cast::itself(lent).ok_or(None),
            Next::Source(source) => Err(source),
        }
    }

    /// This error, and each that it holds behind nothing but transparent wrappers.
    fn rewraps(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |outer| Self::error_or_source_in(outer.payload()).ok())
            .take(MAX_LINKS)
    }
}

impl Instance for Carrier {
    fn __parts<'v>(&self) -> Parts<'_, 'v> {
        let description = &self.0.description;
        let mut parts = Parts::described(description);
        parts.layer.role = Role::Carrier;
        parts.inner = Some(self.0.payload.inner());
        parts.backtrace(Some(AnyBacktrace::Ours(&description.backtrace)))
    }

    fn __resolve(&self, description: &mut Description, _: u8) {
        description.adopt(&self.0.description);
    }
}

/// The message alone, even for `{:#}`: as a std error, it leaves the chain to whoever walks it.
impl fmt::Display for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = nesting::counted(|is_deep| {
            let innermost = is_deep.then(|| self.rewraps().last()).flatten();
            fmt::Display::fmt(innermost.unwrap_or(self).payload(), f)
        });
        outcome.unwrap_or_else(|| f.write_str(text::CUT))
    }
}

impl StdError for Carrier {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        if discovery::lend(self) {
            return Some(self);
        }
        let mut carrier = self;
        for inner in self.rewraps() {
            if let Some(cause) = &inner.0.added.cause {
                return Some(cause.as_source());
            }
            carrier = inner;
        }
        // Past the limit, give up transparency and not the rest of the chain.
        nesting::counted(|_| carrier.payload().source()).unwrap_or(Some(carrier.payload()))
    }
}
