//! Field values as JSON.

use super::fields::{Field, Value};
use serde_json::Value as JsonValue;
use std::vec::Vec;

/// Sorts by name. Where a child and its `base` use one, the child's field, which comes first, wins.
pub(crate) fn sort(fields: &mut Vec<Field>) {
    fields.sort_by(|(a, _), (b, _)| a.cmp(b));
    fields.dedup_by(|(later, _), (earlier, _)| later == earlier);
}

impl From<JsonValue> for Value {
    fn from(value: JsonValue) -> Self {
        match value {
            JsonValue::Null => Self::Null,
            JsonValue::Bool(flag) => Self::Bool(flag),
            JsonValue::String(text) => Self::Text(text.into()),
            JsonValue::Array(items) => Self::list(items, Self::from),
            other => other.as_u64().map_or_else(|| Self::Json(other.into()), Self::Unsigned),
        }
    }
}

/// The most bytes that `value` and a comma can take as JSON. `None` if it may nest more than `levels` deep.
#[inline]
pub(crate) fn most_len(value: &Value, levels: usize) -> Option<usize> {
    const LONGEST_NUMBER: usize = 32;
    match value {
        Value::Text(text) => Some(most_len_of_text(text)),
        Value::List(_) | Value::Object(_) | Value::Json(_) => {
            most_len_of_nested(value, levels.checked_sub(1)?)
        }
        _ => Some(LONGEST_NUMBER),
    }
}

fn most_len_of_nested(value: &Value, levels: usize) -> Option<usize> {
    let add = |len: usize, value: &Value| Some(len + most_len(value, levels)?);
    match value {
        Value::List(items) => items.iter().try_fold(3, add),
        Value::Object(fields) => {
            fields.iter().try_fold(3, |len, (name, value)| add(len + most_len_of_text(name), value))
        }
        _ => None,
    }
}

/// A byte takes at most six as an escape.
fn most_len_of_text(text: &str) -> usize {
    text.len() * 6 + 3
}
