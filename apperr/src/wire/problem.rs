//! Problem details for HTTP APIs, as RFC 9457 defines them.

use super::dialects::Gist;
use super::envelope::Envelope;
use super::limits::{MAX_DEPTH, MAX_LEN};
use super::members::Members;
use crate::class::Class;
use crate::classes::{FieldError, InternalError, status};
use crate::named::fields::Value;
use crate::text;
use crate::util::json::{self, JsonMap};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::json;
use std::boxed::Box;
use std::fmt::{self, Display};
use std::vec::Vec;

/// What a client may know about an error, as an RFC 9457 problem.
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
pub struct Problem {
    inside: Box<Inside>,
}

#[derive(Clone, Default)]
struct Inside {
    members: Members,
    envelope: Envelope,
}

/// What must outlast any cut, so that the class always arrives.
pub(super) const ESSENTIAL: &[&str] =
    &["type", "title", "status", "name", "code", "lineage", "retryable"];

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
        self.own_status().unwrap_or(500)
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
        let ids = match self.inside.members.get("lineage") {
            Some(Value::List(ids)) => ids.as_slice(),
            _ => &[],
        };
        ids.iter().filter_map(as_text)
    }

    /// One of the error's `public` fields, or `None` if it is missing or not a `T`.
    #[must_use]
    pub fn field<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        json::read_as(json!(self.inside.members.get("fields")?).get(name)?)
    }

    /// Any top-level member, such as `request_id` or another framework's extension, or `None` if it
    /// is missing or not a `T`. `errors` reads as a `Vec` of [`FieldError`], or
    /// of `Problem` for an aggregate.
    #[must_use]
    pub fn member<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        json::read_as(&json!(self.inside.members.get(name)?))
    }

    /// The field errors, in our own shape or in any that common frameworks write.
    #[must_use]
    pub fn field_errors(&self) -> Vec<FieldError> {
        Gist::of(&self.to_json(), self.status()).field_errors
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
        if members.get("detail").is_some_and(|it| it.is_array()) && !members.contains_key("errors")
        {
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
        let mut problem = Self::empty();
        problem.inside.members = members.into();
        problem
    }

    pub(super) fn empty() -> Self {
        Self { inside: Box::default() }
    }

    fn text(&self, name: &str) -> Option<&str> {
        as_text(self.inside.members.get(name)?)
    }

    fn own_status(&self) -> Option<u16> {
        let Value::Unsigned(status) = *self.inside.members.get("status")? else { return None };
        status.try_into().ok()
    }

    /// Whether it says only that something went wrong on our side.
    pub(super) fn is_opaque(&self) -> bool {
        self.lineage().next() == Some(Class::of::<InternalError>().id())
    }

    pub(crate) fn to_json(&self) -> JsonMap {
        self.inside.members.to_json()
    }

    #[cfg(feature = "http")]
    pub(crate) fn to_body(&self) -> Vec<u8> {
        /// Room for most problems, which spares growing the body piece by piece.
        const USUAL_LEN: usize = 512;

        let mut body = Vec::with_capacity(USUAL_LEN);
        // Its keys are strings and a `Vec` takes any bytes, so this can't fail.
        let _ = serde_json::to_writer(&mut body, self);
        body
    }

    pub(crate) fn envelope(&self) -> &Envelope {
        &self.inside.envelope
    }

    pub(crate) fn envelope_mut(&mut self) -> &mut Envelope {
        &mut self.inside.envelope
    }

    #[inline]
    pub(super) fn set(&mut self, name: &str, value: Value) {
        self.inside.members.set(name, value);
    }

    pub(crate) fn with(mut self, name: &str, value: impl Into<serde_json::Value>) -> Self {
        self.set(name, value.into().into());
        self
    }

    /// Sets the status, and the title too unless the problem has its own for that status.
    pub(crate) fn with_status(self, status: u16) -> Self {
        let is_titled = self.title().is_some() && self.own_status().is_none_or(|own| own == status);
        let problem = self.with("status", status);
        if is_titled { problem } else { problem.with("title", status::reason(status)) }
    }

    /// Cuts the problem to what we would accept ourselves, leaving room for a request id.
    pub(crate) fn fitted(self) -> Self {
        self.fitted_to(MAX_LEN - 1024, MAX_DEPTH)
    }

    pub(crate) fn fitted_to(self, max_len: usize, max_depth: usize) -> Self {
        if self.inside.members.surely_fit(max_len, max_depth) {
            return self;
        }
        self.edited(|members| json::fit(members, max_len, max_depth, ESSENTIAL))
    }

    /// Drops all that says more than what kind of error this is.
    pub(super) fn only_the_class(mut self) -> Self {
        let envelope = self.envelope_mut();
        (envelope.headers, envelope.grpc_info) = (Vec::new(), None);
        let keeps_detail = envelope.is_detail_public;
        self.edited(|members| {
            members.retain(|name, _| {
                ESSENTIAL.contains(&name.as_str()) || (keeps_detail && name == "detail")
            });
        })
    }

    pub(super) fn edited(mut self, edit: impl FnOnce(&mut JsonMap)) -> Self {
        let mut json = self.to_json();
        edit(&mut json);
        self.inside.members = json.into();
        self
    }
}

fn as_text(value: &Value) -> Option<&str> {
    if let Value::Text(text) = value { Some(text) } else { None }
}

/// Two problems are equal if their JSON is.
impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.to_json() == other.to_json()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (members, retry_after) = (self.to_json(), self.envelope().retry_after);
        f.debug_struct("Problem")
            .field("members", &members)
            .field("retry_after", &retry_after)
            .finish()
    }
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.inside.members.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        JsonMap::deserialize(deserializer).map(Self::new)
    }
}
