//! The bodies that other frameworks and well-known APIs write.

use crate::disclosure::UserNotFound;
use crate::replies::reply;
use crate::servers::{body, capture_logs, event};
use apperr::http::{from_response, to_response};
use apperr::{Error, NotFoundError, Problem, Record};
use serde_json::{Value, json};
use std::time::Duration;

fn read(status: u16, headers: &[(&str, &str)], body: &Value) -> Error {
    from_response(&reply(status, headers, body.to_string().as_bytes()))
}

fn restored(error: &Error) -> Error {
    serde_json::from_value::<Record>(json!(Record::from(error))).unwrap().into_error()
}

/// A 400's body, and the `{:#}` and the field errors that it gives.
pub(crate) fn table() -> Vec<(Value, &'static str, &'static [&'static str])> {
    const BARE: &str = "the upstream service answered 400 Bad Request";
    vec![
        (
            json!({ "detail": [{ "loc": ["body", "lines", 0, "qty"], "msg": "too low", "type": "greater_than" }] }),
            BARE,
            &["lines[0].qty: too low"],
        ),
        (
            json!({ "status": 400, "error": "Bad Request", "message": "shelf is full", "path": "/s",
                    "errors": [{ "field": "size", "defaultMessage": "too big", "code": "Max" }] }),
            "shelf is full",
            &["size: too big"],
        ),
        (
            json!({ "type": "https://tools.ietf.org/html/rfc9110#section-15.5.1", "title": "Some checks failed",
                    "errors": { "Age": ["too low", "not even"] }, "traceId": "00-1" }),
            "Some checks failed",
            &["Age: too low", "Age: not even"],
        ),
        (
            json!({ "error": { "type": "card_error", "code": "bad_cvc", "message": "no good", "param": "cvc" } }),
            "no good: its code is bad_cvc",
            &["cvc: no good"],
        ),
        (
            json!({ "message": "Validation Failed",
                    "errors": [{ "resource": "Issue", "field": "title", "code": "missing_field" }, "no commits"] }),
            "Validation Failed; no commits",
            &["title: missing_field"],
        ),
        (
            json!({ "error": { "code": 400, "message": "bad key", "status": "INVALID_ARGUMENT",
                    "details": [{ "fieldViolations": [{ "field": "key", "description": "is spent" }] }] } }),
            "bad key: its code is INVALID_ARGUMENT",
            &["key: is spent"],
        ),
        (
            json!({ "error": "invalid_grant", "error_description": "it has expired" }),
            "it has expired: its code is invalid_grant",
            &[],
        ),
        (json!({ "error": "invalid_client" }), "invalid_client", &[]),
        (
            json!({ "errors": [{ "title": "Invalid", "detail": "too short", "source": { "pointer": "/data/name" } },
                               { "status": "400", "detail": "the shop is shut" }] }),
            "the shop is shut",
            &["data.name: too short"],
        ),
        (
            json!({ "title": "Not valid", "errors": [{ "detail": "no such hue", "pointer": "#/a~1b/2" }] }),
            "Not valid",
            &["a/b[2]: no such hue"],
        ),
        (
            json!({ "invalid-params": [{ "name": "age", "reason": "too low" }] }),
            BARE,
            &["age: too low"],
        ),
        (
            json!({ "code": 7, "name": null, "oops": "jammed" }),
            r#"the upstream service answered 400 Bad Request: its body is {"code":7,"name":null,"oops":"jammed"}"#,
            &[],
        ),
        (
            json!({ "errors": [[1]], "message": "bad" }),
            r#"bad: its body is {"errors":[[1]],"message":"bad"}"#,
            &[],
        ),
        (
            json!(["jammed"]),
            "the upstream service answered 400 Bad Request: \
             the body was not read as a problem: it is JSON, but not an object: [\"jammed\"]",
            &[],
        ),
    ]
}

#[test]
fn the_reason_reaches_the_report_and_the_log_but_not_our_client() {
    capture_logs();
    let unforwarded = body(&to_response(&read(400, &[], &json!({}))));
    for (index, (theirs, line, fields)) in table().into_iter().enumerate() {
        let error = read(400, &[], &theirs);
        let found = error.field_errors();
        let found: Vec<_> =
            found.iter().map(|it| format!("{}: {}", it.field(), it.message())).collect();
        assert_eq!((format!("{error:#}").as_str(), error.name()), (line, "ValidationError"));
        assert_eq!(found, fields);
        assert_eq!(error.remote().unwrap().field_errors(), error.field_errors());
        assert_eq!(format!("{:?}", restored(&error)), format!("{error:?}"));

        let (message, marker) = (error.to_string(), format!("dialect {index}."));
        let error = error.context(marker.clone());
        assert_eq!(body(&to_response(&error)), unforwarded);
        assert_eq!(event(&marker)["fields"]["message"], message);

        let error = error.forward();
        assert_eq!(Problem::from(&error).field_errors(), error.field_errors());
        assert_eq!(Problem::from(&restored(&error)), Problem::from(&error));
    }
}

#[test]
fn a_type_that_ends_in_an_id_gives_the_class() {
    let typed = |uri: &str| read(404, &[], &json!({ "type": uri }));
    for uri in [
        "/errors/shop.UserNotFound",
        "https://a.example/e#shop.UserNotFound",
        "urn:e:shop.UserNotFound",
    ] {
        let error = typed(uri);
        assert!(error.is::<UserNotFound>() && error.is::<NotFoundError>(), "{uri}");
        assert_eq!(error.name(), "UserNotFound");
    }
    assert_eq!(typed("/errors/shop.Till::Gr%C3%B6%C3%9Fe").name(), "Till::Größe");
    for uri in ["https://example.com", "/errors/gone.html", "/e/Gone", "/e/a.B%", ".Gone"] {
        assert_eq!(typed(uri).name(), "NotFoundError", "{uri}");
    }
}

#[test]
fn a_stray_byte_or_a_float_costs_nothing() {
    let bytes = b"{\"detail\":\"caf\xe9\",\"lineage\":[\"shop.UserNotFound\"],\"fields\":{\"id\":7.0,\"ids\":[1e2],\"half\":0.5}}";
    let error = from_response(&reply(404, &[], bytes));
    assert!(error.is::<UserNotFound>());
    assert_eq!((error.field("id"), error.field("ids")), (Some(7_u8), Some(vec![100_u8])));
    assert_eq!((error.field::<u8>("half"), error.field("id")), (None, Some(7.0)));
    assert_eq!(serde_json::from_str::<Problem>(r#"{"status":404.0}"#).unwrap().status(), 404);
}

#[test]
fn a_wait_makes_it_retryable_unless_the_body_says_not() {
    let google = json!({ "error": { "details": [{ "retryDelay": "12.5s" }] } });
    let header = [("retry-after", "12.5")];
    for (error, is_retryable) in [
        (read(403, &header, &json!({})), true),
        (read(403, &[], &google), true),
        (read(429, &header, &json!({ "retryable": false })), false),
    ] {
        assert_eq!(error.retry_after(), Some(Duration::from_millis(12_500)));
        assert_eq!(error.is_retryable(), is_retryable);
    }
    for wait in ["1e3", "inf", "NaN", ".", "1.2.3"] {
        assert!(!read(403, &[("retry-after", wait)], &json!({})).is_retryable());
    }
}

#[test]
fn forward_relays_the_challenge_and_the_methods() {
    let challenges = [
        ("www-authenticate", "Basic realm=\"a\""),
        ("www-authenticate", "DPoP"),
        ("set-cookie", "a=1"),
    ];
    let denied = || read(401, &challenges, &json!({}));
    for error in [denied().forward(), restored(&denied()).forward()] {
        let response = to_response(&error);
        let relayed: Vec<_> = response.headers().get_all("www-authenticate").iter().collect();
        assert_eq!(relayed, ["Basic realm=\"a\"", "DPoP"]);
        assert!(!response.headers().contains_key("set-cookie"));
    }
    assert!(!to_response(&denied()).headers().contains_key("www-authenticate"));
    let refused = read(405, &[("allow", "GET, HEAD")], &json!({})).forward();
    assert_eq!(to_response(&refused).headers()["allow"], "GET, HEAD");
}

#[test]
fn forward_never_relays_a_reply_that_was_no_failure() {
    for status in [101, 200, 302, 600] {
        let error = || read(status, &[], &json!({ "detail": "secret", "token": "secret" }));
        for forwarded in
            [error().forward(), restored(&error()).forward(), restored(&error().forward())]
        {
            assert_eq!(Problem::from(&forwarded), Problem::from(&error()));
        }
    }
}
