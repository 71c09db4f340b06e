//! Replaces a failed response that is not ours by a problem.

use super::failure::{self, Failure};
use super::{old_http, watched};
use crate::integrations::server::exchange::Exchange;
use crate::integrations::server::theirs::{self, MAX_TEXT_LEN};
use crate::raise::rejection;
use crate::{Error, SharedError};
use actix_web::body::{BodySize, EitherBody, MessageBody};
use actix_web::dev::ServiceResponse;
use actix_web::error::{self, InternalError};
use actix_web::{HttpResponse, rt};
use std::future::poll_fn;
use std::pin::pin;
use std::string::ToString;
use std::sync::Arc;
use std::time::Duration;
use std::vec::Vec;

/// How long to wait for the text of a failed response. `Compress` works on another thread.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) async fn response<B: MessageBody + 'static>(
    response: ServiceResponse<B>,
    is_strict: bool,
    exchange: &Arc<Exchange>,
) -> ServiceResponse<EitherBody<B>> {
    let (request, response) = response.into_parts();
    let status = response.status().as_u16();
    let is_bare = matches!(response.body().size(), BodySize::None | BodySize::Sized(0));
    // A path that matches but fails a guard has a pattern, and is left unprocessed.
    let has_route =
        || request.match_info().unprocessed().is_empty() && request.match_pattern().is_some();
    let is_unrouted = is_bare && (status == 405 || (status == 404 && !has_route()));
    let known = match response.error() {
        _ if status < 400 => None,
        Some(error) => as_known(error),
        None => is_unrouted.then(|| theirs::unrouted(status)),
    };
    let response = match replace(response, known, is_strict, exchange).await {
        Ok(failure) => HttpResponse::from_error(failure).map_into_right_body(),
        Err(response) => response.map_body(|_, body| watched::watch(body, exchange)),
    };
    ServiceResponse::new(request, response)
}

/// The same for an error of inner middleware, which the server has yet to turn into a response.
pub(super) async fn error(
    error: actix_web::Error,
    is_strict: bool,
    exchange: &Arc<Exchange>,
) -> actix_web::Error {
    if let Some(failure) = error.as_error::<Failure>() {
        // Now, while the request's id and span are at hand.
        let _ = exchange.run(|| failure.answer());
        return error;
    }
    let known = as_known(&error);
    if known.is_none() && !is_strict {
        return error;
    }
    // This applies the error's response mappers, whose headers are then kept.
    replace(error.error_response(), known, is_strict, exchange).await.map_or(error, Into::into)
}

/// Gives the response back if it is to stay.
async fn replace<B: MessageBody>(
    response: HttpResponse<B>,
    known: Option<Error>,
    is_strict: bool,
    exchange: &Arc<Exchange>,
) -> Result<Failure, HttpResponse<B>> {
    let status = response.status().as_u16();
    let is_ours = response.extensions().contains::<SharedError>();
    if status < 400 || is_ours || (known.is_none() && !is_strict) {
        return Err(response);
    }
    let headers = old_http::headers(response.headers());
    let error = match known {
        Some(error) => error,
        None if theirs::has_json(&headers) => return Err(response),
        None => theirs::error(status, &headers, &start_of(response.into_body(), exchange).await),
    };
    Ok(Failure::answered(error, &theirs::lasting(headers, status), exchange))
}

async fn start_of(body: impl MessageBody, exchange: &Arc<Exchange>) -> Vec<u8> {
    let (mut start, mut body) = (Vec::new(), pin!(body));
    let read = async {
        for _ in 0..MAX_TEXT_LEN {
            let Some(Ok(chunk)) = poll_fn(|context| body.as_mut().poll_next(context)).await else {
                break;
            };
            start.extend(chunk.iter().take(MAX_TEXT_LEN - start.len()));
            if start.len() == MAX_TEXT_LEN {
                break;
            }
        }
    };
    // If it panics or stalls, the status is still answered.
    let _ = exchange.drive(Ok(async { rt::time::timeout(PATIENCE, read).await })).await;
    start
}

/// The error for a failure of one of actix's own extractors, or for one of ours in a box.
fn as_known(error: &actix_web::Error) -> Option<Error> {
    // These few have no type of their own.
    const TEXTS: [&str; 4] = [
        "Can not decode body",
        "Content-Type is expected",
        "Missing expected request extension data",
        "Requested application data is not configured correctly",
    ];
    macro_rules! is_any {
        ($($kind:ty),*) => { $(error.as_error::<$kind>().is_some())||* };
    }
    let is_rejection = is_any!(
        error::ContentTypeError,
        error::JsonPayloadError,
        error::ParseError,
        error::PathError,
        error::PayloadError,
        error::QueryPayloadError,
        error::UrlencodedError,
        InternalError<serde::de::value::Error>
    ) || (is_any!(InternalError<&'static str>)
        && TEXTS.iter().any(|text| error.to_string().starts_with(text)));
    let status = error.as_response_error().status_code().as_u16();
    failure::hidden_in(error)
        .or_else(|| is_rejection.then(|| rejection::error(status, error.to_string())))
}
