//! Writes a problem as the body of a response.
//!
//! serde_json looks for escapes a byte at a time, in names and constants too, and that is half of its
//! time. A problem of ours is written here, to the same bytes.

use super::members::{Members, Own};
use crate::builtin::status;
use crate::{json, text};
use serde::Serialize;
use std::vec::Vec;

/// Room for most problems, which spares growing the body piece by piece.
const USUAL_LEN: usize = 512;

pub(super) fn body(members: &Members) -> Vec<u8> {
    let mut body = Body(Vec::with_capacity(USUAL_LEN));
    match members.json {
        Some(_) => body.value("", members),
        None => body.own(&members.own),
    }
    body.0
}

struct Body(Vec<u8>);

impl Body {
    fn own(&mut self, own: &Own) {
        self.text(r#"{"type":"#, &own.type_uri);
        self.text(r#","title":"#, status::reason(own.status));
        self.value(r#","status":"#, &own.status);
        own.detail.iter().for_each(|detail| self.text(r#","detail":"#, detail));
        self.text(r#","name":"#, own.class.name());
        self.text(r#","code":"#, own.code);
        for (index, id) in own.lineage().enumerate() {
            self.text(if index == 0 { r#","lineage":["# } else { "," }, id);
        }
        self.value(r#"],"retryable":"#, &own.retryable);
        if !own.fields.is_empty() {
            self.value(r#","fields":"#, &json::Object(&own.fields));
        }
        own.request_id.iter().for_each(|id| self.text(r#","request_id":"#, id));
        self.0.push(b'}');
    }

    /// Inlined, so that `before` is copied as a constant.
    #[inline(always)]
    fn text(&mut self, before: &str, text: &str) {
        self.0.extend(before.as_bytes());
        self.quoted(text);
    }

    fn quoted(&mut self, text: &str) {
        if !text::all_bytes(text, |byte| byte >= b' ' && byte != b'"' && byte != b'\\') {
            return self.value("", text);
        }
        self.0.push(b'"');
        self.0.extend(text.as_bytes());
        self.0.push(b'"');
    }

    #[inline]
    fn value(&mut self, before: &str, value: &(impl Serialize + ?Sized)) {
        self.0.extend(before.as_bytes());
        // Its keys are strings and a `Vec` takes any bytes, so this can't fail.
        let _ = serde_json::to_writer(&mut self.0, value);
    }
}
