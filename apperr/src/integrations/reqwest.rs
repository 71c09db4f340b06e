//! The rule for the errors of reqwest 0.13, and a check of its responses. For
//! any version, use [`rules::reqwest!`](crate::rules::reqwest) and
//! [`check_reqwest!`](crate::http::check_reqwest).
//!
//! ```
//! async fn price(client: &reqwest::Client, url: &str) -> apperr::Result<String> {
//!     let response = apperr::reqwest::check(client.get(url).send().await?).await?;
//!     Ok(response.text().await?)
//! }
//!
//! apperr::classify::<reqwest::Error>(apperr::reqwest::rule);
//! ```

use crate::{Error, Result};
use reqwest::Response;

/// What [`rules::reqwest!()`](crate::rules::reqwest) gives.
///
/// When you register it, name the type. Another version of reqwest is then a compile error, and not a
/// rule that never applies.
#[must_use]
pub fn rule(error: &reqwest::Error) -> Option<Error> {
    crate::rules::reqwest!()(error)
}

/// Passes a response on, unless its status is 400 or more. Then it reads the body, up to 1 MiB and for up
/// to 5 seconds, and fails as [`from_response`](crate::http::from_response) does.
///
/// # Errors
///
/// The other service's error. If the body broke off or took too long, that is its cause.
#[track_caller]
pub fn check(response: Response) -> impl Future<Output = Result<Response>> {
    crate::http::check_reqwest!(response)
}
