//! Replaces a failed response that is not ours by a problem.

use super::failure::{ActixFailure, as_known, details};
use super::{old_http, watched};
use crate::integrations::http::Verbatim;
use crate::integrations::server::exchange::Exchange;
use crate::integrations::server::failed_response::{self, MAX_TEXT_LEN};
use crate::{Error, SharedError};
use actix_web::body::{BodySize, EitherBody, MessageBody};
use actix_web::dev::ServiceResponse;
use actix_web::web::Bytes;
use actix_web::{HttpResponse, rt};
use std::future::poll_fn;
use std::pin::pin;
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
        None => is_unrouted.then(|| failed_response::unrouted(status)),
    };
    let origin = response.error().filter(|_| is_strict && known.is_none()).and_then(details);
    let response = match replace(response, known, origin, is_strict, exchange).await {
        Outcome::Replaced(failure) => HttpResponse::from_error(failure).map_into_right_body(),
        Outcome::Kept(response) => response.map_body(|_, body| watched::watch(body, exchange)),
        Outcome::Logged(response) => {
            response.map_body(|_, body| EitherBody::right(watched::watch(body, exchange).boxed()))
        }
    };
    ServiceResponse::new(request, response)
}

/// The same for an error of inner middleware, which the server has yet to turn into a response.
pub(super) async fn error(
    error: actix_web::Error,
    is_strict: bool,
    exchange: &Arc<Exchange>,
) -> actix_web::Error {
    if let Some(failure) = error.as_error::<ActixFailure>() {
        // Now, while the request's id and span are at hand.
        let _ = exchange.run(|| failure.response());
        return error;
    }
    let known = as_known(&error);
    if known.is_none() && !is_strict {
        return error;
    }
    let origin = known.is_none().then(|| details(&error)).flatten();
    match replace(error.error_response(), known, origin, is_strict, exchange).await {
        Outcome::Replaced(failure) => failure.into(),
        Outcome::Kept(_) | Outcome::Logged(_) => error,
    }
}

enum Outcome<B> {
    Replaced(ActixFailure),
    Kept(HttpResponse<B>),
    /// It is kept too, but its body had to be boxed to be read.
    Logged(HttpResponse),
}

/// `known` is the error to answer with, if there is one. `origin` is what a response was otherwise made from.
async fn replace<B: MessageBody + 'static>(
    response: HttpResponse<B>,
    known: Option<Error>,
    origin: Option<Error>,
    is_strict: bool,
    exchange: &Arc<Exchange>,
) -> Outcome<B> {
    let status = response.status().as_u16();
    let is_settled = response.extensions().contains::<SharedError>()
        || response.extensions().contains::<Verbatim>();
    if status < 400 || is_settled || (known.is_none() && !is_strict) {
        return Outcome::Kept(response);
    }
    let headers = old_http::headers(response.headers());
    let error = match (known, response.body().size()) {
        (Some(error), _) => error,
        (None, _) if failed_response::has_json(&headers) && status < 500 => {
            return Outcome::Kept(response);
        }
        (None, _) if failed_response::has_json(&headers) => {
            return Outcome::Logged(logged(response, &headers, origin, exchange));
        }
        (None, size) => {
            let len = if let BodySize::Sized(len) = size { Some(len) } else { None };
            failed_response::error(
                status,
                &headers,
                &start_of(response.into_body(), exchange).await,
                len,
                origin,
            )
        }
    };
    Outcome::Replaced(ActixFailure::logged(
        error,
        &failed_response::lasting(headers, status),
        exchange,
    ))
}

/// Logs a JSON 5xx, with its text if that is at hand, and passes it on.
fn logged(
    response: HttpResponse<impl MessageBody + 'static>,
    headers: &http::HeaderMap,
    origin: Option<Error>,
    exchange: &Exchange,
) -> HttpResponse {
    let (mut head, body) = response.into_parts();
    let (text, body) = match body.try_into_bytes() {
        Ok(text) => (text.clone(), text.boxed()),
        Err(stream) => (Bytes::new(), stream.boxed()),
    };
    exchange.log_and_disclose(&failed_response::error(
        head.status().as_u16(),
        headers,
        &text,
        None,
        origin,
    ));
    // So that outer middleware of ours doesn't log it again.
    head.extensions_mut().insert(Verbatim);
    head.set_body(body)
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
