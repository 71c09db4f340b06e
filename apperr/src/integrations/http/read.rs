//! Another party's response, as an error.

use crate::Error;
use crate::text;
use crate::util::json::JsonMap;
use crate::wire::envelope::Envelope;
use crate::wire::limits::MAX_LEN;
use crate::wire::received::Received;
use crate::wire::reply::{QUOTE_LEN, Reply, UPSTREAM};
use crate::wire::{dialects, read};
use http::header::{
    ALLOW, CONTENT_ENCODING, CONTENT_TYPE, DATE, PROXY_AUTHENTICATE, RETRY_AFTER, UPGRADE,
    WWW_AUTHENTICATE,
};
use http::{HeaderMap, HeaderName, Response, StatusCode};
use std::format;
use std::string::String;
use std::time::Duration;

const MAX_RELAYED: usize = 8;

/// Reads another party's failed response. It can't fail.
///
/// The error matches each class in the problem's lineage by id, even one that this program has
/// never heard of. Without a lineage it is classified by the HTTP status. It is always an
/// [`HttpError`](crate::HttpError) too, and its `status()` is the response's (502 if that is not an
/// error status). Its message is the other side's reason, in whichever of the common shapes that
/// came. If the body can't be read, the error's cause says why and quotes its start; the limits are
/// 1 MiB and 64 levels of nesting.
///
/// At our own boundary it answers 502, unless you [`forward`](Error::forward) it.
#[must_use]
#[track_caller]
#[inline(always)]
pub fn from_response(response: &Response<impl AsRef<[u8]>>) -> Error {
    Error::from(receive(UPSTREAM, response.status(), response.headers(), response.body().as_ref()))
}

#[track_caller]
pub(crate) fn receive(
    service: &str,
    status: StatusCode,
    headers: &HeaderMap,
    body: &[u8],
) -> Received {
    let (members, note) = read_body(headers, body).unwrap_or_else(|why| {
        (JsonMap::new(), Some(format!("the body was not read as a problem: it {why}")))
    });
    let relayed = relayed_headers(status).flat_map(|name| {
        let values = headers.get_all(&name).into_iter().take(MAX_RELAYED);
        let text =
            |bytes: &[u8]| text::at_most(&String::from_utf8_lossy(bytes), super::MAX_HEADER_LEN);
        values.map(move |value| (name.as_str().into(), text(value.as_bytes())))
    });
    let envelope = Envelope {
        retry_after: retry_after(headers),
        headers: relayed.collect(),
        ..Envelope::default()
    };
    Reply { service, status: status.as_u16(), members, envelope, note }.receive()
}

/// The headers that a 401, a 405, a 407 and a 426 must have, and so those that `forward()` relays.
fn relayed_headers(status: StatusCode) -> impl Iterator<Item = HeaderName> {
    // With any other status, these two are about the upstream's connection alone.
    let of_one_hop = match status {
        StatusCode::PROXY_AUTHENTICATION_REQUIRED => Some(PROXY_AUTHENTICATE),
        StatusCode::UPGRADE_REQUIRED => Some(UPGRADE),
        _ => None,
    };
    [WWW_AUTHENTICATE, ALLOW].into_iter().chain(of_one_hop)
}

/// The members, and a note if any bytes had to be replaced.
fn read_body(headers: &HeaderMap, body: &[u8]) -> Result<(JsonMap, Option<String>), String> {
    let quoting = |why: &str| {
        let start = body.trim_ascii();
        let start = String::from_utf8_lossy(start.get(..QUOTE_LEN + 4).unwrap_or(start));
        format!("{why}: {}", text::at_most(&start, QUOTE_LEN))
    };
    if body.len() > MAX_LEN {
        return Err(quoting("is over the limit of 1 MiB"));
    }
    if body.trim_ascii().is_empty() {
        return Ok((JsonMap::new(), None));
    }
    let media_type =
        super::media_type(header(headers, &CONTENT_TYPE).unwrap_or("application/json"));
    if !super::is_json(&media_type) {
        return Err(quoting(&format!("is {}", text::at_most(&media_type, QUOTE_LEN))));
    }
    // One stray byte, such as a Latin-1 letter, must not cost the class.
    let flaw = std::str::from_utf8(body).err().map(|error| error.valid_up_to());
    let note = flaw.map(|at| format!("the body is not valid UTF-8 at byte {at}"));
    let mended = || read::object(String::from_utf8_lossy(body).as_bytes()).ok();
    let members = read::object(body).or_else(|why| flaw.and_then(|_| mended()).ok_or(why));
    members.map(|members| (members, note)).map_err(|why| match header(headers, &CONTENT_ENCODING) {
        Some(encoding) => format!("{why} (its content encoding is {encoding}; decode it first)"),
        None => quoting(&why),
    })
}

/// Reads seconds or a date. A date counts from the sender's own clock, where it gives that.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = header(headers, &RETRY_AFTER)?;
    dialects::seconds(value).or_else(|| {
        let until = httpdate::parse_http_date(value).ok()?;
        let sent = header(headers, &DATE).and_then(|date| httpdate::parse_http_date(date).ok());
        Some(until.duration_since(sent.or_else(crate::util::clock::now)?).unwrap_or_default())
    })
}

fn header<'a>(headers: &'a HeaderMap, name: &HeaderName) -> Option<&'a str> {
    Some(std::str::from_utf8(headers.get(name)?.as_bytes()).ok()?.trim())
}
