//! Replies as other parties really send them.

use crate::servers::{client, send_to_another_party, serve_axum};
use apperr::{Error, HttpError, NotFoundError, Problem, http::from_response};
use std::time::Duration;

const PROBLEM: &str = "application/problem+json";

pub(crate) fn reply(status: u16, headers: &[(&str, &str)], body: &[u8]) -> http::Response<Vec<u8>> {
    let builder = http::Response::builder().status(status);
    headers
        .iter()
        .fold(builder, |builder, (name, value)| builder.header(*name, *value))
        .body(body.into())
        .unwrap()
}

/// The content type and body of a 404, the message that it gives, and a part of its cause.
fn table() -> Vec<(&'static str, Vec<u8>, &'static str, &'static str)> {
    const UNREAD: &str = "the upstream service answered 404 Not Found";
    let nested = |levels| {
        format!(r#"{{"detail":"ok","a":{}1{}}}"#, "[".repeat(levels), "]".repeat(levels))
            .into_bytes()
    };
    let padded = |len: usize| format!(r#"{{"detail":"ok"}}{}"#, " ".repeat(len - 15)).into_bytes();
    vec![
        (
            PROBLEM,
            br#"{"type":"about:blank","title":"No Such Cart","status":404,"instance":"/carts/9"}"#
                .into(),
            "No Such Cart",
            "",
        ),
        (
            PROBLEM,
            br#"{"title":"Not Found","errors":{"id":["is bad"]},"traceId":"00-1"}"#.into(),
            UNREAD,
            "",
        ),
        ("application/json", br#"{"detail":"Item not found"}"#.into(), "Item not found", ""),
        (
            "application/json",
            br#"{"detail":[{"loc":["id"]}],"code":7,"name":null}"#.into(),
            UNREAD,
            "its body is {",
        ),
        (
            PROBLEM,
            br#"{"type":1,"title":[],"detail":{},"lineage":"x","retryable":"no","fields":3}"#
                .into(),
            UNREAD,
            "its body is {",
        ),
        (PROBLEM, br#"{"status":"500","detail":"ok"}"#.into(), "ok", ""),
        (PROBLEM, br#"{"status":503,"detail":"ok"}"#.into(), "ok", ""),
        (PROBLEM, "\u{feff}{\"detail\":\"ok\"}\r\n".into(), "ok", ""),
        ("Application/Problem+JSON ; Charset=\"UTF-8\"", br#"{"detail":"ok"}"#.into(), "ok", ""),
        (PROBLEM, vec![], UNREAD, ""),
        (
            "text/html",
            b"<html><h1>404 Not Found</h1></html>".into(),
            UNREAD,
            "it is text/html: <html><h1>404",
        ),
        (PROBLEM, b"{\"detail\":\"caf\xe9\"}".into(), "caf\u{fffd}", "not valid UTF-8 at byte 14"),
        (PROBLEM, b"\xff\xfe{\0}\0".into(), UNREAD, "UTF-16"),
        (PROBLEM, br#"{"detail":"cut of"#.into(), UNREAD, "not valid JSON"),
        (PROBLEM, b"[]".into(), UNREAD, "not an object"),
        (PROBLEM, format!(r#"{{"detail":"ok","a":"\"{}"}}"#, "[".repeat(99)).into(), "ok", ""),
        (PROBLEM, nested(63), "ok", ""),
        (PROBLEM, nested(64), UNREAD, "limit of 64 levels"),
        (PROBLEM, nested(400_000), UNREAD, "limit of 64 levels"),
        (PROBLEM, padded(1 << 20), "ok", ""),
        (PROBLEM, padded((1 << 20) + 1), UNREAD, "limit of 1 MiB"),
    ]
}

#[tokio::test]
async fn each_is_classed_by_its_http_status_and_says_what_was_not_read() {
    let answer = async |axum::extract::Path(index): axum::extract::Path<usize>| {
        let (content_type, body, ..) = table().swap_remove(index);
        reply(404, &[("content-type", content_type)], &body).map(axum::body::Body::from)
    };
    let base = serve_axum(axum::Router::new().route("/{index}", axum::routing::get(answer)));
    for (index, (_, _, message, cause)) in table().into_iter().enumerate() {
        let error =
            from_response(&send_to_another_party(client().get(format!("{base}/{index}"))).await);
        assert!(error.is::<NotFoundError>() && error.is::<HttpError>(), "row {index}");
        assert_eq!(
            (error.name(), error.status(), error.to_string().as_str()),
            ("NotFoundError", 404, message),
            "row {index}"
        );
        let found = error.chain().nth(1).map(ToString::to_string).unwrap_or_default();
        assert!(
            found.contains(cause) && found.is_empty() == cause.is_empty(),
            "row {index}: {found}"
        );

        let relayed = from_response(&apperr::http::to_response(&error.forward()));
        assert_eq!((relayed.status(), relayed.chain().count()), (404, 1), "row {index}");
    }
}

#[test]
fn no_status_is_lost() {
    for status in 100..1000 {
        let error = from_response(&reply(status, &[], b""));
        assert_eq!(error.downcast_ref::<HttpError>().unwrap().upstream_status(), status);
        assert_eq!(error.status(), if (400..600).contains(&status) { status } else { 502 });
        assert_eq!(error.is_retryable(), [408, 429, 500, 502, 503, 504].contains(&status));
    }
    let name = |status| from_response(&reply(status, &[], b"")).name().to_owned();
    assert_eq!(
        [400, 401, 403, 409, 418, 429].map(name).join(" "),
        "ValidationError NotAuthenticatedError NotAuthorizedError ConflictError HttpError RateLimitError"
    );
}

#[test]
fn retry_after_is_read_as_seconds_or_a_date() {
    let wait = |value| {
        let headers = [("retry-after", value), ("date", "Sun, 06 Nov 1994 08:49:37 GMT")];
        from_response(&reply(503, &headers, b"")).retry_after().as_ref().map(Duration::as_secs)
    };
    assert_eq!([" 120 ", "99999999999999999999999"].map(wait), [Some(120), Some(u32::MAX.into())]);
    assert_eq!(
        ["Sun, 06 Nov 1994 08:50:07 GMT", "Sunday, 06-Nov-94 08:49:00 GMT"].map(wait),
        [Some(30), Some(0)]
    );
    assert_eq!(["", "-1", "soon"].map(wait), [None; 3]);
}

#[test]
fn mutated_bodies_never_panic_or_lose_the_status() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..3000 {
        let mut body = include_bytes!("../samples/problem-v1.json").to_vec();
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(..body.len());
            body[at] = rng.choice(*b"\"{}[],:\\0 x\xff\0").unwrap();
        }
        let error: Error = from_response(&reply(409, &[("content-type", PROBLEM)], &body));
        assert_eq!((error.status(), Problem::from(&error).status()), (409, 502));
        assert_eq!(Problem::from(&error.forward()).status(), 409);
    }
}
