//! What the derive needs of each feature. It can't tell which are on, so it calls these macros.

pub use crate::{__register as register, __serialize as serialize, __upcast as upcast};
#[cfg(feature = "serde")]
pub use serde::Serialize;

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($field:expr) => {
        $crate::__private::Value::serialize($field)
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize {
    ($field:expr) => {
        $crate::__private::compile_error!("`#[named(serialize)]` needs apperr's `serde` feature")
    };
}

#[cfg(feature = "catalog")]
pub use {
    crate::catalog::{REGISTRATIONS, Registration},
    linkme,
};

#[cfg(feature = "catalog")]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($($entry:tt)*) => {
        const _: () = {
            #[$crate::__private::linkme::distributed_slice($crate::__private::REGISTRATIONS)]
            #[linkme(crate = $crate::__private::linkme)]
            static ENTRY: $crate::__private::Registration = $crate::__private::Registration { $($entry)* };
        };
    };
}

/// Cargo can build the derive with `catalog` and this crate without, as for a build script.
#[cfg(not(feature = "catalog"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($($entry:tt)*) => {};
}

/// Only Rust 1.85 pays for this method, which would add a fifth to the build time of a derive.
#[cfg(lacks_upcasting)]
#[doc(hidden)]
#[macro_export]
macro_rules! __upcast {
    () => {
        fn upcast<'__value>(
            &self,
        ) -> $crate::__private::Option<&(dyn $crate::__private::Error + '__value)>
        where
            Self: $crate::__private::Error + '__value,
        {
            $crate::__private::ByType(self).upcast()
        }
    };
}

#[cfg(not(lacks_upcasting))]
#[doc(hidden)]
#[macro_export]
macro_rules! __upcast {
    () => {};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __enabled {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(feature = "actix")]
pub use {crate::__enabled as with_actix, actix_web::Error as ActixError};

#[cfg(not(feature = "actix"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __without_actix {
    ($($item:tt)*) => {
        $crate::__private::compile_error!("`respond(actix)` needs apperr's `actix` feature");
    };
}

#[cfg(not(feature = "actix"))]
pub use crate::__without_actix as with_actix;

#[cfg(feature = "axum")]
pub use {
    crate::__enabled as with_axum,
    axum::response::{IntoResponse, Response},
};

#[cfg(not(feature = "axum"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __without_axum {
    ($($item:tt)*) => {
        $crate::__private::compile_error!("`respond(axum)` needs apperr's `axum` feature");
    };
}

#[cfg(not(feature = "axum"))]
pub use crate::__without_axum as with_axum;

#[cfg(feature = "tonic")]
pub use {crate::__enabled as with_tonic, tonic::Status};

#[cfg(not(feature = "tonic"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __without_tonic {
    ($($item:tt)*) => {
        $crate::__private::compile_error!("`respond(tonic)` needs apperr's `tonic` feature");
    };
}

#[cfg(not(feature = "tonic"))]
pub use crate::__without_tonic as with_tonic;

#[cfg(feature = "anyhow")]
impl<'a> super::ByType<'a, anyhow::Error> {
    #[inline]
    pub fn inner<'v>(self, _: &'a (dyn core::error::Error + 'v)) -> super::Inner<'a, 'v> {
        crate::integrations::anyhow::inner(self.0)
    }
}

/// The `Error` for a value that a handler returned as it is.
#[cfg(feature = "http")]
pub fn returned(error: impl std::error::Error + Send + Sync + 'static) -> crate::Error {
    crate::Error::unplaced(error.into())
}
