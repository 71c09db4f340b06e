//! Replaces a failed response that is not ours by a problem.

use super::with_error;
use crate::foreign::{self, rejections::Rejection};
use crate::integrations::http::Verbatim;
use crate::integrations::server::exchange::Exchange;
use crate::integrations::server::failed_response::{self, MAX_TEXT_LEN};
use crate::{Error, SharedError};
use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::response::Response;
use http::header::CONTENT_TYPE;
use http::response::Parts;
use std::pin::Pin;
use std::string::String;
use std::task::{Context, Poll, Waker};
use std::vec::Vec;

/// A rejection can quote the request's body, which axum limits to 2 MB by default.
const MAX_REJECTION_LEN: u64 = 4 << 20;

pub(super) fn is_anothers_failure(response: &Response) -> bool {
    let marks = response.extensions();
    response.status().as_u16() >= 400
        && marks.get::<SharedError>().is_none()
        && marks.get::<Verbatim>().is_none()
}

pub(super) async fn replace(
    response: Response,
    has_route: bool,
    is_strict: bool,
    exchange: &Exchange,
) -> Response {
    let (mut head, body) = response.into_parts();
    let status = head.status.as_u16();
    let len = body.size_hint().exact();
    let error = match (len, head.headers.get(CONTENT_TYPE)) {
        (Some(0), None) if status == 405 || (status == 404 && !has_route) => {
            failed_response::unrouted(status)
        }
        _ if is_strict && !failed_response::has_json(&head.headers) => {
            failed_response::error(status, &head.headers, &start_of(body), len, None)
        }
        _ if is_strict && status >= 500 => return logged_and_kept(head, body, exchange).await,
        (Some(1..=MAX_REJECTION_LEN), Some(kind)) if kind == "text/plain; charset=utf-8" => {
            match to_bytes(body, usize::MAX).await {
                Ok(text) if foreign::axum::is_a_rejection(&text) => {
                    Rejection::of_text(status, String::from_utf8_lossy(&text).into()).into_error()
                }
                Ok(text) => return Response::from_parts(head, text.into()),
                Err(error) => Error::unplaced(error.into_inner()),
            }
        }
        _ => return Response::from_parts(head, body),
    };

    let mut ours = exchange.fail(&error, &failed_response::lasting(head.headers, status));
    head.extensions.extend(std::mem::take(ours.extensions_mut()));
    *ours.extensions_mut() = head.extensions;
    with_error(ours, error)
}

/// Logs a JSON 5xx, with its text if that is short, and passes it on.
async fn logged_and_kept(mut head: Parts, body: Body, exchange: &Exchange) -> Response {
    let (text, body) = match body.size_hint().exact() {
        Some(len) if len <= MAX_TEXT_LEN as u64 => match to_bytes(body, usize::MAX).await {
            Ok(text) => (text.clone(), text.into()),
            Err(error) => {
                let error = Error::unplaced(error.into_inner());
                let kept = failed_response::lasting(head.headers, head.status.as_u16());
                return with_error(exchange.fail(&error, &kept), error);
            }
        },
        _ => (Bytes::new(), body),
    };
    exchange.log_and_disclose(&failed_response::error(
        head.status.as_u16(),
        &head.headers,
        &text,
        None,
        None,
    ));
    // So that an outer layer doesn't log it again.
    head.extensions.insert(Verbatim);
    Response::from_parts(head, body)
}

/// As much of `body` as is there already. Waiting for more could take for ever.
fn start_of(mut body: Body) -> Vec<u8> {
    let (mut start, mut context) = (Vec::new(), Context::from_waker(Waker::noop()));
    // If it panics, the panic hook has said so, and the status is still answered.
    let _ = crate::catch_panic(|| {
        for _ in 0..MAX_TEXT_LEN {
            let Poll::Ready(Some(Ok(frame))) = Pin::new(&mut body).poll_frame(&mut context) else {
                break;
            };
            start.extend(frame.data_ref().into_iter().flatten().take(MAX_TEXT_LEN - start.len()));
            if start.len() == MAX_TEXT_LEN {
                break;
            }
        }
    });
    start
}
