//! The catalog as OpenAPI 3.1 components.

use super::{Catalog, CatalogEntry};
use crate::builtin::status;
use crate::json::JsonMap;
use serde_json::{Value, json};
use std::format;
use std::string::String;

impl Catalog {
    /// An OpenAPI 3.1 document, as JSON, with a schema and a response for each class under
    /// `components`. Refer to them as `#/components/responses/shop.UserNotFound`.
    ///
    /// It is for clients, so it has only the classes and texts that a problem can show them. In a
    /// component's name, `::` becomes `.`.
    ///
    /// ```
    /// let document = apperr::catalog().to_openapi();
    /// assert!(document.contains("apperr.NotFoundError") && !document.contains("DatabaseError"));
    /// ```
    #[must_use]
    pub fn to_openapi(&self) -> String {
        let mut schemas = JsonMap::from_iter([("Problem".into(), problem())]);
        let mut responses = JsonMap::new();
        for entry in self.for_clients() {
            let mut name = component_name(entry.class.id());
            while schemas.contains_key(&name) {
                name.push('_');
            }
            responses.insert(name.clone(), response(entry, &name));
            schemas.insert(name, schema(entry));
        }
        let document = json!({
            "openapi": "3.1.0",
            "info": { "title": "Errors", "version": "1" },
            "components": { "schemas": schemas, "responses": responses },
        });
        format!("{document:#}\n")
    }
}

/// A component's name may hold only ASCII letters, digits and `._-`.
fn component_name(id: &str) -> String {
    let is_legal = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    let spell = |c: char| if is_legal(c) { c.into() } else { format!("_{:x}_", u32::from(c)) };
    id.replace("::", ".").chars().map(spell).collect()
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

fn problem() -> Value {
    let text = json!({ "type": "string" });
    let field_error = json!({
        "type": "object",
        "required": ["field", "message"],
        "properties": { "field": text, "message": text },
    });
    json!({
        "type": "object",
        "description": "Problem details, as in RFC 9457.",
        "required": ["type", "title", "status", "name", "code", "lineage", "retryable"],
        "properties": {
            "type": { "type": "string", "format": "uri-reference" },
            "title": text,
            "status": { "type": "integer", "minimum": 400, "maximum": 599 },
            "detail": text,
            "name": text,
            "code": text,
            "lineage": { "type": "array", "items": text },
            "retryable": { "type": "boolean" },
            "fields": { "type": "object" },
            "errors": { "type": "array", "items": { "anyOf": [field_error, reference("Problem")] } },
            "request_id": text,
            "truncated": { "type": "boolean" },
        },
    })
}

fn schema(entry: &CatalogEntry) -> Value {
    let class = entry.class;
    let mut properties = json!({
        "name": { "const": class.name() },
        "code": { "const": class.code() },
        "lineage": { "contains": { "const": class.id() } },
    });
    if let Some(status) = entry.fixed_status() {
        properties["status"] = json!({ "const": status });
    }
    if let Some(text) = class.attributes.settings.public {
        properties["detail"] = json!({ "examples": [text] });
    }
    if !entry.public_fields.is_empty() {
        let fields: JsonMap =
            entry.public_fields.iter().map(|&name| (name.into(), json!({}))).collect();
        properties["fields"] = json!({ "properties": fields });
    }
    json!({ "allOf": [reference("Problem"), { "type": "object", "properties": properties }] })
}

fn response(entry: &CatalogEntry, name: &str) -> Value {
    // A description is rendered as Markdown, so no text of the user's goes into one.
    json!({
        "description": entry.fixed_status().map_or("An error", status::reason),
        "content": { "application/problem+json": { "schema": reference(name) } },
    })
}
