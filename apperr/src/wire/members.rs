//! The members of a problem, whether it is ours or another party's.

use crate::named::fields::Value;
use crate::named::json_fields;
use crate::util::json::JsonMap;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::collections::BTreeMap;
use std::string::String;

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

/// Any member can hold any JSON, as another framework may give `code` a number.
#[derive(Clone, Default)]
pub(super) struct Members {
    /// One slot for each name in [`KNOWN`].
    known: [Option<Value>; KNOWN.len()],
    others: BTreeMap<String, Value>,
}

impl Members {
    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        slot(name).map_or_else(|| self.others.get(name), |slot| self.known[slot].as_ref())
    }

    #[inline]
    pub(super) fn set(&mut self, name: &str, value: Value) {
        match slot(name) {
            Some(slot) => self.known[slot] = Some(value),
            None => self.set_other(name, value),
        }
    }

    fn set_other(&mut self, name: &str, value: Value) {
        self.others.insert(name.into(), value);
    }

    fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        let known =
            KNOWN.iter().zip(&self.known).filter_map(|(name, it)| Some((*name, it.as_ref()?)));
        known.chain(self.others.iter().map(|(name, value)| (name.as_str(), value)))
    }

    pub(super) fn to_json(&self) -> JsonMap {
        self.iter().map(|(name, value)| (name.into(), serde_json::json!(value))).collect()
    }

    /// Whether they take at most `max_len` bytes and `max_depth` levels, going by a generous estimate.
    pub(super) fn surely_fit(&self, max_len: usize, max_depth: usize) -> bool {
        const KNOWN_NAMES_LEN: usize = 256;

        let add =
            |len: usize, value: &Value| Some(len + json_fields::most_len(value, max_depth - 1)?);
        self.others.is_empty()
            && self
                .known
                .iter()
                .flatten()
                .try_fold(KNOWN_NAMES_LEN, add)
                .is_some_and(|len| len <= max_len)
    }
}

#[inline]
fn slot(name: &str) -> Option<usize> {
    KNOWN.iter().position(|known| *known == name)
}

impl From<JsonMap> for Members {
    fn from(json: JsonMap) -> Self {
        let mut members = Self::default();
        json.into_iter().for_each(|(name, value)| members.set(&name, value.into()));
        members
    }
}

impl Serialize for Members {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Some formats need the length first.
        let len = self.known.iter().flatten().count() + self.others.len();
        let mut map = serializer.serialize_map(Some(len))?;
        self.iter().try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        map.end()
    }
}
