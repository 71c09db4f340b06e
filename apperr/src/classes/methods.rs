//! The methods that the built-in classes have in common.
//!
//! Constructors are always inlined, so that a captured stack starts in the caller.

/// The methods that every class below a root has.
macro_rules! builders {
    ($($class:ident),+) => {$(
        impl $class {
            /// Replaces the default message.
            #[must_use]
            pub fn with_message(mut self, message: impl Into<alloc::borrow::Cow<'static, str>>) -> Self {
                self.base = self.base.with_message(message);
                self
            }

            /// Sets the error that led to this one, which `source()` returns.
            #[must_use]
            pub fn with_cause(mut self, cause: impl Into<$crate::classes::root::CauseBox>) -> Self {
                self.base = self.base.with_cause(cause);
                self
            }
        }
    )+};
}

/// `new` and `Default` for a class that needs no data, given its default message.
macro_rules! new {
    ($($class:ident: $message:literal),+ $(,)?) => {$(
        impl $class {
            #[doc = concat!("Creates the error with the message \"", $message, "\".")]
            #[must_use]
            #[track_caller]
            #[inline(always)]
            pub fn new() -> Self {
                $crate::classes::Build::build($message.into(), $crate::Backtrace::capture_for::<Self>())
            }
        }

        impl Default for $class {
            #[track_caller]
            #[inline(always)]
            fn default() -> Self {
                Self::new()
            }
        }
    )+};
}

/// Everything for a class that is only its `base`, and perhaps fields that start empty.
macro_rules! dataless {
    ($($class:ident $({ $($field:ident),+ })?: $message:literal),+ $(,)?) => {$(
        impl $crate::classes::Build for $class {
            #[inline]
            fn build(message: $crate::classes::Message, backtrace: $crate::Backtrace) -> Self {
                let base = $crate::classes::Build::build(message, backtrace);
                Self { base, $($($field: Default::default()),+)? }
            }
        }

        new!($class: $message);
        builders!($class);
    )+};
}

/// The accessors of a class that is about one item.
macro_rules! item_accessors {
    ($class:ident) => {
        impl $class {
            /// The text of the item.
            #[must_use]
            pub fn item(&self) -> &str {
                &self.item
            }

            /// The item, parsed back from its text.
            ///
            /// # Errors
            ///
            /// If that isn't the text of a `T`.
            pub fn item_as<T: core::str::FromStr>(&self) -> Result<T, T::Err> {
                self.item.parse()
            }

            /// What kind of thing the item is.
            #[must_use]
            pub fn item_name(&self) -> &str {
                &self.item_name
            }
        }
    };
}
