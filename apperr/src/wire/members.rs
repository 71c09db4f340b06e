//! The members of a problem.
//!
//! A problem from another party can hold any JSON. One of ours is mostly constants of its class, and
//! is made for every failed request, so it borrows those and is never built as a tree of JSON.

use super::MAX_LEN;
use crate::class::Class;
use crate::json::JsonMap;
use serde::ser::{Serialize, SerializeMap, Serializer};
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
pub(crate) struct Members {
    known: [Option<Member>; KNOWN.len()],
    others: BTreeMap<String, Member>,
}

#[derive(Clone)]
pub(crate) enum Member {
    Constant(&'static str),
    /// The ids of the class and its ancestors.
    Lineage(&'static Class),
    /// An object, sorted by name.
    Fields(Vec<(Cow<'static, str>, Value)>),
    Json(Value),
}

impl Members {
    /// Always inlined, so that a literal `name` finds its place when this is compiled.
    #[inline(always)]
    pub(super) fn insert(&mut self, name: &str, member: Member) {
        match KNOWN.iter().position(|known| *known == name) {
            Some(index) => self.known[index] = Some(member),
            None => drop(self.others.insert(name.into(), member)),
        }
    }

    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<&Member> {
        match KNOWN.iter().position(|known| *known == name) {
            Some(index) => self.known[index].as_ref(),
            None => self.others.get(name),
        }
    }

    pub(crate) fn to_json(&self) -> JsonMap {
        self.iter().map(|(name, member)| (name.into(), member.to_json().into_owned())).collect()
    }

    /// True if they are flat, and take at most `max_len` bytes however much has to be escaped.
    pub(super) fn surely_fit(&self, max_len: usize) -> bool {
        let longest = |member: &Member| match member {
            Member::Constant(text) => Some(longest_text(text)),
            Member::Lineage(_) => Some(MAX_LINEAGE_LEN),
            Member::Fields(fields) => fields
                .iter()
                .map(|(name, value)| Some(longest_text(name) + longest_scalar(value)?))
                .sum(),
            Member::Json(value) => longest_scalar(value),
        };
        let known = self.known.iter().flatten().map(longest).sum::<Option<usize>>();
        self.others.is_empty() && known.is_some_and(|len| len + PUNCTUATION_LEN <= max_len)
    }

    fn iter(&self) -> impl Iterator<Item = (&str, &Member)> {
        let known =
            KNOWN.iter().zip(&self.known).filter_map(|(name, it)| Some((*name, it.as_ref()?)));
        known.chain(self.others.iter().map(|(name, member)| (name.as_str(), member)))
    }
}

/// Generous bounds: on two full lines of ancestors, and on the names and marks around the members.
const MAX_LINEAGE_LEN: usize = 128 * 1024;
const PUNCTUATION_LEN: usize = 256;

/// A byte takes at most six as an escape. The rest is for quotes, and a colon or a comma.
fn longest_text(text: &str) -> usize {
    text.len().min(MAX_LEN) * 6 + 4
}

fn longest_scalar(value: &Value) -> Option<usize> {
    match value {
        Value::String(text) => Some(longest_text(text)),
        Value::Array(_) | Value::Object(_) => None,
        _ => Some(32),
    }
}

impl From<JsonMap> for Members {
    fn from(map: JsonMap) -> Self {
        let mut members = Self::default();
        map.into_iter().for_each(|(name, value)| members.insert(&name, Member::Json(value)));
        members
    }
}

impl Serialize for Members {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let len = self.known.iter().flatten().count() + self.others.len();
        let mut map = serializer.serialize_map(Some(len))?;
        for (name, member) in KNOWN.iter().zip(&self.known) {
            if let Some(member) = member {
                map.serialize_entry(name, member)?;
            }
        }
        self.others.iter().try_for_each(|(name, member)| map.serialize_entry(name, member))?;
        map.end()
    }
}

impl Member {
    pub(super) fn as_str(&self) -> Option<&str> {
        if let Self::Constant(text) = self { Some(text) } else { self.as_json()?.as_str() }
    }

    pub(super) fn as_json(&self) -> Option<&Value> {
        if let Self::Json(value) = self { Some(value) } else { None }
    }

    /// The strings of an array.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        let class = if let Self::Lineage(class) = self { Some(*class) } else { None };
        let items = self.as_json().and_then(Value::as_array).into_iter().flatten();
        class
            .into_iter()
            .flat_map(Class::lineage)
            .map(|it| it.id())
            .chain(items.filter_map(Value::as_str))
    }

    pub(super) fn to_json(&self) -> Cow<'_, Value> {
        let built = || Cow::Owned(serde_json::to_value(self).unwrap_or_default());
        self.as_json().map_or_else(built, Cow::Borrowed)
    }
}

impl Serialize for Member {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Constant(text) => serializer.serialize_str(text),
            Self::Lineage(class) => serializer.collect_seq(class.lineage().map(Class::id)),
            Self::Fields(fields) => {
                serializer.collect_map(fields.iter().map(|(name, it)| (name, it)))
            }
            Self::Json(value) => value.serialize(serializer),
        }
    }
}

impl From<&'static str> for Member {
    #[inline]
    fn from(text: &'static str) -> Self {
        Self::Constant(text)
    }
}

macro_rules! from_json {
    ($($kind:ty),*) => {$(
        impl From<$kind> for Member {
            #[inline]
            fn from(value: $kind) -> Self {
                Self::Json(value.into())
            }
        }
    )*};
}

from_json!(Value, String, u16, bool);
