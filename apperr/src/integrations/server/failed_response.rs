//! A failed response that is not ours: what it says, and which of its headers outlive its body.

use super::inflate;
use crate::classes::status;
use crate::foreign::rejections::Rejection;
use crate::integrations::http::{is_json, media_type};
use crate::raise::rejection;
use crate::{Error, text};
use http::header::{CONTENT_ENCODING, CONTENT_RANGE, CONTENT_TYPE};
use http::{HeaderMap, HeaderName};
use std::format;
use std::string::String;
use std::vec::Vec;

/// How much of a body is read, and how much of what that decompresses to.
pub(crate) const MAX_TEXT_LEN: usize = text::MAX_LEN;

/// The headers that describe a body.
const OF_THE_BODY: [&str; 14] = [
    "content-digest",
    "content-disposition",
    "content-encoding",
    "content-language",
    "content-length",
    "content-location",
    "content-md5",
    "content-type",
    "digest",
    "etag",
    "last-modified",
    "repr-digest",
    "trailer",
    "transfer-encoding",
];

/// The headers that still hold once the body is replaced.
pub(crate) fn lasting(mut headers: HeaderMap, status: u16) -> HeaderMap {
    OF_THE_BODY.into_iter().for_each(|name| drop(headers.remove(name)));
    // In a 416, it gives the length of the resource.
    if status != 416 {
        headers.remove(CONTENT_RANGE);
    }
    headers
}

pub(crate) fn has_json(headers: &HeaderMap) -> bool {
    header(headers, &CONTENT_TYPE).is_some_and(|it| is_json(&media_type(it)))
}

/// The error for the router's own 404 or 405.
pub(crate) fn unrouted(status: u16) -> Error {
    let reason = match status {
        404 => "no route matches this path",
        _ => "this path does not allow this method",
    };
    rejection::error(status, reason.into())
}

/// The error that a response stands for, given the `start` of its body, and its `len` if that is known.
///
/// Plain text is its message. A page or the like is no sentence for a client, so that is only its cause.
/// `origin` is the error that the response was made from, if that is known.
pub(crate) fn error(
    status: u16,
    headers: &HeaderMap,
    start: &[u8],
    len: Option<u64>,
    origin: Option<Error>,
) -> Error {
    let status = if status::is_error(status) { status } else { 500 };
    let text = decoded(headers, start);
    let is_markup = text.as_ref().is_ok_and(|text| text.trim_start().starts_with('<'));
    let guess = if is_markup { "markup" } else { "text/plain" };
    let kind = header(headers, &CONTENT_TYPE).map_or(guess.into(), media_type);
    let note = match (text, len) {
        (Ok(text), _) if text.trim().is_empty() => {
            return rejection::without_a_reason(status).with_any_cause(origin);
        }
        (Ok(text), _) if kind == "text/plain" => {
            return Rejection::of_text(status, text).into_error().with_any_cause(origin);
        }
        (Ok(text), _) if status >= 500 => format!("the body was {kind}: {text}"),
        // A form that is shown again holds what the user typed, and its token.
        (Ok(_), Some(len)) => format!("the body was {kind}, of {len} bytes"),
        (Ok(_), None) => format!("the body was {kind}, of at least {} bytes", start.len()),
        (Err(encoding), _) => format!("the body was not read, as its encoding is {encoding}"),
    };
    let note = Error::unnamed(note).with_any_cause(origin);
    rejection::without_a_reason(status).with_any_cause(Some(note))
}

/// The text of `body`, or else the encoding that hides it.
fn decoded<'a>(headers: &'a HeaderMap, body: &[u8]) -> Result<String, &'a str> {
    let encoding = header(headers, &CONTENT_ENCODING).unwrap_or("identity");
    let bytes = match encoding.to_ascii_lowercase().as_str() {
        _ if body.is_empty() => Vec::new(),
        "identity" => body[..body.len().min(MAX_TEXT_LEN)].to_vec(),
        "gzip" | "x-gzip" => inflate::gzip(body, MAX_TEXT_LEN),
        "deflate" => inflate::zlib(body, MAX_TEXT_LEN),
        _ => return Err(encoding),
    };
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn header<'a>(headers: &'a HeaderMap, name: &HeaderName) -> Option<&'a str> {
    Some(headers.get(name)?.to_str().unwrap_or("unreadable").trim())
}
