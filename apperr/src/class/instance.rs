//! What the derive says about a value: the contract between generated code and this crate.

use super::Class;
use super::facts::{Facts, Foreign};
use super::fields::Fields;
use crate::backtrace::field::Held;
use alloc::sync::Arc;
use core::any::Any;
use core::error::Error;
use core::time::Duration;

/// The one trait of ours that the derive implements. [`NamedError`](crate::NamedError) follows.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a named error, so it can't be a parent or a class to match",
    label = "not a named error",
    note = "add `#[derive(NamedError)]` to it, or name a class such as `apperr::AppError`"
)]
#[doc(hidden)]
pub trait Declared {
    const CLASS: &'static Class;

    #[inline]
    fn parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v,
    {
        Parts::new(Self::CLASS)
    }

    #[inline]
    fn fields(&self, _: &mut Fields) {}
}

/// A value of some class. It is [`Declared`] as a trait object, and kept small, because every
/// error type in a program pays for its vtable.
pub trait Instance: Error {
    fn __parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v;

    fn __fields(&self, _: &mut Fields) {}

    #[cfg(feature = "std")]
    fn __caster(&self) -> super::discovery::Caster;
}

#[diagnostic::do_not_recommend]
impl<T: Declared + Error> Instance for T {
    #[inline]
    fn __parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v,
    {
        Declared::parts(self)
    }

    fn __fields(&self, fields: &mut Fields) {
        Declared::fields(self, fields);
    }

    #[cfg(feature = "std")]
    fn __caster(&self) -> super::discovery::Caster {
        super::discovery::Caster::of::<T>()
    }
}

/// The field of a transparent error, whose type outlives `'v`.
#[derive(Clone, Copy, Debug)]
pub struct Inner<'a, 'v> {
    pub(crate) error: &'a (dyn Error + 'v),
    /// The same value, if its type is known to be named. That needs no discovery, and so no `std`.
    pub(crate) named: Option<&'a (dyn Instance + 'v)>,
}

/// The class of one value, and those of its fields that have a role. The value's type outlives
/// `'v`, so where `'v` is `'static` the embedded errors can be downcast.
#[derive(Debug)]
#[must_use]
pub struct Parts<'a, 'v> {
    pub(crate) class: &'static Class,
    /// The value itself, if it has any roles and its type has no parameters.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "reports read it"))]
    pub(crate) value: Option<&'a dyn Any>,
    pub(crate) base: Option<&'a (dyn Instance + 'v)>,
    pub(crate) inner: Option<Inner<'a, 'v>>,
    pub(crate) backtrace: Option<Held<'a>>,
    pub(crate) status: Option<u16>,
    pub(crate) operational: Option<bool>,
    pub(crate) retryable: Option<bool>,
    pub(crate) retry_after: Option<Duration>,
    pub(crate) kind: Kind<'a>,
}

/// Who wrote the [`Parts`].
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "the wire formats build these"))]
pub(crate) enum Kind<'a> {
    Derived,
    /// An `Error`, which only carries its inner. Its class is a cache of the inner's.
    Carrier {
        foreign: Option<&'a Arc<Foreign>>,
        forwarded: bool,
    },
    /// An error from another process, which brings its own facts.
    Received(&'a Facts),
}

#[doc(hidden)]
impl<'a, 'v> Parts<'a, 'v> {
    #[inline]
    pub fn new(class: &'static Class) -> Self {
        Self {
            class,
            value: None,
            base: None,
            inner: None,
            backtrace: None,
            status: None,
            operational: None,
            retryable: None,
            retry_after: None,
            kind: Kind::Derived,
        }
    }

    #[inline]
    pub fn value(self, value: &'a dyn Any) -> Self {
        Self { value: Some(value), ..self }
    }

    #[inline]
    pub fn base<T: Declared + Error + 'v>(self, base: &'a T) -> Self {
        Self { base: Some(base), ..self }
    }

    #[inline]
    pub fn inner(self, inner: Inner<'a, 'v>) -> Self {
        Self { inner: Some(inner), ..self }
    }

    #[inline]
    pub fn backtrace(self, backtrace: Option<Held<'a>>) -> Self {
        Self { backtrace, ..self }
    }

    /// A value that is no error status leaves the class's in force.
    #[inline]
    pub fn status(self, status: Option<impl TryInto<u16>>) -> Self {
        let status = status.and_then(|status| status.try_into().ok());
        Self { status: status.filter(|status| (400..=599).contains(status)), ..self }
    }

    #[inline]
    pub fn operational(self, operational: Option<bool>) -> Self {
        Self { operational, ..self }
    }

    #[inline]
    pub fn retryable(self, retryable: Option<bool>) -> Self {
        Self { retryable, ..self }
    }

    #[inline]
    pub fn retry_after(self, retry_after: Option<Duration>) -> Self {
        Self { retry_after, ..self }
    }

    pub(crate) fn foreign(&self) -> Option<&'a Foreign> {
        match self.kind {
            Kind::Derived => None,
            Kind::Carrier { foreign, .. } => foreign.map(|foreign| &**foreign),
            Kind::Received(facts) => facts.foreign.as_deref(),
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn is_carrier(&self) -> bool {
        matches!(self.kind, Kind::Carrier { .. })
    }

    /// Whether the class and the `base`, if any, are all that decide the lineage and the policy.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        matches!(
            self,
            Self { inner: None, status: None, operational: None, kind: Kind::Derived, .. }
        )
    }
}
