//! Puts the request's id on its response.

use super::failure::Failure;
use super::old_http;
use actix_web::HttpResponse;
use actix_web::error::ResponseError;
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use std::fmt;

pub(super) const REQUEST_ID: &str = "x-request-id";

/// Leaves alone an id that other middleware has set.
pub(super) fn add(headers: &mut HeaderMap, id: &http::HeaderValue) {
    if !headers.contains_key(REQUEST_ID) {
        old_http::append(headers, REQUEST_ID, id);
    }
}

/// As [`add`], for an error that the server has yet to turn into a response.
pub(super) fn add_to_error(error: actix_web::Error, id: &http::HeaderValue) -> actix_web::Error {
    let has_one = |failure: &Failure| failure.answer().headers().contains_key(REQUEST_ID);
    if error.as_error().is_some_and(has_one) {
        return error;
    }
    WithId { error, id: id.clone() }.into()
}

/// Before 4.15, actix has no other way to add a header to the response of an error.
struct WithId {
    error: actix_web::Error,
    id: http::HeaderValue,
}

impl ResponseError for WithId {
    fn status_code(&self) -> StatusCode {
        self.error.as_response_error().status_code()
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = self.error.error_response();
        add(response.headers_mut(), &self.id);
        response
    }
}

impl fmt::Display for WithId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl fmt::Debug for WithId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}
