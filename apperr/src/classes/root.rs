//! The two roots: what is ours, and what isn't.

use super::{Build, Message};
#[cfg(feature = "std")]
use crate::error::nesting::Nested;
use crate::named::declared::Declared;
use crate::{Backtrace, Class, NamedError, text};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use core::error::Error;
use core::iter;
use core::ops::Deref;
use core::panic::{RefUnwindSafe, UnwindSafe};

pub(super) type CauseBox = Box<dyn Error + Send + Sync>;

/// A cause that can be cloned. It is no error itself, as a bare `Arc` would be, so `source()`
/// dereferences it and returns the cause under its own type.
#[derive(Clone, Debug)]
struct SharedCause {
    error: Nested<Arc<dyn Error + Send + Sync>>,
}

/// Without `std` there are no thread-locals to count the depth in.
#[cfg(not(feature = "std"))]
#[derive(Clone, Debug)]
struct Nested<T> {
    value: Option<T>,
}

#[cfg(not(feature = "std"))]
impl<T> Nested<T> {
    fn new(value: T) -> Self {
        Self { value: Some(value) }
    }
}

impl Deref for SharedCause {
    type Target = dyn Error + Send + Sync;

    fn deref(&self) -> &Self::Target {
        self.error.value.as_deref().unwrap_or(&core::fmt::Error)
    }
}

/// Most errors have no `PartialEq`, so two causes are equal if their chains have the same messages.
impl PartialEq for SharedCause {
    fn eq(&self, other: &Self) -> bool {
        /// Ends a chain that loops.
        const MAX_COMPARED: usize = 64;

        fn messages(cause: &SharedCause) -> impl Iterator<Item = String> {
            let links = iter::successors(Some(&**cause as &dyn Error), |&link| link.source());
            links.take(MAX_COMPARED).map(|link| text::of(&link))
        }
        messages(self).eq(messages(other))
    }
}

impl Eq for SharedCause {}

/// A cause is only ever read, as the value of an `Error` is.
impl UnwindSafe for SharedCause {}

impl RefUnwindSafe for SharedCause {}

/// The root of every error that a program declares.
///
/// ```
/// use apperr::{AppError, prelude::*};
///
/// let error = AppError::new().with_message("the import failed").with_cause(std::fmt::Error);
/// assert_eq!((error.to_string().as_str(), error.status()), ("the import failed", 500));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(extends = ())]
#[error("{message}")]
pub struct AppError {
    message: Message,
    source: Option<SharedCause>,
    backtrace: Backtrace,
}

/// A bug: the class of any error that nobody gave a class. It is not an `AppError`.
#[derive(Clone, Debug, PartialEq, Eq, NamedError)]
#[named(extends = (), operational = false)]
#[error("{message}")]
pub struct InternalError {
    message: Message,
    source: Option<SharedCause>,
    backtrace: Backtrace,
}

new!(AppError: "application error", InternalError: "internal error");

macro_rules! root {
    ($($class:ident),+) => {$(
        impl Build for $class {
            #[inline]
            fn build(message: Message, backtrace: Backtrace) -> Self {
                Self { message, source: None, backtrace }
            }
        }

        impl $class {
            /// Replaces the default message.
            #[must_use]
            pub fn with_message(self, message: impl Into<Message>) -> Self {
                Self { message: message.into(), ..self }
            }

            /// Sets the error that led to this one, which `source()` returns.
            #[must_use]
            pub fn with_cause(self, cause: impl Into<CauseBox>) -> Self {
                let cause = cause.into();
                let backtrace = with_innermost_stack(self.backtrace, &*cause);
                let source = Some(SharedCause { error: Nested::new(cause.into()) });
                Self { source, backtrace, ..self }
            }
        }
    )+};
}

root!(AppError, InternalError);

impl InternalError {
    /// For `named`, where this is the class of whatever has none.
    pub(crate) const OWN_CLASS: &'static Class = <Self as Declared>::CLASS;

    /// For one that is raised at once, which captures the stack.
    #[cfg(feature = "std")]
    #[track_caller]
    pub(crate) fn without_a_stack(message: Message) -> Self {
        Self::build(message, Backtrace::here())
    }
}

#[cfg_attr(not(feature = "std"), expect(unused_variables, unused_mut))]
fn with_innermost_stack(mut backtrace: Backtrace, cause: &dyn Error) -> Backtrace {
    #[cfg(feature = "std")]
    {
        use crate::named::stacks::{NEARBY, Stacks};
        backtrace.set_stack(Stacks::of(cause, NEARBY).innermost);
    }
    backtrace
}
