//! The class of another party's problem.

use super::problem::Problem;
use crate::class::Class;
use crate::classes::{HttpError, status};
use crate::text;
use std::string::String;
use std::vec::Vec;

/// Far more than any class of ours has, and little enough to log.
const MAX_IDS: usize = 64;
const MAX_ID_LEN: usize = 512;

pub(super) struct Identity {
    pub(super) name: String,
    pub(super) code: String,
    pub(super) lineage: Vec<String>,
}

impl Identity {
    /// Goes by the problem's lineage, or else by its `type` and its status.
    pub(super) fn of(problem: &Problem) -> Self {
        let short = |text: &str| text::at_most(&text, MAX_ID_LEN);
        let class = status::class_for(problem.status()).unwrap_or(Class::of::<HttpError>());
        let mut lineage: Vec<String> = problem.lineage().take(MAX_IDS).map(short).collect();
        let has_lineage = !lineage.is_empty();
        if !has_lineage {
            lineage.extend(id_in(problem.type_uri()).map(|id| short(&id)));
        }
        let (name, code) = match lineage.first() {
            Some(id) => {
                let name = problem.name().or(id.rsplit('.').next());
                (name.unwrap_or(class.name()), problem.code().unwrap_or(class.code()))
            }
            None => (class.name(), class.code()),
        };
        let (name, code) = (short(name), short(code));
        if !has_lineage {
            let own = lineage.first().cloned();
            let ids = class.lineage().map(Class::id).filter(|id| Some(*id) != own.as_deref());
            lineage.extend(ids.map(String::from));
        }
        Self { name, code, lineage }
    }
}

/// The `shop.CartGone` that ends a type. `rfc9110#section-15.5.1` and `gone.html` end in no id.
fn id_in(type_uri: &str) -> Option<String> {
    let last = percent_decoded(type_uri.rsplit(['/', '#', '=']).next()?)?;
    let (before, name) = last.rsplit_once('.')?;
    let namespace = before.rsplit(':').next()?;
    let is_word = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c));
    let is_id = name.starts_with(char::is_uppercase) && !namespace.is_empty() && is_word(&last);
    is_id.then(|| [namespace, name].join("."))
}

fn percent_decoded(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes: Vec<u8> = pieces.next()?.into();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
