//! The catalog as OpenAPI 3.1 components.

use super::{Catalog, CatalogEntry};
use crate::classes::status;
use crate::named::fields::Shape;
use crate::util::json::JsonMap;
use serde_json::{Value, json};
use std::format;
use std::string::String;

impl Catalog {
    /// An OpenAPI 3.1 document, as JSON, with a schema and a response for each class under
    /// `components`. Refer to them as `#/components/responses/shop.UserNotFound`.
    ///
    /// It is for clients, so it has only the classes and texts that a problem can show them. In a
    /// component's name, `::` becomes `.`. A class's schema fits its descendants too, and the same
    /// class under any status, so its name, code and status are examples and not constants.
    ///
    /// ```
    /// let document = apperr::catalog().to_openapi();
    /// assert!(document.contains("apperr.NotFoundError") && !document.contains("DatabaseError"));
    /// ```
    #[must_use]
    pub fn to_openapi(&self) -> String {
        let mut schemas = JsonMap::from_iter([("Problem".into(), problem(reference("Problem")))]);
        let mut responses = JsonMap::new();
        for entry in self.for_clients() {
            let mut name = component_name(entry.class.id());
            while schemas.contains_key(&name) {
                name.push('_');
            }
            responses.insert(name.clone(), response(entry, &name));
            schemas.insert(name, json!({ "allOf": [reference("Problem"), schema(entry)] }));
        }
        let document = json!({
            "openapi": "3.1.0",
            "info": { "title": "Errors", "version": "1" },
            "paths": {},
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

/// The schema of any problem, given that of an aggregate's member.
pub(super) fn problem(member: Value) -> Value {
    let text = json!({ "type": "string" });
    let field_error = json!({
        "type": "object",
        "required": ["field", "message"],
        "properties": { "field": text, "message": text, "code": text },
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
            "errors": { "type": "array", "items": { "anyOf": [field_error, member] } },
            "request_id": text,
            "truncated": { "type": "boolean" },
        },
    })
}

/// What a class adds to the schema of any problem.
pub(super) fn schema(entry: &CatalogEntry) -> Value {
    let class = entry.class;
    let text = |example: &str| json!({ "type": "string", "examples": [example] });
    let mut properties = json!({
        "name": text(class.name()),
        "code": text(class.code()),
        "lineage": { "type": "array", "items": { "type": "string" }, "contains": { "const": class.id() } },
    });
    if let Some(status) = entry.fixed_status() {
        properties["status"] = json!({ "type": "integer", "examples": [status] });
    }
    if let Some(public) = class.settings.public {
        properties["detail"] = text(public);
    }
    if !entry.public_fields.is_empty() {
        let fields: JsonMap =
            entry.fields().map(|(name, shape)| (name.into(), field(shape))).collect();
        properties["fields"] = json!({ "type": "object", "properties": fields });
    }
    json!({ "type": "object", "properties": properties })
}

fn field(shape: Shape) -> Value {
    match shape {
        Shape::Bool => json!({ "type": "boolean" }),
        Shape::Integer => json!({ "type": "integer" }),
        Shape::WideInteger => json!({ "type": ["integer", "string"] }),
        Shape::Float => json!({ "type": ["number", "string"] }),
        Shape::Text => json!({ "type": "string" }),
        Shape::List(item) => json!({ "type": "array", "items": field(item()) }),
        Shape::Optional(inner) => {
            let mut schema = field(inner());
            let mut types = schema["type"]
                .as_array()
                .cloned()
                .unwrap_or_else(|| [schema["type"].take()].into());
            types.extend((!types.contains(&json!("null"))).then(|| json!("null")));
            schema["type"] = types.into();
            schema
        }
        // Each is named, as utoipa can't load a schema that has no type.
        Shape::Unknown => {
            json!({ "type": ["array", "boolean", "number", "object", "string", "null"] })
        }
    }
}

fn response(entry: &CatalogEntry, name: &str) -> Value {
    // A description is rendered as Markdown, so no text of the user's goes into one.
    json!({
        "description": entry.fixed_status().map_or("An error", status::reason),
        "content": { "application/problem+json": { "schema": reference(name) } },
    })
}
