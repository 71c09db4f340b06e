//! The types of public fields, and utoipa.

use apperr::utoipa::Responses;
use apperr::{ItemNotFoundError, NamedError, Problem};
use serde_json::{Value, json};
use utoipa::OpenApi;

type Count = u8;

#[derive(Debug, NamedError)]
#[named(namespace = "typed", status = 400)]
#[error("typed")]
#[expect(dead_code)]
struct Typed<'a, T: std::fmt::Display>(
    #[named(public)] Count,
    #[named(public)] Option<Vec<bool>>,
    #[named(public)] &'a str,
    #[named(public)] f32,
    #[named(public)] T,
    #[named(public, serialize)] u8,
);

#[derive(Debug, NamedError)]
#[named(namespace = "typed")]
#[error("cart")]
#[expect(dead_code)]
enum CartError {
    #[named(status = 409)]
    Locked,
    #[named(extends = apperr::ConflictError)]
    Stale,
    #[named(status = 403, private)]
    Fraud,
    Jammed,
    Varies(#[named(status)] u16),
    #[error(transparent)]
    Item(Box<ItemNotFoundError>),
}

#[test]
fn both_exports_give_the_json_types_of_public_fields() {
    let catalog = apperr::catalog().filter(|entry| entry.class().name() == "Typed");
    let document: Value = catalog.to_openapi().parse().unwrap();
    let any = json!({ "type": ["array", "boolean", "number", "object", "string", "null"] });
    assert_eq!(
        document["components"]["schemas"]["typed.Typed"]["allOf"][1]["properties"]["fields"]["properties"],
        json!({
            "0": { "type": "integer" }, "1": { "type": ["array", "null"], "items": { "type": "boolean" } },
            "2": { "type": "string" }, "3": { "type": ["number", "string"] }, "4": any, "5": any,
        })
    );
    let fields = r#"{ "0"?: number; "1"?: Array<boolean> | null; "2"?: string; "3"?: number | string; "4"?: unknown; "5"?: unknown; }"#;
    assert!(catalog.to_typescript().contains(fields), "{}", catalog.to_typescript());
}

#[test]
fn utoipa_loads_the_export() {
    let export = apperr::catalog().to_openapi();
    let loaded: utoipa::openapi::OpenApi = serde_json::from_str(&export).unwrap();
    let (loaded, export) = (json!(loaded), export.parse::<Value>().unwrap());
    for path in [
        "/components/schemas/Problem",
        "/components/responses",
        "/components/schemas/typed.Typed/allOf/1/properties/fields",
    ] {
        assert_eq!(loaded.pointer(path).unwrap(), export.pointer(path).unwrap());
    }
}

#[test]
fn responses_lists_each_exposed_class_by_status() {
    #[utoipa::path(get, path = "/cart", responses(Responses<CartError>, (status = 500, body = Problem)))]
    #[expect(dead_code)]
    fn cart() {}

    #[derive(OpenApi)]
    #[openapi(paths(cart))]
    struct Api;

    let document = json!(Api::openapi());
    let responses = document["paths"]["/cart"]["get"]["responses"].as_object().unwrap();
    let classes = |status: &str| {
        let classes = &responses[status]["content"]["application/problem+json"]["schema"]["allOf"]
            [1]["anyOf"];
        json!(classes.as_array().unwrap().iter().map(|it| &it["title"]).collect::<Vec<_>>())
    };
    assert_eq!(responses.keys().collect::<Vec<_>>(), ["404", "409", "500", "default"]);
    assert_eq!(classes("404"), json!(["ItemNotFoundError", "EmptyShelf"]));
    assert_eq!(classes("409"), json!(["CartError::Locked", "CartError::Stale"]));
    assert_eq!(
        document["components"]["schemas"]["Problem"]["properties"]["status"]["maximum"],
        599
    );
    assert!(!document.to_string().contains("Fraud") && !document.to_string().contains("Jammed"));
}

#[test]
fn a_large_tree_is_split_within_mermaids_limits() {
    macro_rules! families {
        ($($name:ident)*) => {$(
            #[derive(Debug, NamedError)]
            #[named(namespace = "many", private)]
            #[error("many")]
            #[expect(dead_code)]
            enum $name { A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, Q, R, S, T, U, V, W, X, Y, Z }
        )*};
    }
    families!(Aa Ba Ca Da Ea Fa Ga Ha Ia Ja Ka La Ma Na Oa Pa Qa Ra Sa Ta);

    let page =
        apperr::catalog().filter(|entry| entry.class().id().starts_with("many.")).to_markdown();
    let trees: Vec<_> = page.split("```").filter(|block| block.starts_with("mermaid")).collect();
    let edges: Vec<_> = trees.iter().map(|tree| tree.matches("-->").count()).collect();
    assert_eq!(edges, [481, 39]);
    assert!(trees[1].contains(r#"c486["Sa"] --> c500["Sa#58;#58;N"]"#), "{}", trees[1]);
}
