//! One table for axum and actix.

use crate::servers::{Reply, Setup, body, both, client, event, events, get, send, stage};
use apperr::{prelude::*, *};
use serde_json::json;
use std::time::Duration;

fn id(reply: &Reply) -> &str {
    reply.headers()["x-request-id"].to_str().unwrap()
}

#[tokio::test]
async fn an_error_becomes_its_problem_and_one_event_with_or_without_the_layer() {
    for setup in [Setup::Bare, Setup::Layered] {
        for base in both(setup) {
            let key =
                stage(move || err!(ItemNotFoundError::new(7, "user")).context(format!("{base}!")));
            let reply = get(format!("{base}/raise/{key}")).await;
            assert_eq!(reply.status(), 404);
            assert_eq!(reply.headers()["content-type"], "application/problem+json");
            assert_eq!(reply.headers()["x-error"], "ItemNotFoundError");

            let mut expected = json!(Problem::from(&ItemNotFoundError::new(7, "user")));
            let event = event(&format!("{base}!"));
            if setup == Setup::Layered {
                expected["request_id"] = id(&reply).into();
                assert_eq!(event["fields"]["request_id"], id(&reply));
            }
            assert_eq!(body(&reply), expected);
        }
    }
}

#[tokio::test]
async fn retry_after_rounds_up_and_every_401_has_a_challenge() {
    for base in both(Setup::Layered) {
        for (millis, seconds) in [(0, "0"), (1, "1"), (2000, "2"), (2001, "3")] {
            let key = stage(move || {
                err!(RateLimitError::new().with_retry_after(Duration::from_millis(millis)))
            });
            assert_eq!(get(format!("{base}/raise/{key}")).await.headers()["retry-after"], seconds);
        }
        let key = stage(|| err!(NotAuthenticatedError::new()));
        assert_eq!(
            get(format!("{base}/raise/{key}")).await.headers()["www-authenticate"],
            r#"Bearer realm="api""#
        );
    }
}

#[tokio::test]
async fn a_panic_is_a_masked_500_and_the_server_lives_on() {
    for base in both(Setup::Layered) {
        let (key, line) = (stage(|| panic!("the secret is out")), line!());
        let reply = get(format!("{base}/raise/{key}")).await;
        let expected = json!({
            "type": "about:blank", "title": "Internal Server Error", "status": 500, "name": "InternalError",
            "code": "INTERNAL_ERROR", "lineage": ["apperr.InternalError"], "retryable": false, "request_id": id(&reply),
        });
        assert_eq!((reply.status().as_u16(), body(&reply)), (500, expected));
        let event = event(id(&reply));
        assert_eq!(
            (&event["level"], &event["fields"]["message"]),
            (&json!("ERROR"), &json!("the secret is out"))
        );
        assert!(
            event["fields"]["location"]
                .as_str()
                .unwrap()
                .starts_with(&format!("{}:{line}:", file!()))
        );
        assert_eq!(get(format!("{base}/id")).await.status(), 200);
    }
}

#[tokio::test]
async fn a_logged_stack_has_no_frame_of_the_frameworks() {
    #[derive(Debug, NamedError)]
    #[named(backtrace = always)]
    #[error("traced")]
    struct Traced;

    for base in both(Setup::Layered) {
        let event = event(id(&get(format!("{base}/raise/{}", stage(|| err!(Traced)))).await));
        let stack = event["fields"]["stack"].as_str().unwrap();
        let mut frames = stack.lines().filter(|line| !line.trim().starts_with("at "));
        assert!(frames.all(|frame| frame.contains("services::")), "{stack}");
    }
}

