//! The OpenAPI responses that an error type can lead to.

use super::{CatalogEntry, catalog, openapi};
use crate::class::{Class, Target};
use crate::classes::{InternalError, status};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::string::{String, ToString};
use std::vec;
use std::vec::Vec;

/// One entry of an operation's `responses`.
#[derive(Debug)]
#[doc(hidden)]
pub struct Response {
    /// A status, or `default`.
    pub key: String,
    pub description: &'static str,
    /// The one member of its schema, whose name is `allOf`.
    pub all_of: Value,
}

impl Response {
    /// The response for a problem of one of `classes`, or for any problem if there are none.
    fn new<'a>(status: Option<u16>, classes: impl IntoIterator<Item = &'a CatalogEntry>) -> Self {
        let titled = |entry: &CatalogEntry| {
            let mut schema = openapi::schema(entry);
            schema["title"] = entry.class.name().into();
            schema
        };
        let classes: Vec<Value> = classes.into_iter().map(titled).collect();
        let mut all_of = vec![problem_schema()];
        all_of.extend((!classes.is_empty()).then(|| json!({ "anyOf": classes })));
        Self {
            key: status.map_or("default".into(), |status| status.to_string()),
            description: status.map_or("An error", status::reason),
            all_of: all_of.into(),
        }
    }
}

/// The schema of any problem. It refers to no component, as a document need not have ours.
#[must_use]
pub fn problem_schema() -> Value {
    openapi::problem(json!({ "type": "object" }))
}

/// A `default` response, for any problem.
#[must_use]
pub fn any_response() -> Response {
    Response::new(None, [])
}

/// One response for each status that a value of `root` can answer with.
#[must_use]
pub fn responses(root: &'static Class) -> Vec<Response> {
    let catalog = catalog();
    let reachable = reachable(&catalog.entries, root);
    let mut by_status: BTreeMap<Option<u16>, BTreeMap<&str, &CatalogEntry>> = BTreeMap::new();
    for entry in &reachable {
        let (status, class) = entry.shown_as();
        let shown = catalog.entries.iter().find(|it| it.class == class);
        by_status.entry(status).or_default().extend(shown.map(|it| (class.id(), it)));
    }
    if reachable.iter().any(|entry| entry.may_hold_any_class()) {
        by_status.entry(None).or_default().clear();
    }
    by_status.into_iter().map(|(status, it)| Response::new(status, it.into_values())).collect()
}

/// The classes that a value of `root` can have.
fn reachable<'a>(entries: &'a [CatalogEntry], root: &'static Class) -> Vec<&'a CatalogEntry> {
    let is_below = |entry: &CatalogEntry, roots: &[&'static Class]| {
        roots.iter().any(|root| entry.class.is(Target::new(root)))
    };
    let mut roots = vec![root];
    while let Some(inner) = entries
        .iter()
        .filter(|it| is_below(it, &roots))
        .find_map(|it| it.inner_class().filter(|inner| !roots.contains(inner)))
    {
        roots.push(inner);
    }
    entries.iter().filter(|it| is_below(it, &roots) && it.inner_class().is_none()).collect()
}

impl CatalogEntry {
    /// The status that a client gets, unless each value decides it, and the class that it sees. These are
    /// the rows of "What a client sees", in `docs/services.md`, that a class alone decides.
    fn shown_as(&self) -> (Option<u16>, &'static Class) {
        let class = self.class;
        if self.is_exposed() && !self.is_opaque() {
            return (self.fixed_status(), class);
        }
        let fits = |ancestor: &&Class| ancestor.status() == class.status() && ancestor.is_exposed();
        match class.lineage().find(fits).filter(|_| class.is_operational()) {
            Some(ancestor) => (Some(class.status()), ancestor),
            None => (Some(class.status().max(500)), Class::of::<InternalError>()),
        }
    }

    /// Whether a client sees the class of the error inside this one.
    fn shows_its_inner(&self) -> bool {
        let class = self.class;
        self.is_transparent
            && !class.own.sets_parent
            && !class.own.sets_name
            && !class.settings.private
    }

    /// The class that is shown in place of this transparent one.
    fn inner_class(&self) -> Option<&'static Class> {
        self.wraps.filter(|_| self.shows_its_inner())
    }

    /// Whether it wraps a type such as `apperr::Error`, whose class only a value can tell.
    fn may_hold_any_class(&self) -> bool {
        self.shows_its_inner() && self.wraps.is_none()
    }
}
