//! Finds the reason and the field errors in a body, whoever wrote it.

use crate::classes::{FieldError, status};
use crate::util::json::JsonMap;
use serde_json::Value;
use std::format;
use std::string::{String, ToString};
use std::time::Duration;
use std::vec::Vec;

/// Where a body gives its reason. The first that is there counts.
const REASONS: [&str; 11] = [
    "/detail",            // RFC 9457, FastAPI, Django REST framework
    "/message",           // Spring, GitHub, Express
    "/error/message",     // Stripe, Google, OData
    "/error_description", // OAuth
    "/detail/message",
    "/errorMessage",
    "/Message",
    "/msg",
    "/description",
    "/title",
    "/error",
];

/// Where a body that is not ours gives its code.
const CODES: [&str; 5] = ["/code", "/error/code", "/error/status", "/error/type", "/error"];

/// Where it lists what was wrong.
const LISTS: [&str; 7] = [
    "/errors",         // RFC 9457, ASP.NET, GitHub, JSON:API, Spring
    "/detail",         // FastAPI
    "/invalid-params", // RFC 7807
    "/invalid_params",
    "/violations",
    "/fieldErrors",
    "/message", // NestJS
];

/// Where an entry of such a list names its field, and where it has its text.
const FIELDS: [&str; 8] = [
    "/field",
    "/pointer",
    "/source/pointer",
    "/source/parameter",
    "/source/header",
    "/loc",
    "/param",
    "/parameter",
];
const TEXTS: [&str; 8] = [
    "/message",
    "/detail",
    "/msg",
    "/defaultMessage",
    "/description",
    "/reason",
    "/title",
    "/code",
];

/// What a body says.
#[derive(Default)]
pub(crate) struct Gist {
    /// The reason, then the text of each listed error that names no field.
    pub(crate) reasons: Vec<String>,
    pub(crate) field_errors: Vec<FieldError>,
    pub(crate) code: Option<String>,
    /// Google's `RetryInfo`.
    pub(crate) wait: Option<Duration>,
    /// Whether it lists an error in a shape that is not known.
    pub(crate) has_more: bool,
}

impl Gist {
    /// `status` is that of the response. Its reason phrase says nothing new.
    pub(crate) fn of(body: &JsonMap, status: u16) -> Self {
        let at = |path: &str| {
            let (name, rest) = path[1..].split_once('/').unwrap_or((&path[1..], ""));
            if rest.is_empty() { body.get(name) } else { body.get(name)?.get(rest) }
        };
        let news = |path: &str| {
            text(at(path)?).filter(|text| path == "/detail" || !is_a_reason_phrase(text, status))
        };
        let reason = REASONS.into_iter().find_map(news);
        let mut gist =
            Self { reasons: reason.into_iter().map(String::from).collect(), ..Self::default() };

        if is_ours(body) {
            let errors = at("/errors").and_then(Value::as_array).into_iter().flatten();
            gist.field_errors.extend(errors.filter_map(field_error));
            return gist;
        }
        gist.code =
            CODES.into_iter().find_map(news).filter(|code| Some(*code) != reason).map(String::from);
        for path in LISTS {
            match at(path) {
                Some(Value::Array(entries)) => entries.iter().for_each(|it| gist.entry(it)),
                Some(Value::Object(fields)) if path == "/errors" => gist.by_field(fields),
                _ => {}
            }
        }
        gist.field_errors.extend(at("/error").and_then(field_error));
        let details = at("/error/details").or(at("/details")).and_then(Value::as_array);
        details.into_iter().flatten().for_each(|detail| gist.google_detail(detail));
        gist
    }

    fn entry(&mut self, entry: &Value) {
        if let Some(error) = field_error(entry) {
            self.field_errors.push(error);
        } else {
            match text(entry).or_else(|| first_text(entry)) {
                Some(text) if self.reasons.first().is_some_and(|first| first == text) => {}
                Some(text) => self.reasons.push(text.into()),
                None => self.has_more = true,
            }
        }
    }

    /// `{ "email": ["is required"] }`, as ASP.NET, Rails and Laravel write it.
    fn by_field(&mut self, fields: &JsonMap) {
        for (field, messages) in fields {
            for message in messages.as_array().map_or(std::slice::from_ref(messages), Vec::as_slice)
            {
                match text(message).or_else(|| first_text(message)) {
                    Some(text) => self.field_errors.push(FieldError {
                        field: crate::text::at_most(field, MAX_PATH_LEN),
                        message: text.into(),
                        code: code(message),
                    }),
                    None => self.has_more = true,
                }
            }
        }
    }

    fn google_detail(&mut self, detail: &Value) {
        let violations = detail.get("fieldViolations").and_then(Value::as_array);
        violations.into_iter().flatten().for_each(|violation| self.entry(violation));
        let delay = detail.get("retryDelay").and_then(|delay| delay.as_str()?.strip_suffix('s'));
        self.wait = self.wait.or(delay.and_then(seconds));
    }
}

/// A body of ours has one shape, and may list whole problems, which are no reasons of its own.
pub(super) fn is_ours(body: &JsonMap) -> bool {
    body.get("lineage").is_some_and(Value::is_array)
}

/// One name can have many messages, and is copied for each.
const MAX_PATH_LEN: usize = 256;

/// Reads `12` or `12.5`.
pub(crate) fn seconds(text: &str) -> Option<Duration> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let seconds: f64 = text.parse().ok().filter(|_| is_plain)?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn is_a_reason_phrase(text: &str, status: u16) -> bool {
    // The last is what Spring says for none.
    [status::reason(status), "No message available"].iter().any(|it| it.eq_ignore_ascii_case(text))
}

fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.trim().is_empty())
}

fn first_text(entry: &Value) -> Option<&str> {
    TEXTS.into_iter().find_map(|path| text(entry.pointer(path)?))
}

fn field_error(entry: &Value) -> Option<FieldError> {
    // RFC 7807 has `name` and `reason`. A `name` alone may be that of a class.
    let name = || entry.get("reason").and(entry.get("name"));
    let field = FIELDS.into_iter().find_map(|path| entry.pointer(path).filter(|it| !it.is_null()));
    let field = match field.or_else(name)? {
        Value::Array(steps) => {
            let step = |step: &Value| step.as_str().map_or_else(|| step.to_string(), String::from);
            // FastAPI starts with the part of the request.
            let is_a_part = |it: &Value| {
                ["body", "query", "path", "header", "cookie"].iter().any(|part| it == part)
            };
            path(steps.iter().skip(usize::from(steps.len() > 1 && is_a_part(&steps[0]))).map(step))
        }
        Value::String(field) => match field.trim_start_matches('#').strip_prefix('/') {
            Some(pointer) if entry.get("field").is_none() => {
                path(pointer.split('/').map(|step| step.replace("~1", "/").replace("~0", "~")))
            }
            _ => field.clone(),
        },
        _ => return None,
    };
    let message = first_text(entry).or_else(|| entry.get("message")?.as_str())?;
    Some(FieldError { field, message: message.into(), code: code(entry) })
}

fn code(entry: &Value) -> Option<String> {
    entry.get("code").and_then(text).map(String::from)
}

/// Steps as `lines[0].count`.
fn path(steps: impl Iterator<Item = String>) -> String {
    let piece = |(index, step): (usize, String)| match step.parse::<usize>() {
        Ok(position) => format!("[{position}]"),
        Err(_) if index == 0 => step,
        Err(_) => format!(".{step}"),
    };
    steps.enumerate().map(piece).collect()
}
