//! What the layers for axum, actix and tonic have in common, which is nearly everything.

#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) mod boundary;
pub(super) mod exchange;
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) mod failed_response;
#[cfg(any(feature = "actix", feature = "axum"))]
pub(super) mod hook;
#[cfg(any(feature = "actix", feature = "axum"))]
mod inflate;
#[cfg(feature = "tracing")]
pub(super) mod logging;
#[cfg(any(feature = "axum", feature = "tonic"))]
pub(super) mod watched;
