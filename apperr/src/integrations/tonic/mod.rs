//! Errors to and from gRPC's `Status`. Needs the `tonic` feature.
//!
//! `?` turns an [`Error`] into a `Status` that discloses what its [`Problem`] would, as the standard
//! `ErrorInfo`, `RetryInfo` and `BadRequest` details. [`from_status`] reads one back.
//!
//! ```
//! use apperr::{Error, ItemNotFoundError, NotFoundError};
//!
//! let status = tonic::Status::from(Error::from(ItemNotFoundError::new(7, "user")));
//! assert_eq!(status.code(), tonic::Code::NotFound);
//! assert!(apperr::tonic::from_status(&status).is::<NotFoundError>());
//! ```

use crate::account::received::Received;
use crate::builtin::FieldError;
use crate::json::{self, JsonMap};
use crate::text;
use crate::wire::{MAX_DEPTH, options, reply};
use crate::{Error, Problem};
use serde_json::Value;
use std::collections::HashMap;
use std::string::{String, ToString};
use std::vec::Vec;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

/// Peers commonly refuse more than 8 KiB of metadata. The rest of that is for the other headers.
const MAX_ENCODED_LEN: usize = 7 * 1024;

/// These bound the class, so that it fits whatever else has to go.
const MAX_LINEAGE_LEN: usize = 3 * 1024;
const MAX_WORD_LEN: usize = 300;

/// The members that have a place of their own. The others travel as JSON under `extensions`.
const MAPPED: [&str; 8] =
    ["type", "title", "status", "detail", "name", "code", "lineage", "retryable"];

/// Needs the `tonic` feature. With the `tracing` feature, this also logs the error.
impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let problem = super::answer(&error, None);
        let mut room = MAX_ENCODED_LEN;
        loop {
            let status = encode(&problem, room);
            if encoded_len(&status) <= MAX_ENCODED_LEN || room == 0 {
                return status;
            }
            room = room * 3 / 4;
        }
    }
}

/// Gives the message, the field errors and the extensions up to `room` bytes each.
fn encode(problem: &Problem, room: usize) -> Status {
    let mut extensions = problem.members().to_json();
    extensions.retain(|name, _| !MAPPED.contains(&name.as_str()));

    let mut details = ErrorDetails::new();
    if let Some(wait) = problem.envelope().retry_after {
        details.set_retry_info(Some(wait));
    }
    if let Some(errors) = problem.member::<Vec<FieldError>>("errors") {
        extensions.remove("errors");
        let mut used = 0;
        for FieldError { field, message } in errors {
            if used >= room {
                extensions.insert(json::TRUNCATED.into(), true.into());
                break;
            }
            let (field, message) = (text::at_most(&field, room), text::at_most(&message, room));
            used += field.len() + message.len() + 8;
            details.add_bad_request_violation(field, message);
        }
    }
    json::fit(&mut extensions, room, MAX_DEPTH, &[]);

    let word = |text: Option<&str>| text::at_most(&text.unwrap_or_default(), MAX_WORD_LEN);
    let metadata = [
        ("name", word(problem.name())),
        ("lineage", lineage(problem)),
        ("status", problem.status().to_string()),
        (
            "retryable",
            problem.member::<bool>("retryable").map(|it| it.to_string()).unwrap_or_default(),
        ),
        (
            "extensions",
            if extensions.is_empty() { String::new() } else { Value::from(extensions).to_string() },
        ),
    ];
    let metadata = metadata.into_iter().filter(|(_, value)| !value.is_empty());
    let metadata: HashMap<String, String> =
        metadata.map(|(key, value)| (key.into(), value)).collect();
    let namespace = problem.lineage().next().and_then(|id| Some(id.rsplit_once('.')?.0));
    details.set_error_info(word(problem.code()), word(namespace), metadata);

    let message = text::at_most(&problem.detail().or(problem.title()).unwrap_or_default(), room);
    Status::with_error_details(code_for(problem.status()), message, details)
}

/// The ids, with commas between. If they are too long, the class and its furthest ancestors stay.
fn lineage(problem: &Problem) -> String {
    let mut ids = problem.lineage().map(|id| text::at_most(&id, MAX_WORD_LEN));
    let Some(own) = ids.next() else { return String::new() };
    let mut len = own.len();
    let ancestors: Vec<String> = ids.collect();
    let fits = |id: &&String| {
        len += id.len() + 1;
        len <= MAX_LINEAGE_LEN
    };
    let kept = ancestors.iter().rev().take_while(fits).count();
    [&[own], &ancestors[ancestors.len() - kept..]].concat().join(",")
}

