//! What the derive says about a value: the contract between generated code and this crate.

use super::description::Description;
use super::fields::Fields;
use super::layer::{Layer, Role};
use super::resolve;
use crate::backtrace::Backtrace;
use crate::class::Attributes;
use crate::class::Class;
use crate::class::declare::attributes;
use core::any::{Any, TypeId};
use core::error::Error;
use core::fmt::Display;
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

    /// Each variant calls `then` itself, so that what follows is compiled with its class known.
    #[inline]
    fn parts<'a, 'v, R>(&'a self, then: impl FnOnce(Parts<'a, 'v>) -> R) -> R
    where
        Self: Error + 'v,
        'v: 'a,
    {
        then(Parts::new(Self::CLASS, const { &attributes(Self::CLASS) }))
    }

    #[inline]
    fn fields(&self, _: &mut Fields) {}

    /// The value as a `dyn Error`, unless it is unsized.
    #[cfg(lacks_upcasting)]
    fn upcast<'v>(&self) -> Option<&(dyn Error + 'v)>
    where
        Self: Error + 'v,
    {
        None
    }
}

/// A value of some class. It is [`Declared`] as a trait object, and kept small, because every
/// error type in a program pays for its vtable.
pub trait Instance: Display {
    fn __parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v;

    fn __fields(&self, _: &mut Fields) {}

    /// [`cast::itself`](super::cast::itself) trusts this, so no impl may replace it.
    fn __type_id(&self) -> TypeId
    where
        Self: 'static,
    {
        TypeId::of::<Self>()
    }

    #[cfg(lacks_upcasting)]
    fn __upcast<'v>(&self) -> Option<&(dyn Error + 'v)>
    where
        Self: 'v,
    {
        None
    }

    /// Each type has its own copy of this, so that resolving known types compiles to its answer.
    fn __resolve(&self, description: &mut Description, depth: u8) {
        resolve::layers(&self.__parts(), description, depth);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Declared + Error + ?Sized> Instance for T {
    #[inline]
    fn __parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v,
    {
        Declared::parts(self, |parts| parts)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __resolve(&self, description: &mut Description, depth: u8) {
        Declared::parts(
            self,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |parts| resolve::layers(&parts, description, depth),
        );
    }

    fn __fields(&self, fields: &mut Fields) {
        Declared::fields(self, fields);
    }

    #[cfg(lacks_upcasting)]
    fn __upcast<'v>(&self) -> Option<&(dyn Error + 'v)>
    where
        Self: 'v,
    {
        Declared::upcast(self)
    }
}

/// Lets a value that may be unsized be a `dyn Instance`.
#[cfg(feature = "std")]
pub(crate) struct ByRef<'a, T: ?Sized>(pub(crate) &'a T);

#[cfg(feature = "std")]
impl<T: Instance + ?Sized> Instance for ByRef<'_, T> {
    fn __parts<'v>(&self) -> Parts<'_, 'v>
    where
        Self: 'v,
    {
        self.0.__parts()
    }

    fn __fields(&self, fields: &mut Fields) {
        self.0.__fields(fields);
    }
}

#[cfg(feature = "std")]
impl<T: Display + ?Sized> Display for ByRef<'_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.fmt(f)
    }
}

/// The error inside another: a `base`, a transparent field, or the value in an `Error`.
#[derive(Clone, Copy)]
pub struct Inner<'a, 'v> {
    pub(crate) error: &'a (dyn Error + 'v),
    /// The same value, if its type is known to be named. That needs no discovery, and so no `std`.
    pub(crate) named: Option<&'a (dyn Instance + 'v)>,
    /// Whether it is an `anyhow::Error`, whose outer links may be mere context.
    pub(crate) is_anyhow: bool,
}

impl<'a, 'v> Inner<'a, 'v> {
    #[inline]
    pub(crate) fn new(error: &'a (dyn Error + 'v), named: Option<&'a (dyn Instance + 'v)>) -> Self {
        Self { error, named, is_anyhow: false }
    }
}

/// A borrowed backtrace of either kind.
#[derive(Clone, Copy)]
pub enum AnyBacktrace<'a> {
    Ours(&'a Backtrace),
    #[cfg(feature = "std")]
    Std(&'a std::backtrace::Backtrace),
}

impl<'a> AnyBacktrace<'a> {
    #[inline]
    pub(crate) fn ours(self) -> Option<&'a Backtrace> {
        match self {
            Self::Ours(backtrace) => Some(backtrace),
            #[cfg(feature = "std")]
            Self::Std(_) => None,
        }
    }
}

/// The class of one value, and those of its fields that have a role. The value's type outlives
/// `'v`, so where `'v` is `'static` the embedded errors can be downcast.
#[must_use]
pub struct Parts<'a, 'v> {
    pub(crate) layer: Layer,
    pub(crate) inner: Option<Inner<'a, 'v>>,
    pub(crate) backtrace: Option<AnyBacktrace<'a>>,
    /// The value itself, if it may list errors: it has a `base` and no type parameters, or was received.
    pub(crate) value: Option<&'a dyn Any>,
    /// The description of an `Error`, or of an error from elsewhere. It needs no resolving.
    pub(crate) described: Option<&'a Description>,
}

#[doc(hidden)]
impl<'a, 'v> Parts<'a, 'v> {
    #[inline]
    pub fn new(class: &'static Class, attributes: &'static Attributes) -> Self {
        Self {
            layer: Layer::new(class, attributes),
            inner: None,
            backtrace: None,
            value: None,
            described: None,
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn described(description: &'a Description) -> Self {
        let (class, described) = (description.class, Some(description));
        Self { described, ..Self::new(class, &class.attributes) }
    }

    #[inline]
    pub fn value(self, value: Option<&'a dyn Any>) -> Self {
        Self { value, ..self }
    }

    #[inline]
    pub fn base<T: Declared + Error + 'v>(mut self, base: &'a T, may_quote: bool) -> Self {
        self.layer.role = Role::Child { may_quote };
        Self { inner: Some(Inner::new(base, Some(base))), ..self }
    }

    #[inline]
    pub fn transparent(mut self, (inner, is_catch_all): (Inner<'a, 'v>, bool)) -> Self {
        self.layer.role = Role::Transparent { is_catch_all };
        Self { inner: Some(inner), ..self }
    }

    #[inline]
    pub fn backtrace(mut self, backtrace: Option<AnyBacktrace<'a>>) -> Self {
        self.layer.has_std_stack = backtrace.is_some_and(|it| it.ours().is_none());
        Self { backtrace, ..self }
    }

    /// A value that is no error status leaves the class's in force.
    #[inline]
    pub fn status(mut self, status: Option<impl TryInto<u16>>) -> Self {
        let status = status.and_then(|status| status.try_into().ok());
        self.layer.status = status.filter(|status| (400..=599).contains(status));
        self
    }

    /// An exit code of 0 would say that nothing failed, so it leaves the class's in force.
    #[inline]
    pub fn exit_code(mut self, exit_code: Option<impl TryInto<u8>>) -> Self {
        let exit_code = exit_code.and_then(|code| code.try_into().ok());
        self.layer.exit_code = exit_code.filter(|&code| code != 0);
        self
    }

    #[inline]
    pub fn operational(mut self, operational: Option<bool>) -> Self {
        self.layer.operational = operational;
        self
    }

    #[inline]
    pub fn retryable(mut self, retryable: Option<bool>) -> Self {
        self.layer.retryable = retryable;
        self
    }

    #[inline]
    pub fn retry_after(mut self, retry_after: Option<Duration>) -> Self {
        self.layer.retry_after = retry_after;
        self
    }
}
