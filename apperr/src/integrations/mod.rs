//! One module for each outside crate.

#[cfg(feature = "actix")]
pub mod actix;
#[cfg(feature = "anyhow")]
pub(crate) mod anyhow;
#[cfg(feature = "axum")]
pub mod axum;
#[cfg(feature = "eyre")]
mod eyre;
#[cfg(feature = "http")]
pub mod http;
#[cfg(feature = "miette")]
pub mod miette;
#[cfg(any(feature = "eyre", feature = "miette"))]
mod reports;
#[cfg(feature = "reqwest")]
pub mod reqwest;
#[cfg(feature = "sentry")]
pub mod sentry;
#[cfg(any(feature = "actix", feature = "axum", feature = "tonic"))]
mod server;
#[cfg(any(feature = "sentry", feature = "tracing"))]
mod severity;
#[cfg(feature = "sqlx")]
pub mod sqlx;
#[cfg(feature = "tonic")]
pub mod tonic;
#[cfg(feature = "tracing")]
pub mod tracing;
#[cfg(feature = "validator")]
pub mod validator;

/// The problem that answers a failed request that no layer has seen. This also logs its one event.
#[cfg(feature = "http")]
fn log_and_disclose(error: &crate::Error) -> crate::Problem {
    let problem = crate::Problem::from(error);
    #[cfg(feature = "tracing")]
    tracing::log_response(error, &problem, None, &tracing::RequestFields::default());
    problem
}
