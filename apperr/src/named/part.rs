//! One of the values that make up an error.
//!
//! `ApiError::Shop(SoldOut { base: ConflictError })` is four *parts*: a transparent wrapper, `SoldOut`,
//! its base, and that one's base `AppError`. An error's source is not one of its parts. It is the next *link* of its chain.

use super::description::Description;
use super::fields::Fields;
use crate::backtrace::Backtrace;
use crate::class::Class;
use core::any::{Any, TypeId};
use core::error::Error as StdError;
use core::fmt::Display;
use core::time::Duration;

/// A value that is a part, with its type erased. Only this crate can implement it.
pub trait PartValue: Display {
    fn __part<'v>(&self) -> Part<'_, 'v>
    where
        Self: 'v;

    fn __fields(&self, _: &mut Fields) {}

    /// [`itself`](super::downcast::itself) trusts this, so no impl may replace it.
    fn __type_id(&self) -> TypeId
    where
        Self: 'static,
    {
        TypeId::of::<Self>()
    }

    #[cfg(lacks_upcasting)]
    fn __upcast<'v>(&self) -> Option<&(dyn StdError + 'v)>
    where
        Self: 'v,
    {
        None
    }
}

/// What one value says about itself. It is borrowed for `'a`, and its type outlives `'v`. Where `'v` is
/// `'static`, the errors inside it can be downcast.
#[must_use]
pub struct Part<'a, 'v> {
    pub(crate) class: &'static Class,
    pub(crate) role: Role,
    pub(crate) by_fields: FieldSettings,
    pub(crate) inner: Option<Inner<'a, 'v>>,
    pub(crate) backtrace: Option<AnyBacktrace<'a>>,
    /// The value itself, if it may be one that lists members or field errors.
    pub(crate) any: Option<&'a dyn Any>,
    /// Set for an `Error`, and for an error from another process. These need no resolving.
    pub(crate) description: Option<&'a Description>,
    /// Set for an `Error` that `or_raise` or a rule put in the place of another.
    pub(crate) replaced: Option<&'a (dyn StdError + 'static)>,
    /// What lies between this part and the one outside it. The walk fills this in.
    pub(crate) gap: Gap,
}

impl Part<'_, '_> {
    /// The part of a value whose fields are only data.
    #[inline]
    pub const fn new(class: &'static Class) -> Self {
        Self {
            class,
            role: Role::Innermost,
            by_fields: FieldSettings::NONE,
            inner: None,
            backtrace: None,
            any: None,
            description: None,
            replaced: None,
            gap: Gap::NONE,
        }
    }

    #[inline]
    pub(super) fn outline(&self) -> Outline {
        Outline { class: self.class, role: self.role, by_fields: self.by_fields, gap: self.gap }
    }
}

/// What decides a part's effect on a description. It borrows nothing from the value.
pub(super) struct Outline {
    pub(super) class: &'static Class,
    pub(super) role: Role,
    pub(super) by_fields: FieldSettings,
    pub(super) gap: Gap,
}

/// How a part relates to the one inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// There is none inside it.
    Innermost,
    /// The inner one is its `base`. `may_quote` says whether its message may include the base's.
    Child { may_quote: bool },
    /// It is `#[error(transparent)]`. A catch-all is a field such as a `Box<dyn Error>`.
    Transparent { is_catch_all: bool },
    /// It is an `Error`, and the inner one is the value that was raised.
    #[cfg(feature = "std")]
    Carrier,
}

/// The settings that a value's fields decide at run time.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct FieldSettings {
    pub(crate) status: Option<u16>,
    pub(crate) exit_code: Option<u8>,
    pub(crate) operational: Option<bool>,
    pub(crate) retryable: Option<bool>,
    pub(crate) retry_after: Option<Duration>,
}

impl FieldSettings {
    pub(crate) const NONE: Self = Self {
        status: None,
        exit_code: None,
        operational: None,
        retryable: None,
        retry_after: None,
    };
}

