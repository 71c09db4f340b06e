//! Problem details for HTTP APIs, as RFC 9457 defines them.

use super::{MAX_DEPTH, MAX_LEN};
use crate::builtin::FieldError;
use crate::builtin::status;
use crate::json::{self, JsonMap};
use crate::text;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use std::fmt::Display;
use std::time::Duration;
use std::vec::Vec;

/// What a client may know about an error, as an RFC 9457 problem. Needs the `serde` feature.
///
/// `Problem::from(&error)` applies the rules of disclosure, so the result is safe to send as it is.
/// When one is deserialised, a member of the wrong type is ignored, and unknown members are kept.
///
/// ```
/// use apperr::{DatabaseError, ItemNotFoundError, Problem};
///
/// let problem = Problem::from(&ItemNotFoundError::new(7, "user"));
/// assert_eq!((problem.status(), problem.detail()), (404, Some("user 7 was not found")));
///
/// let problem = Problem::from(&DatabaseError::new().with_message("password rejected"));
/// assert_eq!((problem.name(), problem.detail()), (Some("InternalError"), None));
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) members: JsonMap,
    /// Travels beside the body: as `Retry-After`, or as gRPC's `RetryInfo`.
    pub(crate) retry_after: Option<Duration>,
}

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

/// What must outlast any cut, so that the class always arrives.
const ESSENTIAL: &[&str] = &["type", "title", "status", "name", "code", "lineage", "retryable"];

impl Problem {
    /// The URI of the problem's type: `about:blank` if it has none beyond its status.
    #[must_use]
    pub fn type_uri(&self) -> &str {
        self.text("type").unwrap_or("about:blank")
    }

    /// A short summary. In our own problems it is the reason phrase of the status.
    #[must_use]
    pub fn title(&self) -> Option<&str> {
        self.text("title")
    }

    /// The HTTP status, or 500 if the problem gives none.
    #[must_use]
    pub fn status(&self) -> u16 {
        self.member("status").unwrap_or(500)
    }

    /// The explanation of this occurrence.
    #[must_use]
    pub fn detail(&self) -> Option<&str> {
        self.text("detail")
    }

    /// The name of the class that the client may see.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.text("name")
    }

    /// The code of that class.
    #[must_use]
    pub fn code(&self) -> Option<&str> {
        self.text("code")
    }

    /// The ids of that class and of its ancestors, its own first.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        let ids = self.members.get("lineage").and_then(Value::as_array);
        ids.into_iter().flatten().filter_map(Value::as_str)
    }

    /// One of the error's `public` fields, or `None` if it is missing or not a `T`.
    #[must_use]
    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(self.members.get("fields")?.get(name)?).ok()
    }

    /// Any top-level member, such as `request_id` or another framework's extension, or `None` if it
    /// is missing or not a `T`. `errors` reads as a `Vec` of [`FieldError`], or
    /// of `Problem` for an aggregate.
    #[must_use]
    pub fn member<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(self.members.get(name)?).ok()
    }

    /// The field errors, if there are any.
    #[must_use]
    pub fn field_errors(&self) -> Vec<FieldError> {
        self.member("errors").unwrap_or_default()
    }

    /// Replaces the title, as to translate it.
    #[must_use]
    pub fn with_title(self, title: impl Display) -> Self {
        self.with("title", text::of(&title)).fitted()
    }

    /// Replaces the detail, as to translate it.
    #[must_use]
    pub fn with_detail(self, detail: impl Display) -> Self {
        self.with("detail", text::of(&detail)).fitted()
    }

    pub(crate) fn new(mut members: JsonMap) -> Self {
        // Only the RFC's members have a type. Another framework may give `code` a number.
        members.retain(|name, value| match name.as_str() {
            "type" | "title" | "detail" | "instance" => value.is_string(),
            "status" => matches!(value.as_u64(), Some(100..=599)),
            _ => true,
        });
        Self { members, retry_after: None }
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.members.insert(name.into(), value.into());
        self
    }

    /// Sets the status, and the title too unless the problem has its own for that status.
    pub(crate) fn with_status(self, status: u16) -> Self {
        let is_titled =
            self.title().is_some() && self.member("status").is_none_or(|s: u16| s == status);
        let problem = self.with("status", status);
        if is_titled { problem } else { problem.with("title", status::reason(status)) }
    }

    /// Cuts the problem to what we would accept ourselves, leaving room for a request id.
    pub(crate) fn fitted(self) -> Self {
        self.fitted_to(MAX_LEN - 1024, MAX_DEPTH)
    }

    pub(crate) fn fitted_to(mut self, max_len: usize, max_depth: usize) -> Self {
        json::fit(&mut self.members, max_len, max_depth, ESSENTIAL);
        self
    }

    /// Drops all that says more than what kind of error this is, and perhaps keeps the detail.
    pub(super) fn keep_the_class(&mut self, keeps_detail: bool) {
        self.members.retain(|name, _| {
            ESSENTIAL.contains(&name.as_str()) || (keeps_detail && name == "detail")
        });
    }

    pub(crate) fn into_json(self) -> Value {
        Value::Object(self.members)
    }

    fn text(&self, name: &str) -> Option<&str> {
        self.members.get(name)?.as_str()
    }
}

/// Two problems are equal if their JSON is.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.members == other.members
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;

        let known = KNOWN.iter().filter_map(|name| self.members.get_key_value(*name));
        let others = self.members.iter().filter(|(name, _)| !KNOWN.contains(&name.as_str()));
        let mut map = serializer.serialize_map(Some(self.members.len()))?;
        known.chain(others).try_for_each(|(name, value)| map.serialize_entry(name, value))?;
        map.end()
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        JsonMap::deserialize(deserializer).map(Self::new)
    }
}
