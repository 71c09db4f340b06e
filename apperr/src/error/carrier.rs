//! The allocation behind an `Error`.
//!
//! `Error` can't implement `std::error::Error`, so it wraps a type that does. That `Carrier` is what
//! goes into a `Box<dyn Error>` or an `anyhow::Error`, which is why a round trip loses nothing.

use super::cause::Cause;
use super::nesting::{self, Level};
use super::payload::{BoxError, Payload};
use crate::annotation::Annotations;
use crate::backtrace::Backtrace;
use crate::named::cast;
use crate::named::description::Description;
use crate::named::discovery::{self, Link};
use crate::named::fields::Fields;
use crate::named::layer::{AnyBacktrace, Found, Inner, Layer, LayerValue, Role};
use crate::text;
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::ops::{Deref, DerefMut};
use std::string::String;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;
use std::{fmt, iter};

pub(crate) type Redact = fn(&str) -> String;

pub(crate) struct Carrier {
    allocation: Box<Allocation<dyn Payload>>,
    /// This must stay last, so that the payload is dropped before the level ends.
    level: Level,
}

struct Allocation<P: ?Sized> {
    state: State,
    payload: P,
}

/// All that an `Error` holds besides the value that was raised.
pub(crate) struct State {
    pub(crate) description: Description,
    /// The line of the raise, with the stack if one was at hand or was captured.
    pub(crate) backtrace: Backtrace,
    /// The same, after a search of all causes for the innermost stack. It is filled in on demand.
    pub(crate) full_backtrace: OnceLock<Box<Backtrace>>,
    /// Innermost first.
    pub(crate) contexts: Vec<Context>,
    /// Few errors have any. Unlike a `Box`, an `Arc` keeps the code to drop them out of every error's drop.
    annotations: Option<Arc<Annotations>>,
    pub(super) cause: Option<Box<Cause<Carrier>>>,
    /// Takes secrets out of its message and those of its causes, for reports and logs.
    pub(crate) redact: Option<Redact>,
    /// Whether the value is inside eyre's or miette's report, out of which it can't be moved.
    pub(crate) is_in_a_report: bool,
}

pub(crate) struct Context {
    pub(crate) text: Cow<'static, str>,
    pub(crate) at: Backtrace,
}

impl Context {
    /// Those of one link, outermost first.
    pub(crate) fn all_of<'a>(link: &Link<'a, '_>) -> impl Iterator<Item = &'a Self> + use<'a> {
        Carrier::all_in(link).flat_map(|carrier| carrier.contexts.iter().rev())
    }
}

impl Carrier {
    /// An unclassed error, at the caller's line. This is nearly all the code that a program compiles for each type that it raises.
    #[track_caller]
    #[inline]
    pub(crate) fn new(payload: impl Payload) -> Self {
        let state = State {
            description: Description::unclassed(),
            backtrace: Backtrace::here(),
            full_backtrace: OnceLock::new(),
            contexts: Vec::new(),
            annotations: None,
            cause: None,
            redact: None,
            is_in_a_report: false,
        };
        Self { allocation: Box::new(Allocation { state, payload }), level: Level }
    }

    #[inline]
    pub(crate) fn payload(&self) -> &(dyn StdError + 'static) {
        self.allocation.payload.get().error
    }

    pub(crate) fn into_payload(mut self) -> BoxError {
        self.allocation.payload.take()
    }

    /// The value that was raised, while the rest is being filled in from it.
    #[inline]
    pub(crate) fn value_and_state(&mut self) -> (Inner<'_, 'static>, &mut State) {
        let Allocation { state, payload } = &mut *self.allocation;
        (payload.get(), state)
    }

    /// Where a walk of its layers starts.
    pub(crate) fn found(&self) -> Option<Found<'_, 'static>> {
        Some(Found::at(self))
    }

    pub(crate) fn has_cause(&self) -> bool {
        self.cause.is_some()
    }

    pub(crate) fn annotations_mut(&mut self) -> &mut Annotations {
        Arc::make_mut(self.annotations.get_or_insert_default())
    }

    /// Moves the hints, labels and source text of `other` here.
    pub(crate) fn take_annotations_of(&mut self, other: &mut Self) {
        if let Some(taken) = other.annotations.take() {
            self.annotations_mut().list.extend_from_slice(&taken.list);
        }
    }

    /// Each `Error` among the layers of `link`, from the outside in.
    pub(crate) fn all_in<'a>(link: &Link<'a, '_>) -> impl Iterator<Item = &'a Self> + use<'a> {
        link.errors().filter_map(cast::itself)
    }

    /// This error, then each that it holds behind nothing but transparent wrappers.
    fn and_those_inside(&self) -> impl Iterator<Item = &Self> {
        iter::once(self).chain(Self::all_in(&discovery::probe(self.payload())))
    }
}

impl Deref for Carrier {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        &self.allocation.state
    }
}

impl DerefMut for Carrier {
    #[inline]
    fn deref_mut(&mut self) -> &mut State {
        &mut self.allocation.state
    }
}

impl Drop for Carrier {
    #[inline]
    fn drop(&mut self) {
        if !self.level.enter() {
            nesting::postpone((self.allocation.payload.take(), self.cause.take()));
        }
    }
}

impl LayerValue for Carrier {
    fn __layer<'v>(&self) -> Layer<'_, 'v> {
        Layer {
            role: Role::Carrier,
            inner: Some(self.allocation.payload.get()),
            backtrace: Some(AnyBacktrace::Ours(&self.backtrace)),
            description: Some(&self.description),
            replaced: self.cause.as_deref().map(|cause| cause.replaced() as _),
            ..Layer::new(self.description.class)
        }
    }

    fn __fields(&self, fields: &mut Fields) {
        if let (Some(wanted), Some(own)) = (fields.annotations(), &self.annotations) {
            wanted.list.extend_from_slice(&own.list);
        }
    }
}

/// The message alone, even for `{:#}`: as a std error, it leaves the chain to whoever walks it.
impl fmt::Display for Carrier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = nesting::counted(|is_deep| {
            let innermost = is_deep.then(|| self.and_those_inside().last()).flatten();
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
        let mut innermost = self;
        for carrier in self.and_those_inside() {
            if let Some(cause) = &carrier.cause {
                return Some(cause.as_source());
            }
            innermost = carrier;
        }
        // Too deep to ask the value for its source. Giving the value itself keeps the chain whole.
        nesting::counted(|_| innermost.payload().source()).unwrap_or(Some(innermost.payload()))
    }
}
