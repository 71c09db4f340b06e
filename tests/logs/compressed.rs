//! The text of a compressed body that `strict()` replaces.

use axum::{Router, body::Body, http::Request, routing::get};
use flate2::{Compression, GzBuilder, write::ZlibEncoder};
use std::io::Write;
use tower::ServiceExt;

async fn detail(encoding: &'static str, body: Vec<u8>) -> String {
    let headers = [("content-encoding", encoding), ("content-type", "text/plain")];
    let handler = move || async move { (http::StatusCode::BAD_REQUEST, headers, body) };
    let app = Router::new().route("/", get(handler)).layer(apperr::axum::layer().strict());
    let response = app.oneshot(Request::new(Body::empty())).await.unwrap();
    response.extensions().get::<apperr::SharedError>().unwrap().to_string()
}

fn gzip(header: GzBuilder, text: &str) -> Vec<u8> {
    let mut encoder = header.write(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn each_encoding_and_each_part_of_a_gzip_header_is_read() {
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::default());
    zlib.write_all(b"no such size").unwrap();
    assert_eq!(detail("deflate", zlib.finish().unwrap()).await, "no such size");

    let full = GzBuilder::new().extra([0, 1, 2]).filename("a.txt").comment("a comment");
    for header in [GzBuilder::new(), full] {
        assert_eq!(detail("gzip", gzip(header, "no such size")).await, "no such size");
    }
}

#[tokio::test]
async fn a_body_that_is_cut_or_huge_gives_what_it_can() {
    let whole = gzip(GzBuilder::new().extra([7; 9]).filename("a.txt"), "no such size");
    for len in 0..whole.len() {
        let text = detail("gzip", whole[..len].to_vec()).await;
        assert!("no such size".starts_with(&text) || text == "Bad Request", "{len}: {text}");
    }
    let huge = detail("gzip", gzip(GzBuilder::new(), &"a".repeat(1 << 20))).await;
    assert_eq!(huge, "a".repeat(64 * 1024));
}
