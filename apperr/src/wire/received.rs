//! An error that was described to us, and not raised by a type in this program.
//!
//! It matches classes by id, but it is never one of their types: an id from outside permits no cast.

use crate::account::contents::Lists;
use crate::backtrace::Backtrace;
use crate::classes::HttpError;
use crate::error::Error;
use crate::error::carrier::Carrier;
use crate::named::description::Description;
use crate::named::discovery::announce_own;
use crate::named::fields::{Fields, Value};
use crate::named::part::{AnyBacktrace, Part, PartValue};
use crate::util::json::JsonMap;
use std::error::Error as StdError;
use std::fmt;
use std::string::String;

pub(crate) struct Received {
    pub(crate) description: Description,
    pub(crate) backtrace: Backtrace,
    pub(crate) message: String,
    pub(crate) fields: JsonMap,
    pub(crate) log_fields: JsonMap,
    pub(crate) lists: Lists,
    /// The exchange that brought a reply.
    pub(crate) http: Option<HttpError>,
}

impl Received {
    pub(crate) fn new(description: Description, backtrace: Backtrace, message: String) -> Self {
        let (fields, log_fields, lists) = Default::default();
        Self { description, backtrace, message, fields, log_fields, lists, http: None }
    }

    /// It as an `Error`, with no rule asked and no stack captured.
    pub(crate) fn into_error(self) -> Error {
        let (description, backtrace) = (self.description.clone(), self.backtrace.clone());
        Error { carrier: Carrier::described(Some(self), description, backtrace) }
    }
}

impl PartValue for Received {
    fn __part<'v>(&self) -> Part<'_, 'v> {
        let part = Part {
            description: Some(&self.description),
            backtrace: Some(AnyBacktrace::Ours(&self.backtrace)),
            any: Some(&self.lists),
            ..Part::new(self.description.class)
        };
        match &self.http {
            Some(http) => part.base(http, false),
            None => part,
        }
    }

    fn __fields(&self, fields: &mut Fields) {
        for (from, to) in [(&self.fields, &mut fields.public), (&self.log_fields, &mut fields.log)]
        {
            to.extend(
                from.iter().map(|(name, it)| (name.clone().into(), Value::Json(it.clone().into()))),
            );
        }
    }
}

impl StdError for Received {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        announce_own(self);
        self.http.as_ref()?.source()
    }
}

impl fmt::Display for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for Received {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.description.name(self.description.identity());
        f.debug_tuple("Received").field(&name).field(&self.message).finish()
    }
}
