//! A failed call's `Status`, as an error.

use super::codes::{code_for, status_for};
use crate::class::Class;
use crate::classes::{InternalError, NetworkError, TimeoutError, status};
use crate::foreign::hyper;
use crate::named::description::BAD_GATEWAY;
use crate::util::json::JsonMap;
use crate::wire::envelope::{Envelope, Info};
use crate::wire::received::Received;
use crate::wire::reply::{Reply, UPSTREAM};
use crate::wire::{options, read};
use crate::{Error, ErrorExt, text};
use serde_json::{Value, json};
use std::error::Error as StdError;
use std::string::{String, ToString};
use std::{fmt, format, io, iter};
use tonic::{Code, ConnectError, Status, TimeoutExpired};
use tonic_types::{ErrorInfo, StatusExt};

/// Reads a failed call's `Status`, and keeps its sources. It can't fail.
///
/// The error matches the sender's classes by id. Without an `ErrorInfo` of ours, it is classified by
/// the gRPC code. At our own boundary it answers 502 unless you [`forward`](Error::forward) it. A call
/// that got no answer, or whose connection broke, is a [`NetworkError`] or a [`TimeoutError`].
///
/// Call this, as in `map_err(|status| from_status(&status))`, and not `?` alone, which sees a
/// `Status` as any other foreign error.
#[must_use]
#[track_caller]
#[inline(always)]
pub fn from_status(status: &Status) -> Error {
    // When the server's timer wins the race with the client's, only the text comes back.
    let is_expired =
        status.code() == Code::Cancelled && status.message() == TimeoutExpired(()).to_string();
    let io_error = status.find::<io::Error>().map(io::Error::kind);
    if is_expired || io_error == Some(io::ErrorKind::TimedOut) {
        let message = format!("{UPSTREAM} did not answer in time");
        Error::from(
            TimeoutError::new().with_message(message).with_cause(StatusAsCause(status.clone())),
        )
    } else if io_error.is_some() || status.find::<ConnectError>().is_some() || broke_off(status) {
        Error::from(NetworkError::new(UPSTREAM).with_cause(StatusAsCause(status.clone())))
    } else {
        Error::from(receive(status))
    }
}

/// Whether the connection ended before the call did. tonic exports neither hyper's error nor h2's, so this
/// goes by their text. A status that the server sent has no sources.
fn broke_off(status: &Status) -> bool {
    const OF_A_CONNECTION: [&str; 6] = [
        "channel closed",
        "connection closed",
        "connection error",
        hyper::BROKEN_BODY,
        "http2 error",
        "operation was canceled",
    ];
    // The peer reset this call alone, and the code says why.
    const OF_A_STREAM: [&str; 2] = ["stream error", "user error"];
    const MAX_SOURCES: usize = 16;

    let has_source = |starts: &[&str]| {
        let sources = iter::successors(status.source(), |&source| source.source());
        let mut texts = sources.take(MAX_SOURCES).map(|source| text::of(&source));
        texts.any(|text| starts.iter().any(|start| text.starts_with(start)))
    };
    let has_no_end = status.code() == Code::Unknown
        && status.message().starts_with("protocol error: missing grpc-status trailer");
    has_no_end || (has_source(&OF_A_CONNECTION) && !has_source(&OF_A_STREAM))
}

#[track_caller]
fn receive(status: &Status) -> Received {
    let details = status.get_error_details();
    let info = details.error_info();
    let metadata = |key: &str| info?.metadata.get(key).map(String::as_str);
    let class = metadata("name").zip(metadata("lineage"));

    let extensions = metadata("extensions").and_then(|json| read::object(json.as_bytes()).ok());
    let mut members: JsonMap = extensions.unwrap_or_default();
    let mut set = |name: &str, value: Value| drop(members.insert(name.into(), value));
    if !status.message().is_empty() {
        set("detail", status.message().into());
    }
    let reason = info.map(|info| info.reason.as_str()).filter(|reason| !reason.is_empty());
    if let Some(code) = class.and(metadata("code")).or(reason) {
        set("code", code.into());
    }
    if let Some((name, lineage)) = class {
        let id = lineage.split(',').next().unwrap_or_default();
        let is_opaque = id == Class::of::<InternalError>().id();
        set("type", if is_opaque { "about:blank".into() } else { options::type_uri(id).into() });
        set("name", name.into());
        set("lineage", lineage.split(',').collect());
    }
    if let Some(request) = details.bad_request() {
        let violations = request.field_violations.iter();
        set(
            "errors",
            violations.map(|it| json!({ "field": it.field, "message": it.description })).collect(),
        );
    }
    // As AIP-194 has it, unless the sender says.
    let by_code = status.code() == Code::Unavailable || details.retry_info().is_some();
    let retryable = metadata("retryable").and_then(|flag| flag.parse().ok()).unwrap_or(by_code);
    set("retryable", (retryable && status.code() != Code::DataLoss).into());

    // The exact status must agree with the code, unless the sender is one whose classes can choose theirs.
    let agrees = |&exact: &u16| {
        code_for(exact) == status.code()
            || (exact, status.code()) == (BAD_GATEWAY, Code::Internal)
            || (class.and(metadata("code")).is_some() && status::is_error(exact))
    };
    let exact = metadata("status").and_then(|text| text.parse().ok()).filter(agrees);
    let envelope = Envelope {
        retry_after: details.retry_info().and_then(|retry| retry.retry_delay),
        grpc_code: Some(status.code() as u8),
        grpc_info: class.is_none().then(|| info.map(foreign).unwrap_or_default().into()),
        ..Envelope::default()
    };
    let exact = exact.unwrap_or_else(|| status_for(status.code()));
    let mut received =
        Reply { service: UPSTREAM, status: exact, members, envelope, note: None }.receive();
    if let Some(info) = info.filter(|_| class.is_none()) {
        received.log_fields.insert("error_info".into(), json!(foreign(info)));
    }
    if status.source().is_some() {
        received.http = received.http.map(|http| http.with_cause(StatusAsCause(status.clone())));
    }
    received
}

fn foreign(info: &ErrorInfo) -> Info {
    let metadata = info.metadata.clone().into_iter().collect();
    Info { reason: info.reason.clone(), domain: info.domain.clone(), metadata }
}

/// A `Status` as a cause. Its own `Display` would dump its details and its sources.
#[derive(Debug)]
struct StatusAsCause(Status);

impl fmt::Display for StatusAsCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.message())
    }
}

impl StdError for StatusAsCause {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.source()
    }
}
