//! What a strict layer does with a failed response that a handler built.

use crate::capture::{Outcome, in_actix, in_axum};
use actix_web::{App, HttpResponse, web};
use apperr::http::{Verbatim, from_response};
use axum::{Router, body::Body, routing::post};
use std::time::Duration;

/// The outcome in axum and in actix, each behind two layers.
async fn in_both(
    status: u16,
    kind: &'static str,
    body: &'static str,
    is_marked: bool,
) -> [Outcome; 2] {
    let headers = move || {
        [("retry-after", "5"), ("content-type", kind)].into_iter().filter(|it| !it.1.is_empty())
    };
    let handler = move || async move {
        let response = http::Response::builder().status(status);
        let response = headers().fold(response, |response, (name, it)| response.header(name, it));
        (is_marked.then_some(Verbatim), response.body(Body::from(body)).unwrap())
    };
    let layer = apperr::axum::layer().strict();
    let axum = Router::new().route("/", post(handler)).layer((layer.clone(), layer));

    let handler = move || async move {
        let mut response = HttpResponse::build(status.try_into().unwrap());
        headers().for_each(|header| _ = response.insert_header(header));
        if is_marked {
            response.extensions_mut().insert(Verbatim);
        }
        response.body(body)
    };
    let layer = apperr::actix::middleware().strict();
    let actix = App::new().route("/", web::to(handler)).wrap(layer.clone()).wrap(layer);
    [in_axum(&axum, "/", "").await, in_actix(actix, "/", "").await]
}

#[tokio::test]
async fn a_502_503_or_504_is_retryable_and_its_text_is_only_logged() {
    for (status, class) in
        [(502, "ExternalServiceError"), (503, "UnavailableError"), (504, "TimeoutError")]
    {
        for outcome in in_both(status, "text/plain", "draining", false).await {
            let (error, fields) = (from_response(&outcome.reply), &outcome.event()["fields"]);
            assert_eq!((error.name(), error.status(), error.is_retryable()), (class, status, true));
            assert_eq!(error.retry_after(), Some(Duration::from_secs(5)));
            assert!(!outcome.reply.body().contains("draining"));
            assert!(fields["message"] == "draining" && fields["operational"] == true);
        }
    }
}

#[tokio::test]
async fn a_4xx_page_is_logged_by_its_type_and_length_alone() {
    let form = r#"<input name="pin" value="hunter2">"#;
    for (kind, logged) in [("text/html", "text/html, of 34 bytes"), ("", "markup, of 34 bytes")] {
        for outcome in in_both(422, kind, form, false).await {
            let seen = format!("{} {}", outcome.event(), outcome.reply.body());
            assert!(seen.contains(logged) && !seen.contains("hunter2"), "{seen}");
        }
    }
}

#[tokio::test]
async fn a_json_5xx_is_logged_once_and_keeps_its_body() {
    let body = r#"{"error":"no disk"}"#;
    for outcome in in_both(500, "application/json", body, false).await {
        assert_eq!((outcome.reply.status().as_u16(), outcome.reply.body().as_str()), (500, body));
        assert_eq!(outcome.event()["level"], "ERROR");
        assert!(outcome.event()["fields"]["causes"].as_str().unwrap().contains("no disk"));
    }
    for outcome in in_both(409, "application/json", body, false).await {
        assert!(outcome.reply.body() == body && outcome.lines.is_empty());
    }
}

#[tokio::test]
async fn a_response_from_to_response_is_not_logged_again() {
    let handler = async || apperr::http::to_response(&apperr::err!("no disk")).map(Body::from);
    let app = Router::new().route("/", post(handler)).layer(apperr::axum::layer().strict());
    assert_eq!(in_axum(&app, "/", "").await.event()["fields"]["message"], "no disk");
}

#[tokio::test]
async fn a_verbatim_response_is_neither_replaced_nor_logged() {
    for (status, kind, body) in
        [(404, "text/html", "<h1>Lost</h1>"), (503, "application/json", "{}"), (405, "", "")]
    {
        for Outcome { reply, lines } in in_both(status, kind, body, true).await {
            assert_eq!((reply.status().as_u16(), reply.body().as_str()), (status, body));
            assert!(lines.is_empty() && reply.headers().contains_key("x-request-id"));
        }
    }
}

#[tokio::test]
async fn what_a_handler_put_in_an_actix_error_is_logged_with_its_causes() {
    use actix_web::error::{ErrorBadRequest, ErrorInternalServerError, InternalError};

    fn failure() -> anyhow::Error {
        anyhow::anyhow!("the disk is full").context("saving the glaze")
    }
    fn with_a_body(mut response: actix_web::HttpResponseBuilder, kind: &str) -> actix_web::Error {
        InternalError::from_response(failure(), response.content_type(kind).body("{}")).into()
    }
    let ways: [fn() -> actix_web::Error; 5] = [
        || ErrorInternalServerError(failure()),
        || ErrorBadRequest(failure()),
        || with_a_body(HttpResponse::InternalServerError(), "text/html"),
        || with_a_body(HttpResponse::InternalServerError(), "application/json"),
        || apperr::actix::from_error(ErrorInternalServerError(failure())).into(),
    ];
    for fail in ways {
        let handler = move || async move { Err::<String, _>(fail()) };
        let app =
            App::new().route("/", web::to(handler)).wrap(apperr::actix::middleware().strict());
        let outcome = in_actix(app, "/", "").await;
        let causes = outcome.event()["fields"]["causes"].to_string();
        assert!(causes.contains("the disk is full"), "{outcome:?}");
        assert!(!outcome.reply.body().contains("disk"), "{outcome:?}");
    }

    let handler = || async { Err::<String, _>(ErrorInternalServerError("only text")) };
    let app = App::new().route("/", web::to(handler)).wrap(apperr::actix::middleware().strict());
    assert!(in_actix(app, "/", "").await.event()["fields"].get("causes").is_none());
}
