//! Problem details for HTTP APIs, as RFC 9457 defines them.

use super::dialects::Gist;
use super::envelope::Envelope;
use super::members::{Members, Own};
use super::{MAX_DEPTH, MAX_LEN};
use crate::builtin::{FieldError, status};
use crate::json::{self, JsonMap};
use crate::text;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::boxed::Box;
use std::fmt::{self, Display};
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
#[derive(Clone)]
pub struct Problem(Box<(Members, Envelope)>);

/// What must outlast any cut, so that the class always arrives.
pub(super) const ESSENTIAL: &[&str] =
    &["type", "title", "status", "name", "code", "lineage", "retryable"];

impl Problem {
    /// The URI of the problem's type: `about:blank` if it has none beyond its status.
    #[must_use]
    pub fn type_uri(&self) -> &str {
        self.0.0.text("type").unwrap_or("about:blank")
    }

    /// A short summary. In our own problems it is the reason phrase of the status.
    #[must_use]
    pub fn title(&self) -> Option<&str> {
        self.0.0.text("title")
    }

    /// The HTTP status, or 500 if the problem gives none.
    #[must_use]
    pub fn status(&self) -> u16 {
        self.0.0.status().unwrap_or(500)
    }

    /// The explanation of this occurrence.
    #[must_use]
    pub fn detail(&self) -> Option<&str> {
        self.0.0.text("detail")
    }

    /// The name of the class that the client may see.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.0.0.text("name")
    }

    /// The code of that class.
    #[must_use]
    pub fn code(&self) -> Option<&str> {
        self.0.0.text("code")
    }

    /// The ids of that class and of its ancestors, its own first.
    pub fn lineage(&self) -> impl Iterator<Item = &str> {
        self.0.0.lineage().into_iter()
    }

    /// One of the error's `public` fields, or `None` if it is missing or not a `T`.
    #[must_use]
    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        json::read_as(self.members().get("fields")?.get(name)?)
    }

    /// Any top-level member, such as `request_id` or another framework's extension, or `None` if it
    /// is missing or not a `T`. `errors` reads as a `Vec` of [`FieldError`], or
    /// of `Problem` for an aggregate.
    #[must_use]
    pub fn member<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        json::read_as(self.members().get(name)?)
    }

    /// The field errors, in our own shape or in any that common frameworks write.
    #[must_use]
    pub fn field_errors(&self) -> Vec<FieldError> {
        Gist::of(&self.members(), self.status()).field_errors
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
        // FastAPI lists its field errors under `detail`, where the RFC has text.
        if members.get("detail").is_some_and(Value::is_array) && !members.contains_key("errors") {
            let errors = Gist::of(&members, 0).field_errors;
            members.extend((!errors.is_empty()).then(|| ("errors".into(), json!(errors))));
        }
        // Only the RFC's members have a type. Another framework may give `code` a number.
        members.retain(|name, value| match name.as_str() {
            "type" | "title" | "detail" | "instance" => value.is_string(),
            "status" => {
                *value = json::read_as::<u16>(value).into();
                matches!(value.as_u64(), Some(100..=599))
            }
            _ => true,
        });
        Self(Box::new((Members { json: Some(members), ..Members::default() }, Envelope::default())))
    }

    /// A masked 500, which disclosure then fills in.
    #[inline]
    pub(super) fn masked() -> Self {
        Self(Box::default())
    }

    #[inline]
    pub(super) fn own_mut(&mut self) -> (&mut Own, &mut Envelope) {
        (&mut self.0.0.own, &mut self.0.1)
    }

    pub(crate) fn members(&self) -> Cow<'_, JsonMap> {
        self.0.0.to_json()
    }

    /// The problem as JSON.
    #[cfg(feature = "http")]
    pub(crate) fn to_body(&self) -> Vec<u8> {
        super::write::body(&self.0.0)
    }

    pub(crate) fn envelope(&self) -> &Envelope {
        &self.0.1
    }

    pub(crate) fn envelope_mut(&mut self) -> &mut Envelope {
        &mut self.0.1
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        let Members { own, json } = &mut self.0.0;
        match (json, name, value.into()) {
            (None, "detail", Value::String(text)) => own.detail = Some(text.into()),
            (None, "request_id", Value::String(id)) => own.request_id = Some(id),
            (_, _, value) => self.edit(|members| _ = members.insert(name.into(), value)),
        }
        self
    }

    /// Sets the status, and the title too unless the problem has its own for that status.
    pub(crate) fn with_status(self, status: u16) -> Self {
        let is_titled = self.title().is_some() && self.0.0.status().is_none_or(|own| own == status);
        let problem = self.with("status", status);
        if is_titled { problem } else { problem.with("title", status::reason(status)) }
    }

    /// Cuts the problem to what we would accept ourselves, leaving room for a request id.
    #[inline]
    pub(crate) fn fitted(self) -> Self {
        self.fitted_to(MAX_LEN - 1024, MAX_DEPTH)
    }

    #[inline]
    pub(crate) fn fitted_to(mut self, max_len: usize, max_depth: usize) -> Self {
        if self.0.0.json.is_some() || !self.0.0.own.surely_fits(max_len) {
            self.edit(|members| json::fit(members, max_len, max_depth, ESSENTIAL));
        }
        self
    }

    /// Drops all that says more than what kind of error this is.
    pub(super) fn keep_the_class(&mut self) {
        let keeps_detail = self.envelope().is_detail_public;
        self.edit(|members| {
            members.retain(|name, _| {
                ESSENTIAL.contains(&name.as_str()) || (keeps_detail && name == "detail")
            })
        });
        self.envelope_mut().headers.clear();
        self.envelope_mut().grpc_info = None;
    }

    pub(super) fn edit(&mut self, edit: impl FnOnce(&mut JsonMap)) {
        let Members { own, json } = &mut self.0.0;
        edit(json.get_or_insert_with(|| std::mem::take(own).to_json()));
    }
}

/// Two problems are equal if their JSON is.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.members() == other.members()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (members, retry_after) = (self.members(), self.envelope().retry_after);
        f.debug_struct("Problem")
            .field("members", &members)
            .field("retry_after", &retry_after)
            .finish()
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        JsonMap::deserialize(deserializer).map(Self::new)
    }
}
