//! The shop example, and the catalog's exports checked against its replies.

#[path = "../../examples/shop/client.rs"]
mod client;
#[path = "../../examples/shop/errors.rs"]
mod errors;
#[path = "../../examples/shop/server.rs"]
mod server;
#[path = "../../examples/shop/warehouse.rs"]
mod warehouse;

use crate::servers::{body, event, get, send, serve_axum};
use serde_json::json;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

async fn open() -> (server::Shop, String) {
    let shop = server::Shop::open(&serve_axum(warehouse::app())).await.unwrap();
    (shop.clone(), serve_axum(shop.app()))
}

#[tokio::test]
async fn the_client_catches_by_ancestor_and_retries() {
    let mut said = Vec::new();
    client::go_shopping(&open().await.1, |line| said.push(line)).await.unwrap();
    assert_eq!(
        said,
        [
            "cents must be at least 1 and at most 1000000",
            "sku must have a length of at least 3 and at most 20",
            "caught ProductNotFound for id 7 as a NotFoundError",
            "ExternalServiceError, so trying again in 1s",
            "two cost 900 cents",
            "fifty: only 12 are in stock"
        ]
    );
}

#[tokio::test]
async fn each_failure_has_its_status_with_no_code_that_maps_it() {
    let (shop, base) = open().await;
    let product = |sku: &str| ("/products", json!({ "sku": sku, "cents": 450 }));
    let order = |id: u8, quantity: u8| ("/orders", json!({ "product": id, "quantity": quantity }));
    let check = async |(path, request): (&str, serde_json::Value), status: u16, name: &str| {
        let reply =
            send(crate::servers::client().post(format!("{base}{path}")).json(&request)).await;
        assert_eq!(
            (reply.status().as_u16(), body(&reply)["name"].as_str().unwrap_or_default()),
            (status, name)
        );
        if status != 200 {
            assert_eq!(
                event(body(&reply)["request_id"].as_str().unwrap())["fields"]["status"],
                status
            );
        }
    };

    check(product("TEA-01"), 200, "").await;
    check(product("MUG-07"), 200, "").await;
    check(product("T"), 400, "ValidationError").await;
    check(order(7, 1), 404, "ProductNotFound").await;
    check(product("TEA-01"), 409, "ConflictError").await;
    check(("/products", json!({ "sku": 1 })), 422, "ValidationError").await;
    check(order(1, 1), 502, "ExternalServiceError").await;
    check(order(1, 1), 200, "").await;
    check(order(1, 50), 409, "OrderError::OutOfStock").await;
    check(order(2, 1), 504, "TimeoutError").await;
    shop.database.close().await;
    check(order(1, 1), 503, "UnavailableError").await;
}

#[tokio::test]
async fn a_500_logs_the_line_of_its_question_mark_and_no_rule_is_registered() {
    let (shop, base) = open().await;
    sqlx::query("DROP TABLE products").execute(&shop.database).await.unwrap();
    let reply = get(format!("{base}/products/1")).await;
    let fields = event(body(&reply)["request_id"].as_str().unwrap())["fields"].take();
    assert_eq!((reply.status().as_u16(), &fields["name"]), (500, &json!("DatabaseError")));

    let mut source = include_str!("../../examples/shop/server.rs").lines();
    let line = source.position(|line| line.contains("fetch_optional")).unwrap() + 1;
    let location = fields["location"].as_str().unwrap();
    assert!(location.contains(&format!("shop/server.rs:{line}:")), "{fields}");

    assert_eq!(apperr::Error::from(sqlx::Error::RowNotFound).name(), "InternalError");
}

#[tokio::test]
#[ignore = "needs `npm ci` in tests/exports"]
async fn real_tools_accept_the_exports_and_the_shops_replies() {
    let tools = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/exports");
    let work = Path::new(env!("CARGO_TARGET_TMPDIR")).join("exports");
    fs::create_dir_all(&work).unwrap();
    let base = open().await.1;
    let masked = apperr::http::to_response(&apperr::err!("a bug"));
    let files = [
        ("errors.ts", apperr::catalog().to_typescript().into_bytes()),
        ("openapi.json", apperr::catalog().to_openapi().into_bytes()),
        ("client.ts", fs::read(tools.join("client.ts")).unwrap()),
        ("404.json", get(format!("{base}/products/7")).await.into_body()),
        ("500.json", masked.into_body()),
        ("shop.json", get(format!("{base}/openapi.json")).await.into_body()),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(work.join(name), bytes).unwrap());

    let run = |program: &Path, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(&work).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success(), "{text}");
        text
    };
    run(&tools.join("node_modules/.bin/tsc"), &["--strict", "--module", "commonjs", "client.ts"]);
    let reply = fs::read_to_string(work.join("404.json")).unwrap();
    let script = "console.log(require('./client.js').describe(JSON.parse(process.argv[1])))";
    assert_eq!(
        run(Path::new("node"), &["-e", script, &reply]),
        "no product 7, a kind of not found\n"
    );
    assert_eq!(
        run(Path::new("node"), &[tools.join("openapi.mjs").to_str().unwrap()]),
        "valid: true true; fits: true true false\n"
    );
}
