//! Puts the marked fields of a link in its account.

use super::Account;
use super::limits::Limits;
use crate::mask;
use crate::named::fields::{Field, Fields};
use crate::named::json_fields;
use crate::util::json::{self, JsonMap};
use serde_json::json;
use std::vec::Vec;

/// How deep a map of fields may nest. It leaves room for the document around it.
const MAX_DEPTH: usize = 24;

pub(super) fn add(account: &mut Account, fields: Fields, limits: &Limits) {
    account.fields = bounded(fields.public, limits.text * 4);
    account.log_fields = bounded(fields.log, limits.text * 4);
}

/// The fields as a map, with secrets masked, that is cut down to `max_len` bytes.
fn bounded(mut fields: Vec<Field>, max_len: usize) -> JsonMap {
    if fields.is_empty() {
        return JsonMap::new();
    }
    json_fields::sort(&mut fields);
    let entry = |(name, value): Field| (name.into_owned(), json!(value));
    let mut map: JsonMap = fields.into_iter().map(entry).collect();
    map.values_mut().for_each(mask::mask_json);
    json::fit(&mut map, max_len, MAX_DEPTH, &[]);
    map
}
