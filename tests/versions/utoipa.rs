//! `utoipa_types!`.

use apperr::{NamedError, NetworkError, NotFoundError};
use serde_json::{Value, json};
use std::path::Path;
use std::process::Command;
use utoipa::OpenApi;

apperr::utoipa_types!();

#[derive(Debug, NamedError)]
#[named(namespace = "versions")]
#[error("message")]
#[expect(dead_code)]
enum CartError {
    #[named(extends = NotFoundError)]
    Missing,
    #[named(extends = NetworkError)]
    SecretPrices,
    #[named(status = 403, private)]
    SecretFraud,
    #[named(status = 507)]
    SecretDisk,
}

#[derive(Debug, NamedError)]
#[named(namespace = "versions")]
#[expect(dead_code)]
enum ApiError {
    #[error(transparent)]
    Cart(CartError),
    #[error(transparent)]
    Other(apperr::Error),
}

#[utoipa::path(get, path = "/cart", responses(Responses<CartError>))]
#[expect(dead_code)]
fn cart() {}

#[utoipa::path(get, path = "/api", responses(Responses<ApiError>))]
#[expect(dead_code)]
fn api() {}

#[utoipa::path(get, path = "/any", responses(Problem))]
#[expect(dead_code)]
fn any() {}

#[derive(OpenApi)]
#[openapi(info(license(name = "MIT")), paths(cart, api, any), components(schemas(Problem)))]
struct Api;

/// Each status of `path`, with the classes under it.
fn listed(path: &str) -> Value {
    let classes = |response: &Value| {
        assert!(response["description"].is_string());
        let all_of = &response["content"]["application/problem+json"]["schema"]["allOf"];
        assert_eq!(all_of[0]["properties"]["status"]["maximum"], 599);
        let classes = all_of[1]["anyOf"].as_array().into_iter().flatten();
        classes
            .map(|it| it["properties"]["lineage"]["contains"]["const"].clone())
            .collect::<Value>()
    };
    let document = json!(Api::openapi());
    let responses = document["paths"][path]["get"]["responses"].as_object().unwrap();
    responses.iter().map(|(status, response)| (status.clone(), classes(response))).collect()
}

#[test]
fn each_status_lists_the_classes_that_a_client_sees() {
    let mut expected = json!({
        "404": ["versions.CartError::Missing"],
        "500": ["apperr.InternalError"],
        "502": ["apperr.ExternalServiceError"],
        "507": ["apperr.InternalError"],
    });
    assert_eq!(listed("/cart"), expected);
    expected["default"] = json!([]);
    assert_eq!(listed("/api"), expected);
    assert_eq!(listed("/any"), json!({ "default": [] }));

    let document = json!(Api::openapi());
    assert_eq!(document["components"]["schemas"]["Problem"]["required"][0], "type");
    assert!(!document.to_string().contains("Secret"));
}

#[test]
#[ignore = "needs `npm ci` in tests/exports"]
fn a_real_validator_accepts_the_document_and_holds_problems_against_it() {
    let problem = |error: CartError| json!(apperr::Problem::from(&error));
    let (missing, prices) = (problem(CartError::Missing), problem(CartError::SecretPrices));
    let replies = json!([["404", missing], ["502", prices], ["404", prices]]);

    let script = Path::new(file!()).with_file_name("../exports/responses.mjs");
    let arguments = [json!(Api::openapi()).to_string(), "/cart".into(), replies.to_string()];
    let output = Command::new("node").arg(script).args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(text, "3.1 valid: true; fits: true true false\n");
}