/// An upper bound: the message is percent-encoded, and the details are in base64.
fn encoded_len(status: &Status) -> usize {
    let encoded = |byte: u8| if byte.is_ascii_alphanumeric() { 1 } else { 3 };
    status.message().bytes().map(encoded).sum::<usize>() + status.details().len().div_ceil(3) * 4
}

/// Reads a failed call's `Status`. It can't fail.
///
/// The error matches the sender's classes by id. Without an `ErrorInfo` of ours, it is classed by
/// the gRPC code. At our own boundary it answers 502, or `UNAVAILABLE`, unless you
/// [`forward`](Error::forward) it.
///
/// Call this, as in `map_err(|status| from_status(&status))`, and not `?` alone, which sees a
/// `Status` as any other foreign error.
#[must_use]
#[track_caller]
#[inline(always)]
pub fn from_status(status: &Status) -> Error {
    Error::from(receive(status))
}

#[track_caller]
fn receive(status: &Status) -> Received {
    let details = status.get_error_details();
    let info = details.error_info();
    let metadata = |key: &str| info?.metadata.get(key).map(String::as_str);

    let extensions =
        metadata("extensions").and_then(|json| crate::wire::read::object(json.as_bytes()).ok());
    let mut problem = Problem::new(extensions.unwrap_or_else(JsonMap::new));
    problem.envelope_mut().retry_after = details.retry_info().and_then(|retry| retry.retry_delay);
    if !status.message().is_empty() {
        problem = problem.with("detail", status.message().to_string());
    }
    if let Some(info) = info.filter(|info| !info.reason.is_empty()) {
        problem = problem.with("code", info.reason.clone());
    }
    if let Some((name, lineage)) = metadata("name").zip(metadata("lineage")) {
        let id = lineage.split(',').next().unwrap_or_default();
        let is_masked = id == crate::Class::of::<crate::InternalError>().id();
        let type_uri = if is_masked { "about:blank".into() } else { options::type_uri(id) };
        problem = problem.with("type", type_uri).with("name", name.to_string());
        problem = problem.with("lineage", lineage.split(',').collect::<Value>());
    }
    if let Some(retryable) = metadata("retryable").and_then(|flag| flag.parse::<bool>().ok()) {
        problem = problem.with("retryable", retryable);
    }
    if let Some(request) = details.bad_request() {
        let violations = request.field_violations.iter();
        let errors = violations
            .map(|it| serde_json::json!({ "field": it.field, "message": it.description }));
        problem = problem.with("errors", errors.collect::<Value>());
    }

    // The exact status is only believed if it agrees with the code.
    let exact = metadata("status").and_then(|text| text.parse().ok());
    let exact = exact.filter(|&exact| code_for(exact) == status.code());
    let (status, members) =
        (exact.unwrap_or_else(|| status_for(status.code())), problem.members().to_json());
    let envelope = problem.envelope().clone();
    reply::Reply { service: reply::UPSTREAM, status, members, envelope, note: None }.receive()
}

fn code_for(status: u16) -> Code {
    match status {
        400 | 413 | 415 | 422 => Code::InvalidArgument,
        401 => Code::Unauthenticated,
        403 => Code::PermissionDenied,
        404 | 410 => Code::NotFound,
        405 | 501 => Code::Unimplemented,
        408 | 504 => Code::DeadlineExceeded,
        409 => Code::Aborted,
        416 => Code::OutOfRange,
        429 => Code::ResourceExhausted,
        499 => Code::Cancelled,
        502 | 503 => Code::Unavailable,
        500.. => Code::Internal,
        _ => Code::FailedPrecondition,
    }
}

/// The mapping that `google.rpc.Code` documents.
fn status_for(code: Code) -> u16 {
    match code {
        Code::Ok => 200,
        Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => 400,
        Code::Unauthenticated => 401,
        Code::PermissionDenied => 403,
        Code::NotFound => 404,
        Code::AlreadyExists | Code::Aborted => 409,
        Code::ResourceExhausted => 429,
        Code::Cancelled => 499,
        Code::Unknown | Code::Internal | Code::DataLoss => 500,
        Code::Unimplemented => 501,
        Code::Unavailable => 503,
        Code::DeadlineExceeded => 504,
    }
}
