//! Errors to and from `http::Response`.
//!
//! ```
//! use apperr::{Error, ItemNotFoundError, NotFoundError};
//!
//! let response = apperr::http::to_response(&Error::from(ItemNotFoundError::new(7, "user")));
//! assert_eq!(response.headers()["content-type"], "application/problem+json");
//!
//! let error = apperr::http::from_response(&response);
//! assert!(error.is::<NotFoundError>());
//! assert_eq!(error.field::<String>("item").as_deref(), Some("7"));
//! ```

pub(crate) mod check;
pub(super) mod read;

#[cfg(any(feature = "actix", feature = "axum"))]
pub use super::server::hook::ResponseBody;
#[doc(inline)]
pub use crate::__check_reqwest as check_reqwest;
pub use read::from_response;

use crate::util::append_only::AppendOnly;
use crate::{Error, Problem};
use http::header::{CONNECTION, CONTENT_TYPE, RETRY_AFTER, UPGRADE, WWW_AUTHENTICATE};
use http::{HeaderName, HeaderValue, Response, StatusCode};
use std::string::String;
use std::vec::Vec;

pub(crate) const PROBLEM_JSON: HeaderValue = HeaderValue::from_static("application/problem+json");

const MAX_HEADER_LEN: usize = 4096;

/// RFC 6750 wants at least one parameter after `Bearer`.
const DEFAULT_CHALLENGE: &str = r#"Bearer realm="api""#;

/// The last one holds.
static CHALLENGES: AppendOnly<HeaderValue> = AppendOnly::new();

/// Sets the `WWW-Authenticate` header of every 401 that has none of its own. The default is
/// `Bearer realm="api"`.
///
/// A `HeaderValue` can't hold a newline, so no challenge can split the header.
///
/// ```
/// apperr::http::set_challenge(r#"Basic realm="shop""#.parse().unwrap());
/// let response = apperr::http::to_response(&apperr::NotAuthenticatedError::new().into());
/// assert_eq!(response.headers()["www-authenticate"], r#"Basic realm="shop""#);
/// assert!("Basic\r\nset-cookie: a=b".parse::<http::HeaderValue>().is_err());
/// ```
pub fn set_challenge(challenge: HeaderValue) {
    CHALLENGES.set_last(challenge);
}

/// The response that answers a failed request: the error's [`Problem`], with `Retry-After` and
/// `WWW-Authenticate` where they apply. With the `tracing` feature, this also logs the error.
#[must_use]
pub fn to_response(error: &Error) -> Response<Vec<u8>> {
    let mut response = with_body(head(super::log_and_disclose(error)));
    // So that a strict layer doesn't log it again.
    response.extensions_mut().insert(Verbatim);
    response
}

/// Marks a response that a layer must neither replace nor log, even a strict one: an HTML page, an XML
/// fault, a failed health check.
///
/// Put it in the response's extensions. In axum it can also be a part of a response tuple.
///
/// ```
/// let mut response = http::Response::new("<h1>No such page</h1>");
/// *response.status_mut() = http::StatusCode::NOT_FOUND;
/// response.extensions_mut().insert(apperr::http::Verbatim);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Verbatim;

/// The response for `problem`, with its body still to be written.
pub(super) fn head(problem: Problem) -> Response<Problem> {
    let status = StatusCode::from_u16(problem.status()).ok();
    let status = status.filter(|status| status.is_client_error() || status.is_server_error());
    let (mut head, ()) = Response::new(()).into_parts();
    head.status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);

    let (headers, envelope) = (&mut head.headers, problem.envelope());
    headers.insert(CONTENT_TYPE, PROBLEM_JSON);
    for (name, value) in envelope.headers.iter().filter_map(as_header) {
        headers.append(name, value);
    }
    if let Some(wait) = envelope.retry_after {
        let seconds = wait.as_secs().saturating_add((wait.subsec_nanos() > 0).into());
        headers.entry(RETRY_AFTER).or_insert(seconds.into());
    }
    // RFC 9110 asks for this beside every `Upgrade`.
    if headers.contains_key(UPGRADE) {
        headers.entry(CONNECTION).or_insert(HeaderValue::from_static("upgrade"));
    }
    if head.status == StatusCode::UNAUTHORIZED {
        let challenge = CHALLENGES.iter().last().cloned();
        headers
            .entry(WWW_AUTHENTICATE)
            .or_insert(challenge.unwrap_or(HeaderValue::from_static(DEFAULT_CHALLENGE)));
    }
    Response::from_parts(head, problem)
}

pub(super) fn with_body(response: Response<Problem>) -> Response<Vec<u8>> {
    response.map(|problem| problem.to_body())
}

/// `None` unless the value is printable ASCII, and short enough for a proxy to pass it on.
pub(super) fn as_header((name, value): &(String, String)) -> Option<(HeaderName, HeaderValue)> {
    let is_fit = value.is_ascii() && value.len() <= MAX_HEADER_LEN;
    Some((name.parse().ok()?, value.trim_matches([' ', '\t']).parse().ok().filter(|_| is_fit)?))
}

/// The `text/html` of `Text/HTML; charset=utf-8`.
pub(super) fn media_type(content_type: &str) -> String {
    content_type.split([';', ',']).next().unwrap_or_default().trim().to_ascii_lowercase()
}

pub(super) fn is_json(media_type: &str) -> bool {
    media_type == "application/json" || media_type.ends_with("+json")
}
