//! Errors to and from `http::Response`. Needs the `http` feature.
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

#[cfg(any(feature = "actix", feature = "axum"))]
pub use super::hook::ResponseBody;
use crate::account::received::Received;
use crate::append_only::AppendOnly;
use crate::json::JsonMap;
use crate::text;

use crate::wire::{MAX_LEN, read, reply};
use crate::{Error, Problem};
use http::header::{CONTENT_ENCODING, CONTENT_TYPE, DATE, RETRY_AFTER, WWW_AUTHENTICATE};
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};
use std::format;
use std::string::String;
use std::time::{Duration, SystemTime};
use std::vec::Vec;

pub(super) const PROBLEM_JSON: HeaderValue = HeaderValue::from_static("application/problem+json");

const MAX_HEADER_LEN: usize = 4096;

/// Room for most problems, which spares growing the body piece by piece.
const USUAL_LEN: usize = 512;

/// The last one holds.
static CHALLENGES: AppendOnly<HeaderValue> = AppendOnly::new();

/// Sets the `WWW-Authenticate` header of every 401 that has none of its own. The default is `Bearer`.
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
    with_body(head(super::answer(error, None)))
}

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
    if head.status == StatusCode::UNAUTHORIZED {
        let challenge = CHALLENGES.iter().last().cloned();
        headers
            .entry(WWW_AUTHENTICATE)
            .or_insert(challenge.unwrap_or(HeaderValue::from_static("Bearer")));
    }
    Response::from_parts(head, problem)
}

pub(super) fn with_body(response: Response<Problem>) -> Response<Vec<u8>> {
    response.map(|problem| {
        let mut body = Vec::with_capacity(USUAL_LEN);
        // A problem is a map with string keys, which always serialises.
        let _ = serde_json::to_writer(&mut body, &problem);
        body
    })
}

/// `None` unless the value is printable ASCII, and short enough for a proxy to pass it on.
pub(super) fn as_header((name, value): &(String, String)) -> Option<(HeaderName, HeaderValue)> {
    let is_fit = value.is_ascii() && value.len() <= MAX_HEADER_LEN;
    Some((name.parse().ok()?, value.trim_matches([' ', '\t']).parse().ok().filter(|_| is_fit)?))
}

/// Reads another party's failed response. It can't fail.
///
/// The error matches each class in the problem's lineage by id, even one that this program has
/// never heard of. Without a lineage it is classed by the HTTP status. It is always an
/// [`HttpError`](crate::HttpError) too, and its `status()` is the response's (502 if that is not an
/// error status). If the body can't be read, the error's cause says why; the limits are 1 MiB and
/// 64 levels of nesting.
///
/// At our own boundary it answers 502, unless you [`forward`](Error::forward) it.
#[must_use]
#[track_caller]
#[inline(always)]
pub fn from_response(response: &Response<impl AsRef<[u8]>>) -> Error {
    Error::from(receive(
        reply::UPSTREAM,
        response.status(),
        response.headers(),
        response.body().as_ref(),
    ))
}

#[track_caller]
pub(super) fn receive(
    service: &str,
    status: StatusCode,
    headers: &HeaderMap,
    body: &[u8],
) -> Received {
    let (members, unread) = match read_body(headers, body) {
        Ok(members) => (members, None),
        Err(why) => (JsonMap::new(), Some(format!("the body was not read as a problem: it {why}"))),
    };
    let mut problem = Problem::new(members);
    problem.envelope_mut().retry_after = retry_after(headers);
    reply::reply(service, problem, status.as_u16(), unread)
}

fn read_body(headers: &HeaderMap, body: &[u8]) -> Result<JsonMap, String> {
    if body.len() > MAX_LEN {
        return Err("is over the limit of 1 MiB".into());
    }
    if body.trim_ascii().is_empty() {
        return Ok(JsonMap::new());
    }
    let content_type = header(headers, &CONTENT_TYPE).unwrap_or("application/json");
    let media_type =
        content_type.split([';', ',']).next().unwrap_or_default().trim().to_ascii_lowercase();
    if media_type != "application/json" && !media_type.ends_with("+json") {
        let start = String::from_utf8_lossy(body.trim_ascii());
        return Err(format!("is {media_type}: {}", text::at_most(&start, 200)));
    }
    read::object(body).map_err(|why| match header(headers, &CONTENT_ENCODING) {
        Some(encoding) => format!("{why} (its content encoding is {encoding}; decode it first)"),
        None => why,
    })
}

/// Reads seconds or a date. A date counts from the sender's own clock, where it gives that.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = header(headers, &RETRY_AFTER).filter(|value| !value.is_empty())?;
    if value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(value.parse().unwrap_or(u64::MAX)));
    }
    let until = httpdate::parse_http_date(value).ok()?;
    let sent = header(headers, &DATE).and_then(|date| httpdate::parse_http_date(date).ok());
    Some(until.duration_since(sent.unwrap_or_else(SystemTime::now)).unwrap_or_default())
}

fn header<'a>(headers: &'a HeaderMap, name: &HeaderName) -> Option<&'a str> {
    Some(str::from_utf8(headers.get(name)?.as_bytes()).ok()?.trim())
}
