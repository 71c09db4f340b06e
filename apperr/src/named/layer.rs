//! One of the values that make up an error.
//!
//! `ApiError::Shop(SoldOut { base: ConflictError })` is three *layers*: a transparent wrapper, a child
//! and its base.

use crate::class::{Attributes, Class};
use core::time::Duration;

/// What one value adds to a description: its class, and the settings that its fields decide.
#[derive(Clone, Copy)]
pub(crate) struct Layer {
    pub(crate) class: &'static Class,
    pub(crate) attributes: &'static Attributes,
    pub(crate) role: Role,
    pub(crate) status: Option<u16>,
    pub(crate) exit_code: Option<u8>,
    pub(crate) operational: Option<bool>,
    pub(crate) retryable: Option<bool>,
    pub(crate) retry_after: Option<Duration>,
    pub(crate) has_std_stack: bool,
}

/// How a layer stands to the one inside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// There is none.
    Innermost,
    /// That is its `base`, whose message it may lend or quote.
    Child { may_quote: bool },
    /// It is `#[error(transparent)]`, perhaps over a `Box<dyn Error>` or the like.
    Transparent { is_catch_all: bool },
    /// It is an `Error`, which only carries its value.
    #[cfg(feature = "std")]
    Carrier,
}

impl Layer {
    #[inline]
    pub(crate) fn new(class: &'static Class, attributes: &'static Attributes) -> Self {
        Self {
            class,
            attributes,
            role: Role::Innermost,
            status: None,
            exit_code: None,
            operational: None,
            retryable: None,
            retry_after: None,
            has_std_stack: false,
        }
    }
}
