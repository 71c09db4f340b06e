//! Holds every problem that a test server sends against the OpenAPI export.

use serde_json::{Value, json};
use std::collections::HashMap;
use std::sync::LazyLock;

/// Panics unless `problem` fits the schema of any problem, and that of each class in its lineage.
#[track_caller]
pub(crate) fn check(problem: &Value) {
    static SCHEMAS: LazyLock<HashMap<String, jsonschema::Validator>> = LazyLock::new(|| {
        let document: Value = apperr::catalog().to_openapi().parse().unwrap();
        let components = &document["components"];
        let compile = |name: &String| {
            let schema =
                json!({ "$ref": format!("#/components/schemas/{name}"), "components": components });
            (name.clone(), jsonschema::draft202012::new(&schema).unwrap())
        };
        components["schemas"].as_object().unwrap().keys().map(compile).collect()
    });
    SCHEMAS["Problem"].validate(problem).unwrap_or_else(|why| panic!("{problem}: {why}"));
    for id in problem["lineage"].as_array().unwrap() {
        if let Some(schema) = SCHEMAS.get(&id.as_str().unwrap().replace("::", ".")) {
            schema.validate(problem).unwrap_or_else(|why| panic!("{problem} as {id}: {why}"));
        }
    }
}

#[test]
fn a_forwarded_problem_fits_whoever_wrote_it() {
    let misfit = json!({ "name": 1, "code": 7, "lineage": [1], "retryable": "no", "fields": [], "errors": [{}] });
    let numbered = json!({ "errors": [{ "field": "age", "message": "is required", "code": 7 }] });
    let bodies =
        crate::dialects::table().into_iter().map(|row| row.0).chain([misfit.clone(), numbered]);
    let forwarded = |body: Value| {
        let reply = crate::replies::reply(404, &[], body.to_string().as_bytes());
        json!(apperr::Problem::from(&apperr::http::from_response(&reply).forward()))
    };
    bodies.for_each(|body| check(&forwarded(body)));
    assert_eq!(forwarded(misfit.clone())["upstream"], misfit);
    assert!(std::panic::catch_unwind(|| check(&json!({ "lineage": [] }))).is_err());
}