/// The error inside a part: a `base`, a transparent field, or the value in an `Error`.
#[derive(Clone, Copy)]
pub struct Inner<'a, 'v> {
    pub(crate) error: &'a (dyn StdError + 'v),
    /// The same value, if its type is known to be named. That needs no discovery, and so no `std`.
    pub(crate) named: Option<&'a (dyn PartValue + 'v)>,
    /// Set if it is in a holder, such as anyhow's error, whose first links may be only context.
    pub(crate) is_context: Option<IsContext>,
    /// The stack that the error's holder captured when it took the error in, as anyhow does.
    #[cfg(feature = "std")]
    pub(crate) holders_stack: Option<StdBacktrace<'a>>,
}

/// Tells a holder's context from any other foreign link.
pub(crate) type IsContext = fn(&dyn StdError) -> bool;

impl<'a, 'v> Inner<'a, 'v> {
    /// An error of which nothing is known yet.
    #[inline]
    pub(crate) fn unknown(error: &'a (dyn StdError + 'v)) -> Self {
        Self {
            error,
            named: None,
            is_context: None,
            #[cfg(feature = "std")]
            holders_stack: None,
        }
    }
}

/// The outermost part of a named error, and what had to be passed to reach it.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a, 'v> {
    /// `None` if `wrapper` keeps the value in a private field.
    pub(crate) value: Option<&'a (dyn PartValue + 'v)>,
    /// Another crate's error that forwards `source()` to the value.
    pub(crate) wrapper: Option<&'a (dyn StdError + 'v)>,
    pub(crate) skipped: Skipped,
}

impl<'a, 'v> Found<'a, 'v> {
    #[inline]
    pub(crate) fn at(value: &'a (dyn PartValue + 'v)) -> Self {
        Self { value: Some(value), wrapper: None, skipped: Skipped::Nothing }
    }

    /// What lies above it.
    #[inline]
    pub(super) fn gap(&self) -> Gap {
        Gap { skipped: self.skipped, is_wrapped: self.wrapper.is_some() }
    }
}

/// What lies between two parts that isn't ours.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub(crate) skipped: Skipped,
    /// Whether another crate's wrapper forwards `source()` to the inner part.
    pub(crate) is_wrapped: bool,
}

impl Gap {
    pub(crate) const NONE: Self = Self { skipped: Skipped::Nothing, is_wrapped: false };
}

/// The links that a search went through before it found a named error.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skipped {
    /// None: it is in the first link.
    Nothing,
    /// Only a holder's context.
    Context,
    /// Another crate's error, with a message of its own.
    ForeignError,
}

/// A borrowed backtrace of either kind.
#[derive(Clone, Copy)]
pub enum AnyBacktrace<'a> {
    Ours(&'a Backtrace),
    #[cfg(feature = "std")]
    Std(StdBacktrace<'a>),
}

/// It brings along the function that reads it, so only a program with such a field links that code.
#[cfg(feature = "std")]
#[derive(Clone, Copy)]
pub struct StdBacktrace<'a> {
    backtrace: &'a std::backtrace::Backtrace,
    read: fn(&std::backtrace::Backtrace) -> crate::backtrace::frame::Resolved,
}

#[cfg(feature = "std")]
impl<'a> StdBacktrace<'a> {
    /// `None` if it holds no stack.
    #[inline]
    pub(crate) fn of(backtrace: &'a std::backtrace::Backtrace) -> Option<Self> {
        let read = crate::backtrace::frame::Resolved::from_std;
        (backtrace.status() == std::backtrace::BacktraceStatus::Captured)
            .then_some(Self { backtrace, read })
    }

    pub(crate) fn resolved(self) -> crate::backtrace::frame::Resolved {
        (self.read)(self.backtrace)
    }
}

impl<'a> AnyBacktrace<'a> {
    pub(crate) fn ours(self) -> Option<&'a Backtrace> {
        match self {
            Self::Ours(backtrace) => Some(backtrace),
            #[cfg(feature = "std")]
            Self::Std(_) => None,
        }
    }
}
