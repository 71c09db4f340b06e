//! Converts between the types of the current `http` crate and actix's own.

use actix_web::HttpRequest;
use actix_web::http::header::{HeaderMap, HeaderValue};
use http::request::Parts;
use std::string::ToString;

pub(super) fn head(request: &HttpRequest) -> Parts {
    let (mut head, ()) = http::Request::new(()).into_parts();
    head.method = request.method().as_str().parse().unwrap_or_default();
    head.uri = request.uri().to_string().parse().unwrap_or_default();
    head.version = match request.version() {
        actix_web::http::Version::HTTP_10 => http::Version::HTTP_10,
        actix_web::http::Version::HTTP_2 => http::Version::HTTP_2,
        _ => http::Version::HTTP_11,
    };
    head.headers = headers(request.headers());
    head
}

pub(super) fn headers(headers: &HeaderMap) -> http::HeaderMap {
    let mut converted = http::HeaderMap::new();
    for (name, value) in headers {
        let name = name.as_str().parse::<http::HeaderName>();
        if let (Ok(name), Ok(value)) = (name, http::HeaderValue::from_bytes(value.as_bytes())) {
            let _ = converted.try_append(name, value);
        }
    }
    converted
}

pub(super) fn append(headers: &mut HeaderMap, name: &str, value: &http::HeaderValue) {
    if let (Ok(name), Ok(value)) = (name.parse(), HeaderValue::from_bytes(value.as_bytes())) {
        headers.append(name, value);
    }
}