#[tokio::test]
async fn rejections_become_problems_with_their_status_and_headers() {
    const JSON: &str = "application/json";
    const FORM: &str = "application/x-www-form-urlencoded";
    let table: [(&str, &str, &str, &[u8]); 13] = [
        ("GET", "/nowhere", "", b""),
        ("GET", "/json", "", b""),
        ("POST", "/id", "", b""),
        ("GET", "/raise/seven", "", b""),
        ("GET", "/raise/%FF", "", b""),
        ("GET", "/query?a=x", "", b""),
        ("GET", "/state", "", b""),
        ("POST", "/json", JSON, b"{"),
        ("POST", "/json", JSON, b"\"text\""),
        ("POST", "/json", "text/plain", b"1"),
        ("POST", "/form", FORM, b"a=x"),
        ("POST", "/form", JSON, b"1"),
        ("POST", "/text", "text/plain", b"\xff"),
    ];
    for (bare, layered) in both(Setup::Bare).into_iter().zip(both(Setup::Layered)) {
        for (method, path, content_type, payload) in table {
            let call = |base| {
                let request = client().request(method.parse().unwrap(), format!("{base}{path}"));
                send(request.header("content-type", content_type).body(payload))
            };
            let (before, after) = (call(bare).await, call(layered).await);
            let problem = body(&after);
            assert_eq!(
                (after.status(), &problem["status"]),
                (before.status(), &json!(before.status().as_u16()))
            );
            assert_eq!(after.headers()["content-type"], "application/problem+json");
            for kept in ["allow", "x-inner"] {
                assert_eq!(
                    after.headers().get(kept),
                    before.headers().get(kept),
                    "{kept} of {path}"
                );
            }

            let (text, event) = (str::from_utf8(before.body()).unwrap(), event(id(&after)));
            if before.status().is_server_error() {
                assert!(problem.get("detail").is_none() && event["fields"]["message"] == text);
            } else {
                assert!(text.is_empty() || problem["detail"] == text, "{problem}");
            }
            assert_eq!(before.status() == 404, http::from_response(&after).is::<NotFoundError>());
        }
    }
}

#[tokio::test]
async fn a_handlers_own_responses_are_left_alone() {
    for base in both(Setup::Layered) {
        for (path, status, text) in [("/own/text", 400, "mine"), ("/own/bare", 404, "")] {
            let reply = get(format!("{base}{path}")).await;
            assert_eq!(
                (reply.status().as_u16(), reply.body().as_slice()),
                (status, text.as_bytes())
            );
            assert!(events(id(&reply)).is_empty());
        }
    }
}

#[tokio::test]
async fn a_sane_request_id_is_reused_and_any_other_replaced() {
    for base in both(Setup::Layered) {
        let call = |id: &[u8]| send(client().get(format!("{base}/id")).header("x-request-id", id));
        assert_eq!(id(&call(b"trace-1.a:B_2").await), "trace-1.a:B_2");
        let mut seen = std::collections::HashSet::new();
        for hostile in [&b""[..], b"a\"b", b"a b", b"a\tb", b"\xff", &[b'a'; 129]] {
            let reply = call(hostile).await;
            assert!(
                id(&reply).len() == 32 && id(&reply).bytes().all(|byte| byte.is_ascii_hexdigit())
            );
            assert_eq!(reply.body(), id(&reply).as_bytes(), "the handler sees the same id");
            assert!(seen.insert(id(&reply).to_owned()));
        }
    }
}

#[tokio::test]
async fn the_hook_reshapes_every_failure_and_cannot_lose_one() {
    for base in both(Setup::Hooked) {
        let key = stage(|| err!(DatabaseError::new()));
        let reply =
            send(client().get(format!("{base}/raise/{key}")).header("accept-language", "fr")).await;
        assert_eq!(
            (reply.status().as_u16(), reply.headers()["content-type"].as_bytes()),
            (500, &b"application/json"[..])
        );
        assert_eq!(
            body(&reply),
            json!({ "error": "INTERNAL_ERROR", "is": "DatabaseError", "language": "fr", "method": "GET" })
        );
        assert_eq!(body(&get(format!("{base}/nowhere")).await)["error"], "NOT_FOUND_ERROR");

        let reply =
            send(client().get(format!("{base}/nowhere")).header("x-break-the-hook", "1")).await;
        assert_eq!(body(&reply)["code"], "NOT_FOUND_ERROR");
    }
}

#[tokio::test]
async fn hostile_text_splits_no_header_and_no_log_line() {
    const HOSTILE: &str = "a\r\nset-cookie: x=1\n\"}\n{\"level\":\"ERROR\"";
    for base in both(Setup::Layered) {
        let key = stage(|| err!(ItemNotFoundError::new(HOSTILE, HOSTILE)).context(HOSTILE));
        let reply = get(format!("{base}/raise/{key}")).await;
        assert!(!reply.headers().contains_key("set-cookie"));
        assert_eq!(body(&reply)["fields"]["item"], HOSTILE);
        assert_eq!(event(id(&reply))["level"], "INFO");
    }
}
