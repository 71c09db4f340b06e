//! The members of a problem.
//!
//! A problem from another party can hold any JSON. One of ours is made for every failed request, and
//! is mostly constants of its class. So it is a plain struct, until something needs it to be JSON.

use crate::builtin::{InternalError, status};
use crate::class::Class;
use crate::json::{self, JsonMap};
use crate::named::fields::{Field, Value as FieldValue};
use crate::named::parts::Declared;
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::Value;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::string::String;
use std::vec::Vec;

/// The members that the RFC defines, then ours, in the order in which they are written.
const KNOWN: [&str; 12] = [
    "type",
    "title",
    "status",
    "detail",
    "instance",
    "name",
    "code",
    "lineage",
    "retryable",
    "fields",
    "errors",
    "request_id",
];

#[derive(Clone, Default)]
pub(super) struct Members {
    pub(super) own: Own,
    /// Once this is there, `own` no longer counts.
    pub(super) json: Option<JsonMap>,
}

#[derive(Clone)]
pub(super) struct Own {
    pub(super) type_uri: Cow<'static, str>,
    pub(super) status: u16,
    pub(super) detail: Option<Cow<'static, str>>,
    pub(super) code: &'static str,
    pub(super) class: &'static Class,
    /// Empty if it is the class's own [line](Class::line).
    pub(super) lineage: Vec<&'static Class>,
    pub(super) retryable: bool,
    /// Sorted by name.
    pub(super) fields: Vec<Field>,
    pub(super) request_id: Option<String>,
}

/// A masked 500.
impl Default for Own {
    #[inline]
    fn default() -> Self {
        Self {
            type_uri: "about:blank".into(),
            status: 500,
            detail: None,
            code: InternalError::CLASS.code(),
            class: InternalError::CLASS,
            lineage: Vec::new(),
            retryable: false,
            fields: Vec::new(),
            request_id: None,
        }
    }
}

impl Members {
    pub(super) fn to_json(&self) -> Cow<'_, JsonMap> {
        self.json.as_ref().map_or_else(|| Cow::Owned(self.own.to_json()), Cow::Borrowed)
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        match (&self.json, name) {
            (Some(json), _) => json.get(name)?.as_str(),
            (None, "type") => Some(&self.own.type_uri),
            (None, "title") => Some(status::reason(self.own.status)),
            (None, "detail") => self.own.detail.as_deref(),
            (None, "name") => Some(self.own.class.name()),
            (None, "code") => Some(self.own.code),
            (None, _) => None,
        }
    }

    pub(super) fn status(&self) -> Option<u16> {
        let Some(json) = &self.json else { return Some(self.own.status) };
        json.get("status")?.as_u64()?.try_into().ok()
    }

    pub(super) fn lineage(&self) -> Vec<&str> {
        let Some(json) = &self.json else { return self.own.lineage().collect() };
        let ids = json.get("lineage").and_then(Value::as_array);
        ids.into_iter().flatten().filter_map(Value::as_str).collect()
    }
}

impl Own {
    #[inline]
    pub(super) fn lineage(&self) -> impl Iterator<Item = &str> {
        let line = self.class.line().take(if self.lineage.is_empty() { usize::MAX } else { 0 });
        line.chain(self.lineage.iter().copied()).map(|class| class.id())
    }

    pub(super) fn to_json(&self) -> JsonMap {
        if let Ok(Value::Object(json)) = serde_json::to_value(self) { json } else { JsonMap::new() }
    }

    /// True if it is flat, and takes at most `max_len` bytes however much has to be escaped.
    #[inline]
    pub(super) fn surely_fits(&self, max_len: usize) -> bool {
        /// Generous, for all that comes from the classes.
        const CONSTANTS_LEN: usize = 128 * 1024;

        let field_len = |(name, value): &Field| match value {
            FieldValue::List(_) | FieldValue::Json(_) => None,
            FieldValue::Text(text) => Some(name.len() + text.len() + 1),
            _ => Some(name.len() + 6),
        };
        let texts_len = self.type_uri.len() + self.detail.as_ref().map_or(0, |it| it.len());
        // A byte takes at most six as an escape.
        let fits = |fields_len: usize| (texts_len + fields_len) * 6 + CONSTANTS_LEN <= max_len;
        self.fields.iter().map(field_len).sum::<Option<usize>>().is_some_and(fits)
    }
}

impl Serialize for Members {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some(members) = &self.json else { return self.own.serialize(serializer) };
        let known = KNOWN.iter().filter_map(|name| members.get_key_value(*name));
        // serde_json's own order depends on a feature that any crate of the program can turn on.
        let others: BTreeMap<&String, &Value> =
            members.iter().filter(|(name, _)| !KNOWN.contains(&name.as_str())).collect();
        let mut map = serializer.serialize_map(Some(members.len()))?;
        known.chain(others).try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        map.end()
    }
}

impl Serialize for Own {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let optional = [self.detail.is_some(), !self.fields.is_empty(), self.request_id.is_some()];
        let len = 7 + optional.into_iter().filter(|&is_there| is_there).count();
        let mut map = serializer.serialize_map(Some(len))?;
        map.serialize_entry("type", &*self.type_uri)?;
        map.serialize_entry("title", status::reason(self.status))?;
        map.serialize_entry("status", &self.status)?;
        if let Some(detail) = &self.detail {
            map.serialize_entry("detail", &**detail)?;
        }
        map.serialize_entry("name", self.class.name())?;
        map.serialize_entry("code", self.code)?;
        map.serialize_entry("lineage", &Lineage(self))?;
        map.serialize_entry("retryable", &self.retryable)?;
        if !self.fields.is_empty() {
            map.serialize_entry("fields", &json::Object(&self.fields))?;
        }
        if let Some(id) = &self.request_id {
            map.serialize_entry("request_id", id.as_str())?;
        }
        map.end()
    }
}

struct Lineage<'a>(&'a Own);

impl Serialize for Lineage<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Own { class, lineage, .. } = self.0;
        if !lineage.is_empty() {
            return serializer.collect_seq(lineage.iter().map(|class| class.id()));
        }
        // `collect_seq` would copy the iterator just as it is written, which stalls the processor.
        let mut ids = serializer.serialize_seq(Some(class.line().len()))?;
        for class in class.line() {
            ids.serialize_element(class.id())?;
        }
        ids.end()
    }
}
