//! One module for each outside crate.

#[cfg(feature = "actix")]
pub mod actix;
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

/// The problem that answers a failed request. This is also where the request's one event is logged.
#[cfg(feature = "http")]
fn answer(error: &crate::Error, request_id: Option<&str>) -> crate::Problem {
    let problem = crate::Problem::from(error);
    #[cfg(feature = "tracing")]
    {
        let unfit = problem.envelope().headers.iter().filter(|it| http::as_header(it).is_none());
        tracing::emit(error, problem.status(), request_id, &unfit.collect::<std::vec::Vec<_>>());
    }
    match request_id {
        Some(id) => problem.with("request_id", std::string::String::from(id)),
        None => problem,
    }
}
