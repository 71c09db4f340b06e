//! The value inside an `Error`, with its type erased.

use crate::named::discovery::{self, Seen};
use crate::named::parts::Inner;
use std::any::TypeId;
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;

pub(crate) type BoxError = Box<dyn StdError + Send + Sync>;

/// The value that was raised. It is optional so that it can be moved in and out without `unsafe`;
/// it is only ever missing from a carrier that is being built, or is about to be dropped.
pub(crate) trait Payload: Send + Sync + 'static {
    fn get(&self) -> &(dyn StdError + Send + Sync + 'static);
    fn take(&mut self) -> BoxError;
    /// The value, with all that its type says of it.
    fn inner(&self) -> Inner<'_, 'static>;
}

impl<V: Value> Payload for Option<V> {
    fn get(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self.as_ref().map_or(&fmt::Error, V::as_error)
    }

    fn take(&mut self) -> BoxError {
        self.take().map_or_else(|| fmt::Error.into(), V::into_box)
    }

    /// For a named type, this compiles to its answer.
    fn inner(&self) -> Inner<'_, 'static> {
        let Some(value) = self else { return Inner::new(&fmt::Error, None) };
        let named = match discovery::look_expecting(TypeId::of::<V>, value.as_error()) {
            Seen::Named(named) => Some(named),
            _ => None,
        };
        Inner { error: value.as_error(), named, is_anyhow: V::IS_ANYHOW }
    }
}

/// An error of a known type, or a boxed one.
pub(crate) trait Value: Send + Sync + 'static {
    const IS_ANYHOW: bool = false;

    fn as_error(&self) -> &(dyn StdError + Send + Sync + 'static);
    fn into_box(self) -> BoxError;
}

impl<E: StdError + Send + Sync + 'static> Value for E {
    #[inline]
    fn as_error(&self) -> &(dyn StdError + Send + Sync + 'static) {
        self
    }

    fn into_box(self) -> BoxError {
        Box::new(self)
    }
}

pub(super) struct Boxed<const IS_ANYHOW: bool>(pub(super) BoxError);

impl<const IS_ANYHOW: bool> Value for Boxed<IS_ANYHOW> {
    const IS_ANYHOW: bool = IS_ANYHOW;

    fn as_error(&self) -> &(dyn StdError + Send + Sync + 'static) {
        &*self.0
    }

    fn into_box(self) -> BoxError {
        self.0
    }
}
