//! What the derive and the macros expand to. None of it is public API, and any release may change it.

mod announce;
mod conversion;
mod features;
#[cfg(feature = "std")]
pub mod rules;
pub mod source_field;

pub use crate::class::Class;
pub use crate::class::declare::{Setting, declare};
pub use crate::named::NamedError;
pub use crate::named::as_error::AsError;
pub use crate::named::backtrace_field::BacktraceField;
pub use crate::named::declared::Declared;
pub use crate::named::fields::{Fields, Shape, Value};
pub use crate::named::part::Part;
pub use crate::tools::annotation::{MaybeDiagnostic, NotADiagnostic};
pub use crate::tools::{source::SourceField, span::Span};
pub use alloc::boxed::Box;
pub use announce::Unsized;
pub use conversion::{Conversion, PlainConversion};
pub use core::convert::From;
pub use core::error::Error;
pub use core::marker::{Send, Sync};
pub use core::ops::Not;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::usize;
pub use core::result::Result::{Err, Ok};
pub use core::{compile_error, fmt, format_args, stringify};
pub use features::*;
#[cfg(feature = "std")]
pub use {
    crate::catching::by_class::{caught, check_arms},
    crate::error::Error as AnyError,
    crate::raise::kinds,
    crate::raise::listed::{ListedRules, RuleTarget, ask_listed, raise_listed},
    crate::raise::macros::format_error,
    crate::report::assert::{NotAResult, Subject, assert_is},
};

use crate::named::part::{AnyBacktrace, Inner};
use core::any::Any;

pub type Source<'a> = Option<&'a (dyn Error + 'static)>;

pub const DEFAULT_PARENT: Option<&Class> = Some(<crate::AppError as Declared>::CLASS);

/// Lets a message show a path without `.display()`. Auto-deref tries the field as it is first.
pub trait AsDisplay {
    fn __display(&self) -> impl fmt::Display;
}

impl<T: fmt::Display + ?Sized> AsDisplay for &T {
    #[inline]
    fn __display(&self) -> impl fmt::Display {
        *self
    }
}

#[cfg(feature = "std")]
impl AsDisplay for std::path::Path {
    #[inline]
    fn __display(&self) -> impl fmt::Display {
        self.display()
    }
}

/// Picks a method by the type of a value, which a derive can't see. For a type that we know there is an
/// inherent method, which wins over that of [`Unknown`].
#[derive(Debug)]
pub struct ByType<'a, T: ?Sized>(pub &'a T);

impl<'a, T: Declared + Error> ByType<'a, T> {
    pub const CLASS: Option<&'static Class> = Some(T::CLASS);

    #[inline]
    pub fn inner<'v>(self, error: &'a (dyn Error + 'v)) -> Inner<'a, 'v>
    where
        T: 'v,
    {
        Inner { named: Some(self.0), ..Inner::unknown(error) }
    }

    #[cfg(lacks_upcasting)]
    pub fn upcast<'v>(self) -> Option<&'a (dyn Error + 'v)>
    where
        T: 'v,
    {
        Some(self.0)
    }
}

#[cfg(feature = "std")]
impl<'a> ByType<'a, crate::Error> {
    #[inline]
    pub fn inner<'v>(self, error: &'a (dyn Error + 'v)) -> Inner<'a, 'v> {
        Inner { named: Some(&self.0.carrier), ..Inner::unknown(error) }
    }
}

impl<'a, T: Any> ByType<'a, T> {
    #[inline]
    pub fn any(self) -> Option<&'a dyn Any> {
        Some(self.0)
    }
}

impl<'a, T: BacktraceField> ByType<'a, T> {
    #[inline]
    pub fn held(self) -> Option<AnyBacktrace<'a>> {
        self.0.held()
    }
}

pub trait Unknown: Sized {
    const CLASS: Option<&'static Class> = None;

    #[inline]
    fn any<'a>(self) -> Option<&'a dyn Any> {
        None
    }

    #[inline]
    fn held<'a>(self) -> Option<AnyBacktrace<'a>> {
        None
    }

    #[inline]
    fn inner<'a, 'v>(self, error: &'a (dyn Error + 'v)) -> Inner<'a, 'v> {
        Inner::unknown(error)
    }
}

impl<T: ?Sized> Unknown for ByType<'_, T> {}
