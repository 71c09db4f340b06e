//! An `Error` as actix's own error, and back.

use super::old_http;
use crate::classes::status;
use crate::foreign::actix::rejection_text;
use crate::foreign::rejected_values::without_value;
use crate::foreign::rejections::Rejection;
use crate::integrations::server::boundary;
use crate::integrations::server::exchange::Exchange;
use crate::raise::rejection;
use crate::{Error, Problem, SharedError, text};
use actix_web::HttpResponse;
use actix_web::body::BoxBody;
use actix_web::error::{self, ResponseError};
use actix_web::http::StatusCode;
use std::boxed::Box;
use std::cell::OnceCell;
use std::error::Error as StdError;
use std::vec::Vec;
use std::{fmt, format, io};

impl From<Error> for actix_web::Error {
    fn from(error: Error) -> Self {
        ActixFailure { error: error.shared(), response: OnceCell::new() }.into()
    }
}

/// Converts a rejection that `?` can't, as it is not `Send`: an `actix_web::Error` from an extractor,
/// or actix-multipart's `MultipartError`. It keeps its status, and its text is the message, less any
/// value that one of actix's own extractors has quoted.
///
/// ```
/// use actix_web::web::Json;
///
/// async fn count(body: Result<Json<u32>, actix_web::Error>) -> apperr::Result<String> {
///     Ok(body.map_err(apperr::actix::from_error)?.to_string())
/// }
/// ```
#[must_use]
pub fn from_error(error: impl Into<actix_web::Error>) -> Error {
    let error = error.into();
    if let Some(failure) = error.as_error::<ActixFailure>() {
        return failure.error.clone().into();
    }
    let status = error.as_response_error().status_code().as_u16();
    let status = if status::is_error(status) { status } else { 500 };
    match rejection_text(&error) {
        Some(text) if status < 500 => rejection::error(status, without_value(text, true)),
        _ => as_known(&error).unwrap_or_else(|| {
            rejection::error(status, text::of(&error)).with_any_cause(details(&error))
        }),
    }
}

/// What `{:?}` says of `error`, as a cause, unless that is only its message again.
///
/// actix's errors have no `source`, so this is the one way to the causes of what a handler has put in one.
pub(super) fn details(error: &actix_web::Error) -> Option<Error> {
    if error.as_error::<ActixFailure>().is_some() {
        return None;
    }
    let (message, details) = (text::of(error), text::of(&format_args!("{error:?}")));
    (details != message && details != format!("{message:?}")).then(|| Error::unnamed(details))
}

/// The error for a failure of one of actix's own extractors, or for one of ours in a box.
pub(super) fn as_known(error: &actix_web::Error) -> Option<Error> {
    let status = error.as_response_error().status_code().as_u16();
    // actix's client has this error too, so its text may be about another service.
    if let Some(payload) = error.as_error::<error::PayloadError>() {
        let mut known = rejection::without_a_reason(status);
        known.set_cause(Error::unnamed(text::of(payload)));
        return Some(known);
    }
    hidden_in(error)
        .or_else(|| Some(Rejection::quoting(status, rejection_text(error)?).into_error()))
}

/// An error of ours in one of the wrappers whose text actix would send as it is.
fn hidden_in(error: &actix_web::Error) -> Option<Error> {
    match error.as_error::<Box<dyn StdError>>() {
        Some(boxed) => Error::copy_if_ours(&**boxed),
        None => Error::copy_if_ours(error.as_error::<io::Error>()?.get_ref()?),
    }
}

/// An error that is logged when it is first asked for its response. One that is never asked, as that
/// of an optional extractor, has failed no request.
pub(super) struct ActixFailure {
    error: SharedError,
    response: OnceCell<http::Response<Vec<u8>>>,
}

impl ActixFailure {
    pub(super) fn logged(error: Error, kept: &http::HeaderMap, exchange: &Exchange) -> Self {
        Self { response: exchange.fail(&error, kept).into(), error: error.shared() }
    }

    pub(super) fn response(&self) -> &http::Response<Vec<u8>> {
        self.response.get_or_init(|| boundary::fail(&self.error))
    }
}

impl ResponseError for ActixFailure {
    fn status_code(&self) -> StatusCode {
        let answered = self.response.get().map(|response| response.status().as_u16());
        let status = answered.unwrap_or_else(|| Problem::from(&self.error).status());
        StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let answer = self.response();
        let mut response =
            HttpResponse::with_body(self.status_code(), BoxBody::new(answer.body().clone()));
        for (name, value) in answer.headers() {
            old_http::append(response.headers_mut(), name.as_str(), value);
        }
        response.extensions_mut().insert(self.error.clone());
        response
    }
}

impl fmt::Display for ActixFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl fmt::Debug for ActixFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}
