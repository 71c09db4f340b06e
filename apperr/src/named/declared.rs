//! The contract between generated code and this crate: the trait that the derive implements, and the
//! calls with which it builds a [`Part`].

use super::fields::Fields;
use super::part::{AnyBacktrace, Inner, Part, PartValue, Role};
use crate::class::Class;
use core::any::Any;
use core::error::Error;
use core::fmt::{self, Display};
use core::time::Duration;

/// The one trait of ours that the derive implements. [`NamedError`](crate::NamedError) has a blanket impl for it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a named error, so it can't be a parent or a class to match",
    label = "not a named error",
    note = "add `#[derive(NamedError)]` to it, or name a class such as `apperr::AppError`"
)]
#[doc(hidden)]
pub trait Declared {
    const CLASS: &'static Class;

    #[inline]
    fn part<'v>(&self) -> Part<'_, 'v>
    where
        Self: Error + 'v,
    {
        Part::new(Self::CLASS)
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

#[diagnostic::do_not_recommend]
impl<T: Declared + Error + ?Sized> PartValue for T {
    fn __part<'v>(&self) -> Part<'_, 'v>
    where
        Self: 'v,
    {
        Declared::part(self)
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

/// Lets a value that may be unsized be a `dyn PartValue`.
pub(crate) struct ByRef<'a, T: ?Sized>(pub(crate) &'a T);

impl<T: PartValue + ?Sized> PartValue for ByRef<'_, T> {
    fn __part<'v>(&self) -> Part<'_, 'v>
    where
        Self: 'v,
    {
        self.0.__part()
    }

    fn __fields(&self, fields: &mut Fields) {
        self.0.__fields(fields);
    }
}

impl<T: Display + ?Sized> Display for ByRef<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One call for each field that has a role.
#[doc(hidden)]
impl<'a, 'v> Part<'a, 'v> {
    #[inline]
    pub fn any(self, any: Option<&'a dyn Any>) -> Self {
        Self { any, ..self }
    }

    #[inline]
    pub fn base<T: Declared + Error + 'v>(self, base: &'a T, may_quote: bool) -> Self {
        let inner = Inner { named: Some(base), ..Inner::unknown(base) };
        Self { role: Role::Child { may_quote }, inner: Some(inner), ..self }
    }

    #[inline]
    pub fn transparent(self, (inner, is_catch_all): (Inner<'a, 'v>, bool)) -> Self {
        Self { role: Role::Transparent { is_catch_all }, inner: Some(inner), ..self }
    }

    #[inline]
    pub fn backtrace(self, backtrace: Option<AnyBacktrace<'a>>) -> Self {
        Self { backtrace, ..self }
    }

    /// A value that is no error status leaves the class's in force.
    #[inline]
    pub fn status(mut self, status: Option<impl TryInto<u16>>) -> Self {
        let status = status.and_then(|status| status.try_into().ok());
        self.by_fields.status = status.filter(|status| (400..=599).contains(status));
        self
    }

    /// An exit code of 0 would say that nothing failed, so it leaves the class's in force.
    #[inline]
    pub fn exit_code(mut self, exit_code: Option<impl TryInto<u8>>) -> Self {
        let exit_code = exit_code.and_then(|code| code.try_into().ok());
        self.by_fields.exit_code = exit_code.filter(|&code| code != 0);
        self
    }

    #[inline]
    pub fn operational(mut self, operational: Option<bool>) -> Self {
        self.by_fields.operational = operational;
        self
    }

    #[inline]
    pub fn retryable(mut self, retryable: Option<bool>) -> Self {
        self.by_fields.retryable = retryable;
        self
    }

    #[inline]
    pub fn retry_after(mut self, retry_after: Option<Duration>) -> Self {
        self.by_fields.retry_after = retry_after;
        self
    }
}
