//! A rule for reqwest's errors, and a check of its responses. Needs the `reqwest` feature.
//!
//! ```
//! async fn price(client: &reqwest::Client, url: &str) -> apperr::Result<String> {
//!     let response = apperr::reqwest::check(client.get(url).send().await?).await?;
//!     Ok(response.text().await?)
//! }
//!
//! apperr::classify::<reqwest::Error>(apperr::reqwest::rule);
//! ```

use crate::wire::limits::MAX_LEN;
use crate::wire::reply::UPSTREAM;
use crate::{Backtrace, Error, ErrorExt, HttpError, NetworkError, Result, TimeoutError};
use reqwest::{Response, Url};
use std::format;
use std::string::String;
use std::vec::Vec;

/// Gives every reqwest error a class. Reports and logs show its URL without credentials or query.
///
/// | Error | Class |
/// |---|---|
/// | A timeout | [`TimeoutError`] |
/// | From `error_for_status` | [`HttpError`] |
/// | A body that is not the JSON expected, or too many redirects | [`HttpError`], not retryable, with an `upstream_status` of 0 |
/// | A request that could not be built | [`InternalError`](crate::InternalError) |
/// | Any other | [`NetworkError`] |
#[must_use]
pub fn rule(error: &reqwest::Error) -> Option<Error> {
    let service = error.url().map_or(UPSTREAM, service);
    let mut answer: Error = if error.is_timeout() {
        TimeoutError::new().with_message(format!("{service} did not answer in time")).into()
    } else if let Some(status) = error.status() {
        HttpError::new(service, status.as_u16()).into()
    } else if error.is_redirect()
        || (error.is_decode() && error.find::<serde_json::Error>().is_some())
    {
        HttpError::new(service, 0)
            .with_message(format!("{service} gave an answer of no use"))
            .into()
    } else if error.is_builder() {
        Error::msg("the request could not be built")
    } else {
        NetworkError::new(service).into()
    };
    answer.carrier.redact = Some(without_secrets);
    Some(answer)
}

/// Passes a response on, unless its status is 400 or more. Then it reads up to 1 MiB of the body,
/// and fails as [`from_response`](crate::http::from_response) does.
///
/// # Errors
///
/// The other service's error. If the body breaks off, that is its cause.
#[track_caller]
pub fn check(mut response: Response) -> impl Future<Output = Result<Response>> {
    let here = Backtrace::here();
    async move {
        if response.status().as_u16() < 400 {
            return Ok(response);
        }
        let (mut body, mut broken) = (Vec::new(), None);
        while body.len() <= MAX_LEN {
            match response.chunk().await {
                Ok(Some(chunk)) => body.extend(chunk.iter().take(MAX_LEN + 1 - body.len())),
                Ok(None) => break,
                Err(error) => {
                    broken = Some(error.without_url());
                    break;
                }
            }
        }
        let mut reply = super::http::read::receive(
            service(response.url()),
            response.status(),
            response.headers(),
            &body,
        );
        if let Some(error) = broken {
            reply.http = reply.http.map(|http| http.with_cause(error));
        }
        reply.backtrace = here;
        Err(reply.into())
    }
}

fn service(url: &Url) -> &str {
    url.host_str().unwrap_or(UPSTREAM)
}

/// `message`, with the credentials, the query and the fragment taken out of each URL.
fn without_secrets(message: &str) -> String {
    let clean = |word: &str| {
        let Some((scheme, rest)) = word.split_once("://") else { return word.into() };
        let url = rest.trim_end_matches(|c: char| c.is_whitespace() || "):,".contains(c));
        let address = url.split(['?', '#']).next().unwrap_or_default();
        let authority = address.split('/').next().unwrap_or_default();
        let credentials = authority.rfind('@').map_or(0, |at| at + 1);
        format!("{scheme}://{}{}", &address[credentials..], &rest[url.len()..])
    };
    message.split_inclusive(char::is_whitespace).map(clean).collect()
}
