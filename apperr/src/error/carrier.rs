//! The allocation behind an `Error`.
//!
//! `Error` can't implement `std::error::Error`, so it wraps a type that does. That `Carrier` is what
//! goes into a `Box<dyn Error>` or an `anyhow::Error`, which is why a round trip loses nothing.

use super::{Error, nesting};
use crate::backtrace::Backtrace;
use crate::backtrace::field::Held;
use crate::class::discovery::{Caster, announce};
use crate::class::facts::Foreign;
use crate::class::instance::{Inner, Instance, Kind, Parts};
use crate::class::{Class, Target, layers};
use std::borrow::Cow;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;
use std::vec::Vec;

pub(crate) type BoxError = Box<dyn StdError + Send + Sync>;

pub(crate) struct Carrier(Box<Allocation<dyn Payload>>);

struct Allocation<P: ?Sized> {
    header: Header,
    payload: P,
}

pub(crate) struct Header {
    pub(crate) class: &'static Class,
    pub(super) others: Others,
    /// Whether dropping this may drop another `Error`.
    pub(super) may_nest: bool,
    pub(crate) is_forwarded: bool,
    pub(crate) backtrace: Backtrace,
    /// Innermost first.
    pub(crate) contexts: Vec<ContextEntry>,
    /// Boxed, so that the errors that have neither are quicker to build and to drop.
    pub(super) links: Option<Box<Links>>,
}

#[derive(Default)]
pub(super) struct Links {
    /// The error that `or_raise` replaced.
    cause: Option<Error>,
    pub(super) foreign: Option<Arc<Foreign>>,
}

/// The classes of an error that aren't on the line from its own class to the root.
#[derive(Clone, Copy)]
pub(super) enum Others {
    None,
    /// The lineage of this class: a transparent wrapper's, or a variant's enum's.
    One(&'static Class),
    /// More, which only a walk through the layers can tell.
    Many,
}

impl Others {
    pub(super) fn and(self, class: &'static Class) -> Self {
        match self {
            Self::None => Self::One(class),
            Self::One(known) if known.is(Target::new(class)) => self,
            _ => Self::Many,
        }
    }
}

pub(crate) struct ContextEntry {
    pub(crate) text: Cow<'static, str>,
    pub(crate) at: Backtrace,
}

impl Header {
    #[inline]
    pub(super) fn new(class: &'static Class, backtrace: Backtrace) -> Self {
        Self {
            class,
            others: class.other_parent.map_or(Others::None, Others::One),
            may_nest: false,
            is_forwarded: false,
            backtrace,
            contexts: Vec::new(),
            links: None,
        }
    }

    pub(crate) fn cause(&self) -> Option<&Error> {
        self.links.as_ref()?.cause.as_ref()
    }

    pub(crate) fn set_cause(&mut self, cause: Error) {
        self.links.get_or_insert_default().cause = Some(cause);
        self.may_nest = true;
    }
}

/// The value that was raised. It is optional so that it can be moved out without `unsafe`; it is
/// only ever missing from a carrier that is about to be dropped.
pub(super) trait Payload: Send + Sync + 'static {
    fn get(&self) -> Option<&(dyn StdError + Send + Sync + 'static)>;
    fn take(&mut self) -> Option<BoxError>;
    fn clear(&mut self);
}

pub(super) struct Inline<E>(pub(super) Option<E>);

impl<E: StdError + Send + Sync + 'static> Payload for Inline<E> {
    fn get(&self) -> Option<&(dyn StdError + Send + Sync + 'static)> {
        Some(self.0.as_ref()?)
    }

    fn take(&mut self) -> Option<BoxError> {
        Some(Box::new(self.0.take()?))
    }

    fn clear(&mut self) {
        self.0 = None;
    }
}

impl Payload for Option<BoxError> {
    fn get(&self) -> Option<&(dyn StdError + Send + Sync + 'static)> {
        self.as_deref()
    }

    fn take(&mut self) -> Option<BoxError> {
        Option::take(self)
    }

    fn clear(&mut self) {
        *self = None;
    }
}

impl Carrier {
    #[inline(always)]
    pub(super) fn new(header: impl FnOnce() -> Header, payload: impl Payload) -> Self {
        // Allocating first lets the fields be written in place. `Box::new` would build them on the
        // stack and copy them, and that copy stalls the processor.
        let allocation = Box::write(Box::new_uninit(), Allocation { header: header(), payload });
        Self(allocation)
    }

    #[inline]
    pub(crate) fn header(&self) -> &Header {
        &self.0.header
    }

    #[inline]
    pub(crate) fn header_mut(&mut self) -> &mut Header {
        &mut self.0.header
    }

    pub(crate) fn payload(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self.0.payload.get().unwrap_or(&fmt::Error)
    }

    pub(super) fn take_payload(&mut self) -> BoxError {
        self.0.payload.take().unwrap_or_else(|| Box::new(fmt::Error))
    }

    pub(crate) fn foreign(&self) -> Option<&Foreign> {
        self.header().links.as_ref()?.foreign.as_deref()
    }

    #[inline]
    pub(super) fn is(&self, target: Target) -> bool {
        let header = self.header();
        header.class.descends_from(target)
            || (!matches!(header.others, Others::None) && self.is_other(target))
    }

    #[cold]
    #[inline(never)]
    fn is_other(&self, target: Target) -> bool {
        match self.header().others {
            Others::One(class) => class.is(target),
            _ => layers::is(self, target),
        }
    }

    /// Writes what `{}` prints.
    pub(crate) fn write_message(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        nesting::forward(|| fmt::Display::fmt(self.payload(), f))
            .unwrap_or_else(|| f.write_str(crate::text::CUT))
    }

    #[inline(never)]
    fn drop_nested(&mut self) {
        let Allocation { header, payload } = &mut *self.0;
        match nesting::Dropping::enter() {
            Some(_level) => {
                payload.clear();
                header.links = None;
            }
            None => nesting::drop_later(Box::new((payload.take(), header.links.take()))),
        }
    }
}

impl Drop for Carrier {
    #[inline]
    fn drop(&mut self) {
        if self.header().may_nest {
            self.drop_nested();
        }
    }
}

impl Instance for Carrier {
    fn __parts<'v>(&self) -> Parts<'_, 'v> {
        let header = self.header();
        let foreign = header.links.as_ref().and_then(|links| links.foreign.as_ref());
        let kind = Kind::Carrier { foreign, forwarded: header.is_forwarded };
        Parts { kind, ..Parts::new(header.class) }
            .value(self)
            .backtrace(Some(Held::Ours(&header.backtrace)))
            .inner(Inner { error: self.payload(), named: None })
    }

    fn __caster(&self) -> Caster {
        Caster::of::<Self>()
    }
}

impl StdError for Carrier {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce(self);
        match self.header().cause() {
            Some(cause) => Some(&cause.0),
            // Past the limit, give up transparency and not the rest of the chain.
            None => nesting::forward(|| self.payload().source()).unwrap_or(Some(self.payload())),
        }
    }
}
