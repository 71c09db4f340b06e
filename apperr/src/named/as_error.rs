//! Sees any error as a `dyn Error`, sized or not.

use super::NamedError;
use alloc::sync::Arc;
use core::any::TypeId;
use core::error::Error;
use core::panic::UnwindSafe;

/// Called as a method, so that auto-deref also reaches inside `Box<dyn Error>`, `anyhow::Error` and
/// our own `Error`, none of which implements the trait itself.
#[doc(hidden)]
pub trait AsError {
    fn __as_error<'v>(&self) -> &(dyn Error + 'v)
    where
        Self: 'v;

    /// Whether the type says nothing of what kind of error it holds.
    fn __is_catch_all(&self) -> bool;
}

macro_rules! coerce {
    ($error:expr) => {
        $error
    };
}

#[cfg(not(lacks_upcasting))]
use coerce as upcast;

/// Only a value whose type has a `?Sized` parameter can't cast itself. It is then seen as a `fmt::Error`.
#[cfg(lacks_upcasting)]
macro_rules! upcast {
    ($named:expr) => {
        $named.__upcast().unwrap_or(&core::fmt::Error)
    };
}

macro_rules! as_error {
    ($([$($generics:tt)*] $error:ty => $coerce:ident, $is_catch_all:expr;)*) => {$(
        impl<$($generics)*> AsError for $error {
            #[inline]
            fn __as_error<'v>(&self) -> &(dyn Error + 'v)
            where
                Self: 'v,
            {
                $coerce!(self)
            }

            #[inline]
            fn __is_catch_all(&self) -> bool {
                $is_catch_all
            }
        }
    )*};
}

as_error! {
    [E: Error] E => coerce, is_pointer_to_any_error::<E>();
    [] dyn Error + '_ => coerce, true;
    [] dyn Error + Send + '_ => coerce, true;
    [] dyn Error + Send + Sync + '_ => coerce, true;
    [] dyn Error + Send + Sync + UnwindSafe + '_ => coerce, true;
    [] dyn NamedError + '_ => upcast, true;
    [] dyn NamedError + Send + '_ => upcast, true;
    [] dyn NamedError + Send + Sync + '_ => upcast, true;
}

/// These implement `Error` themselves, so auto-deref stops before it reaches their `dyn Error`.
#[inline]
fn is_pointer_to_any_error<E>() -> bool {
    let id = typeid::of::<E>();
    id == TypeId::of::<Arc<dyn Error + Send + Sync>>()
        || id == TypeId::of::<Arc<dyn Error>>()
        || id == TypeId::of::<&(dyn Error + Send + Sync)>()
        || id == TypeId::of::<&dyn Error>()
}
