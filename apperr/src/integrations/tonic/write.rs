//! An error as a `Status`.

use super::codes;
use crate::classes::FieldError;
use crate::integrations::server::exchange::Exchange;
use crate::util::json;
use crate::wire::envelope::Info;
use crate::wire::limits::MAX_DEPTH;
use crate::{Error, Problem, text};
use serde_json::Value;
use std::collections::HashMap;
use std::string::{String, ToString};
use std::vec::Vec;
use tonic::Status;
use tonic_types::{ErrorDetails, StatusExt};

/// Peers commonly refuse more than 8 KiB of metadata. The rest of that is for the other headers.
const MAX_ENCODED_LEN: usize = 7 * 1024;

/// These bound the class, so that it fits whatever else has to go.
const MAX_LINEAGE_LEN: usize = 3 * 1024;
const MAX_WORD_LEN: usize = 300;

/// The members that have a place of their own. The others travel as JSON under `extensions`.
const MAPPED: [&str; 8] =
    ["type", "title", "status", "detail", "name", "code", "lineage", "retryable"];

/// What `google.rpc.ErrorInfo` allows.
const MAX_REASON_LEN: usize = 63;

/// With the `tracing` feature, this also logs the error.
impl From<Error> for Status {
    fn from(error: Error) -> Self {
        status(&match Exchange::current() {
            Some(exchange) => exchange.log_and_disclose(&error),
            None => crate::integrations::log_and_disclose(&error),
        })
    }
}

pub(super) fn status(problem: &Problem) -> Status {
    let mut room = MAX_ENCODED_LEN;
    loop {
        let status = encode(problem, room);
        if encoded_len(&status) <= MAX_ENCODED_LEN || room == 0 {
            return status;
        }
        room = room * 3 / 4;
    }
}

/// Gives the message, the field errors and the extensions up to `room` bytes each.
fn encode(problem: &Problem, room: usize) -> Status {
    let mut extensions = problem.to_json();
    extensions.retain(|name, _| !MAPPED.contains(&name.as_str()));

    let mut details = ErrorDetails::new();
    if let Some(wait) = problem.envelope().retry_after {
        details.set_retry_info(Some(wait));
    }
    if let Some(errors) = problem.member::<Vec<FieldError>>("errors") {
        extensions.remove("errors");
        let mut used = 0;
        for FieldError { field, message, .. } in errors {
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

    match problem.envelope().grpc_info.as_deref() {
        None => own_info(&mut details, problem, extensions),
        Some(info) if info.reason.is_empty() => {}
        Some(Info { reason, domain, metadata }) => {
            let mut used = 0;
            let metadata = metadata.clone().into_iter().filter(|(key, value)| {
                used += key.len() + value.len() + 8;
                used <= room
            });
            details.set_error_info(word(reason), word(domain), metadata.collect::<HashMap<_, _>>());
        }
    }
    let message = text::at_most(&problem.detail().or(problem.title()).unwrap_or_default(), room);
    Status::with_error_details(codes::of(problem), message, details)
}

fn own_info(details: &mut ErrorDetails, problem: &Problem, extensions: json::JsonMap) {
    let code = word(problem.code().unwrap_or_default());
    let retryable = problem.member::<bool>("retryable").map(|it| it.to_string());
    let extensions = (!extensions.is_empty()).then(|| Value::from(extensions).to_string());
    let namespace = problem.lineage().next().and_then(|id| Some(id.rsplit_once('.')?.0));
    let reason = reason(&code);
    let metadata = [
        ("name", word(problem.name().unwrap_or_default())),
        ("code", code),
        ("lineage", lineage(problem)),
        ("status", problem.status().to_string()),
        ("retryable", retryable.unwrap_or_default()),
        ("extensions", extensions.unwrap_or_default()),
    ];
    let metadata = metadata.into_iter().filter(|(_, value)| !value.is_empty());
    let metadata: HashMap<String, String> =
        metadata.map(|(key, value)| (key.into(), value)).collect();
    details.set_error_info(reason, word(namespace.unwrap_or_default()), metadata);
}

fn word(text: &str) -> String {
    text::at_most(&text, MAX_WORD_LEN)
}

/// `code`, made to match `[A-Z][A-Z0-9_]+[A-Z0-9]`.
fn reason(code: &str) -> String {
    let spell = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
    let spelled: String = code.chars().map(spell).collect();
    let spelled = spelled.trim_matches('_');
    let is_fit = spelled.len() >= 3 && spelled.starts_with(|c: char| c.is_ascii_uppercase());
    let mut reason = [if is_fit { "" } else { "ERROR_" }, spelled].concat();
    reason.truncate(MAX_REASON_LEN);
    reason.truncate(reason.trim_end_matches('_').len());
    if reason.len() < 3 { reason + "_ERROR" } else { reason }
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
