//! Errors in utoipa's OpenAPI documents. Needs the `utoipa` feature.
//!
//! ```
//! use apperr::utoipa::Responses;
//!
//! #[derive(Debug, apperr::NamedError)]
//! enum CartError {
//!     #[error("there is no such cart")]
//!     #[named(extends = apperr::NotFoundError)]
//!     Missing,
//! }
//!
//! #[utoipa::path(get, path = "/cart", responses(Responses<CartError>, (status = 500, body = apperr::Problem)))]
//! async fn cart() {}
//! ```

use super::{CatalogEntry, catalog, openapi};
use crate::builtin::status;
use crate::class::Target;
use crate::{Class, NamedError, Problem};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{fmt, vec};
use utoipa::openapi::{RefOr, Response, Schema};
use utoipa::{IntoResponses, PartialSchema, ToSchema};

/// Needs the `utoipa` feature.
impl PartialSchema for Problem {
    fn schema() -> RefOr<Schema> {
        serde_json::from_value(problem()).unwrap_or_default()
    }
}

/// Needs the `utoipa` feature.
impl ToSchema for Problem {}

/// It refers to no component, as a document need not have ours.
fn problem() -> Value {
    openapi::problem(json!({ "type": "object" }))
}

/// One response for each status of the exposed classes at or below `T`, and of those that their
/// transparent variants hold. A class whose values decide their status is under `default`.
pub struct Responses<T>(PhantomData<fn() -> T>);

impl<T: NamedError> IntoResponses for Responses<T> {
    fn responses() -> BTreeMap<String, RefOr<Response>> {
        let catalog = catalog();
        let mut by_status: BTreeMap<Option<u16>, Vec<Value>> = BTreeMap::new();
        for entry in reachable(&catalog.entries, Class::of::<T>()) {
            let status = if entry.is_mask() { Some(500) } else { entry.fixed_status() };
            let mut schema = openapi::schema(entry);
            schema["title"] = entry.class.name().into();
            by_status.entry(status).or_default().push(schema);
        }
        let response = |(status, classes): (Option<u16>, Vec<Value>)| {
            let schema = json!({ "allOf": [problem(), { "anyOf": classes }] });
            let response = json!({
                "description": status.map_or("An error", status::reason),
                "content": { "application/problem+json": { "schema": schema } },
            });
            let key = status.map_or("default".into(), |status| status.to_string());
            (key, RefOr::T(serde_json::from_value(response).unwrap_or_default()))
        };
        by_status.into_iter().map(response).collect()
    }
}

/// The exposed classes that a value of `root` can be shown as.
fn reachable<'a>(
    entries: &'a [CatalogEntry],
    root: &'static Class,
) -> impl Iterator<Item = &'a CatalogEntry> {
    let is_below = |entry: &CatalogEntry, roots: &[&'static Class]| {
        roots.iter().any(|root| entry.class.is(Target::new(root)))
    };
    let mut roots = vec![root];
    while let Some(inner) = entries
        .iter()
        .filter(|it| is_below(it, &roots))
        .find_map(|it| it.lent().filter(|inner| !roots.contains(inner)))
    {
        roots.push(inner);
    }
    entries.iter().filter(move |entry| {
        is_below(entry, &roots) && entry.is_exposed() && entry.lent().is_none()
    })
}

impl CatalogEntry {
    /// The class that is shown in place of this transparent one.
    fn lent(&self) -> Option<&'static Class> {
        let attributes = &self.class.attributes;
        self.wraps.filter(|_| {
            !attributes.own.parent && !attributes.own.name && !attributes.settings.private
        })
    }
}

impl<T> fmt::Debug for Responses<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Responses")
    }
}
