//! The one place where bytes become JSON.

use super::limits::MAX_DEPTH;
use crate::util::json::JsonMap;
use serde_json::Value;
use std::format;
use std::string::String;

/// Reads a JSON object, or finishes a sentence that starts with "it".
pub(crate) fn object(bytes: &[u8]) -> Result<JsonMap, String> {
    if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]) {
        return Err("is UTF-16 or UTF-32, and JSON must be UTF-8".into());
    }
    let text = std::str::from_utf8(bytes)
        .map_err(|error| format!("is not valid UTF-8 at byte {}", error.valid_up_to()))?;
    let text = text.trim_start_matches('\u{feff}');
    if is_too_deep(text) {
        return Err(format!("nests deeper than the limit of {MAX_DEPTH} levels"));
    }
    match serde_json::from_str(text) {
        Ok(Value::Object(members)) => Ok(members),
        Ok(_) => Err("is JSON, but not an object".into()),
        Err(error) => Err(format!("is not valid JSON: {error}")),
    }
}

/// Looks before parsing, so that nothing is built for a document that will be declined.
fn is_too_deep(text: &str) -> bool {
    let (mut depth, mut in_string, mut is_escaped) = (0_usize, false, false);
    text.bytes().any(|byte| {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_DEPTH
    })
}
