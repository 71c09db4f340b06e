//! The types of field that `#[from]` and `#[named(new)]` can fill with a backtrace.

use super::part::AnyBacktrace;
use crate::backtrace::Backtrace;
use alloc::boxed::Box;
use alloc::sync::Arc;
use core::error::Error;
#[cfg(feature = "std")]
use {
    super::part::StdBacktrace,
    super::resolve,
    super::stacks::{NEARBY, Stacks},
    crate::backtrace::policy,
    crate::backtrace::stack::{Anchor, Stack},
};

#[diagnostic::on_unimplemented(
    message = "`{Self}` can't hold a backtrace",
    note = "use `apperr::Backtrace` or `std::backtrace::Backtrace`, alone or in an `Option`, `Box` or `Arc`"
)]
#[doc(hidden)]
pub trait BacktraceField: Sized {
    /// Stands in while the error is being built.
    #[track_caller]
    fn empty() -> Self;

    /// What the finished `error` should hold.
    #[track_caller]
    fn for_error(error: &dyn Error) -> Self;

    fn held(&self) -> Option<AnyBacktrace<'_>>;
}

impl BacktraceField for Backtrace {
    #[inline]
    fn empty() -> Self {
        Self::here()
    }

    #[inline(never)]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    fn for_error(error: &dyn Error) -> Self {
        #[cfg(feature = "std")]
        {
            let description = resolve::error(error);
            let stacks = Stacks::of(error, NEARBY);
            let class = Some(description.class);
            let stack = if stacks.is_empty() && policy::captures(description.settings()) {
                Stack::capture_for(class, &Anchor::new())
            } else {
                stacks.innermost
            };
            Self::here().with_stack(stack)
        }
        #[cfg(not(feature = "std"))]
        Self::here()
    }

    #[inline]
    fn held(&self) -> Option<AnyBacktrace<'_>> {
        Some(AnyBacktrace::Ours(self))
    }
}

#[cfg(feature = "std")]
impl BacktraceField for std::backtrace::Backtrace {
    fn empty() -> Self {
        Self::disabled()
    }

    fn for_error(error: &dyn Error) -> Self {
        let is_wanted = policy::captures(resolve::error(error).settings());
        if is_wanted && Stacks::of(error, NEARBY).is_empty() {
            Self::force_capture()
        } else {
            Self::disabled()
        }
    }

    fn held(&self) -> Option<AnyBacktrace<'_>> {
        StdBacktrace::of(self).map(AnyBacktrace::Std)
    }
}

macro_rules! through_wrapper {
    ($($wrapper:ident, $wrap:expr, |$this:ident| $inner:expr;)*) => {$(
        impl<T: BacktraceField> BacktraceField for $wrapper<T> {
            fn empty() -> Self {
                $wrap(T::empty())
            }

            #[inline(always)]
            fn for_error(error: &dyn Error) -> Self {
                $wrap(T::for_error(error))
            }

            fn held(&self) -> Option<AnyBacktrace<'_>> {
                let $this = self;
                T::held($inner)
            }
        }
    )*};
}

through_wrapper! {
    Option, Some, |this| this.as_ref()?;
    Box, Box::new, |this| this;
    Arc, Arc::new, |this| this;
}
