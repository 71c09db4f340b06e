//! Puts the request's id on its response.

use super::failure::ActixFailure;
use super::old_http;
use actix_web::HttpResponse;
use actix_web::error::ResponseError;
use actix_web::http::StatusCode;
use actix_web::http::header::HeaderMap;
use std::boxed::Box;
use std::{fmt, io, mem};

pub(super) const REQUEST_ID: &str = "x-request-id";

/// Leaves alone an id that other middleware has set.
pub(super) fn add(headers: &mut HeaderMap, id: &http::HeaderValue) {
    if !headers.contains_key(REQUEST_ID) {
        old_http::append(headers, REQUEST_ID, id);
    }
}

/// As [`add`], for an error that the server has yet to turn into a response.
pub(super) fn add_to_error(
    mut error: actix_web::Error,
    id: &http::HeaderValue,
) -> actix_web::Error {
    let has_one = |failure: &ActixFailure| failure.response().headers().contains_key(REQUEST_ID);
    if !error.as_error().is_some_and(has_one) {
        let id = id.clone();
        error.add_response_mapper(move |mut response: HttpResponse| {
            add(response.headers_mut(), &id);
            response
        });
    }
    error
}

/// From actix-web 4.15, its error has this method, which wins over a trait's. Before that, the error has to be
/// wrapped, and outer middleware can't downcast it.
#[allow(dead_code, reason = "it is used or not by the version of actix-web")]
trait BeforeResponseMappers {
    fn add_response_mapper(&mut self, map: impl Fn(HttpResponse) -> HttpResponse + 'static);
}

impl BeforeResponseMappers for actix_web::Error {
    fn add_response_mapper(&mut self, map: impl Fn(HttpResponse) -> HttpResponse + 'static) {
        let error = mem::replace(self, io::Error::from(io::ErrorKind::Other).into());
        *self = Mapped { error, map: Box::new(map) }.into();
    }
}

#[allow(dead_code, reason = "as for the trait")]
struct Mapped {
    error: actix_web::Error,
    map: Box<dyn Fn(HttpResponse) -> HttpResponse>,
}

impl ResponseError for Mapped {
    fn status_code(&self) -> StatusCode {
        self.error.as_response_error().status_code()
    }

    fn error_response(&self) -> HttpResponse {
        (self.map)(self.error.error_response())
    }
}

impl fmt::Display for Mapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl fmt::Debug for Mapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}
