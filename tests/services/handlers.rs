//! What a handler can return, and how its response can be reshaped.

use crate::servers::{Reply, capture_logs, event};
use apperr::{
    Backtrace, Error, ItemNotFoundError, NotAuthenticatedError, NotFoundError, Problem, Record,
    Result, prelude::*,
};
use axum::extract::rejection::{JsonRejection, QueryRejection};
use axum::extract::{DefaultBodyLimit, Json, Multipart, Query};
use axum::{Router, body::Body, routing::get, routing::post};
use serde_json::{Value, json};
use std::collections::HashMap;
use tower::ServiceExt;

pub(crate) async fn call(app: &Router, request: http::request::Builder, body: &str) -> Reply {
    capture_logs();
    let response = app.clone().oneshot(request.body(Body::from(body.to_owned())).unwrap());
    let (head, body) = response.await.unwrap().into_parts();
    Reply::from_parts(head, axum::body::to_bytes(body, usize::MAX).await.unwrap().into())
}

fn request(method: &str, path: &str) -> http::request::Builder {
    http::Request::builder().method(method).uri(path)
}

fn status_and_detail(reply: &Reply) -> (u16, String) {
    let problem: Problem = serde_json::from_slice(reply.body()).unwrap();
    (reply.status().as_u16(), problem.detail().unwrap_or_default().into())
}

#[tokio::test]
async fn a_rejection_met_by_a_question_mark_keeps_its_status_and_reason_in_axum() {
    async fn json(body: Result<Json<u8>, JsonRejection>) -> Result<()> {
        Ok(body.map(drop)?)
    }
    async fn query(query: Result<Query<HashMap<String, u8>>, QueryRejection>) -> Result<()> {
        query.map(drop).context("reading the query")
    }
    async fn upload(mut form: Multipart) -> Result<()> {
        while let Some(field) = form.next_field().await? {
            field.bytes().await?;
        }
        Ok(())
    }
    let app = Router::new().route("/json", post(json)).route("/query", post(query));
    let app = app.route("/upload", post(upload)).layer(DefaultBodyLimit::max(200));

    let form = "multipart/form-data; boundary=b";
    let large = format!(
        "--b\r\nContent-Disposition: form-data; name=\"f\"\r\n\r\n{}\r\n--b--\r\n",
        "z".repeat(999)
    );
    for (path, content_type, body, status, reason) in [
        ("/json", "application/json", "x", 400, "Failed to parse the request body as JSON"),
        ("/json", "application/json", "true", 422, "Failed to deserialize the JSON body"),
        ("/json", "text/plain", "1", 415, "Expected request with"),
        ("/query?a=x", "", "", 400, "Failed to deserialize query string"),
        ("/upload", form, "--b\r\nbroken", 400, "incomplete multipart stream"),
        ("/upload", form, &large, 413, "Request payload is too large"),
    ] {
        let reply =
            call(&app, request("POST", path).header("content-type", content_type), body).await;
        let (seen, detail) = status_and_detail(&reply);
        assert!(seen == status && detail.starts_with(reason), "{path}: {seen} {detail}");
    }
}

#[test]
fn so_does_one_of_actixs() {
    use actix_web::error::{ErrorGone, JsonPayloadError};

    let query = actix_web::web::Query::<HashMap<String, u8>>::from_query("a=x").unwrap_err();
    for (error, status, reason) in [
        (Error::from(query), 400, "Query deserialize error"),
        (Error::from(JsonPayloadError::Overflow { limit: 9 }), 413, "JSON payload has exceeded"),
        (apperr::actix::from_error(ErrorGone("long gone")), 410, "long gone"),
        (apperr::actix::from_error(err!(ItemNotFoundError::new(7, "user"))), 404, "user 7"),
    ] {
        let problem = Problem::from(&error);
        assert!(
            problem.status() == status && problem.detail().unwrap().starts_with(reason),
            "{problem:?}"
        );
    }
}

#[derive(Debug, NamedError)]
#[named(respond(axum, actix, tonic), status = 409)]
enum Api<T: std::fmt::Display> {
    #[error("unplaced {0}")]
    Unplaced(T),
    #[error("placed {0}")]
    #[named(new)]
    Placed(T, Backtrace),
    #[error(transparent)]
    Any(#[from] Error),
}

#[tokio::test]
async fn a_type_that_responds_logs_the_line_that_raised_it_or_none() {
    use axum::response::IntoResponse;

    capture_logs();
    let respond: [fn(Api<String>) -> u16; 3] = [
        |error| error.into_response().status().as_u16(),
        |error| actix_web::Error::from(error).error_response().status().as_u16(),
        |error| apperr::tonic::from_status(&error.into()).status(),
    ];
    for (index, respond) in respond.into_iter().enumerate() {
        let logged_line = |error: Api<String>| {
            let text = error.to_string();
            assert_eq!(respond(error), 409);
            let location = event(&format!("\"{text}\""))["fields"]["location"].take();
            location.as_str().map(|at| at.rsplit_once(':').unwrap().0.to_owned())
        };
        let here = |line: u32| Some(format!("{}:{line}", file!()));
        assert_eq!(logged_line(Api::Unplaced(index.to_string())), None);
        assert_eq!(logged_line(Api::new_placed(index.to_string())), here(line!()));
        assert_eq!(logged_line(err!(Api::Unplaced(index + 10)).into()), here(line!()));
    }
}

#[derive(Debug, NamedError)]
#[error("refused {0}")]
enum Refused {
    #[named(status = 405)]
    Method(u8, #[named(header = "Allow")] Vec<http::Method>),
    #[named(status = 401)]
    Token(u8, #[named(header = "www-authenticate")] Option<&'static str>),
    #[named(extends = NotAuthenticatedError, private)]
    Hidden(u8, #[named(header = "www-authenticate")] &'static str),
}

#[test]
fn a_field_is_a_header_if_its_class_is_shown_and_its_text_is_fit() {
    capture_logs();
    let header = |error: Error, name: &str| {
        let restored = apperr::http::to_response(&Record::from(&error).into_error());
        let response = apperr::http::to_response(&error);
        assert_eq!(response.headers(), restored.headers());
        response.headers().get(name).map(|value| value.to_str().unwrap().to_owned())
    };
    let challenge = |error: Refused| header(error.into(), "www-authenticate").unwrap();
    let methods = vec![http::Method::GET, http::Method::HEAD];
    assert_eq!(header(Refused::Method(0, methods).into(), "allow").unwrap(), "GET, HEAD");
    assert_eq!(challenge(Refused::Token(0, Some("Basic realm=\"a\""))), "Basic realm=\"a\"");
    assert_eq!(challenge(Refused::Token(0, None)), r#"Bearer realm="api""#);
    assert_eq!(challenge(Refused::Hidden(0, "secret")), r#"Bearer realm="api""#);

    let response =
        apperr::http::to_response(&Refused::Token(77, Some("a\r\nset-cookie: b")).into());
    assert_eq!(response.headers()["www-authenticate"], r#"Bearer realm="api""#);
    let dropped: Value =
        event("refused 77")["fields"]["dropped_headers"].as_str().unwrap().parse().unwrap();
    assert_eq!(dropped, json!([["www-authenticate", "a\r\nset-cookie: b"]]));
}

#[tokio::test]
async fn map_response_sets_headers_and_any_body_or_none() {
    let layer = apperr::axum::layer().map_response(|request, _, mut response| {
        response.headers_mut().append("vary", "accept-language".parse().unwrap());
        response.headers_mut().insert("content-language", "fr".parse().unwrap());
        response.map(|problem| {
            (request.uri.path() != "/empty").then(|| problem.with_title("Introuvable"))
        })
    });
    let fail = get(async || err!(NotFoundError::new()));
    let app = Router::new().route("/empty", fail.clone()).route("/french", fail).layer(layer);

    let reply = call(&app, request("GET", "/french"), "").await;
    assert_eq!(crate::servers::body(&reply)["title"], "Introuvable");
    assert!(
        reply.headers()["vary"] == "accept-language" && reply.headers()["content-language"] == "fr"
    );
    let reply = call(&app, request("GET", "/empty"), "").await;
    assert_eq!((reply.status().as_u16(), reply.body().len()), (404, 0));
    assert!(
        !reply.headers().contains_key("content-type")
            && reply.headers().contains_key("x-request-id")
    );

    let middleware = apperr::actix::middleware().map_response(|_, _, mut response| {
        *response.status_mut() = http::StatusCode::GONE;
        for name in ["accept", "accept-language"] {
            response.headers_mut().append("vary", name.parse().unwrap());
        }
        response.map(|problem| problem.code().unwrap().to_owned())
    });
    let app = actix_web::test::init_service(actix_web::App::new().wrap(middleware)).await;
    let response =
        actix_web::test::call_service(&app, actix_web::test::TestRequest::get().to_request()).await;
    assert_eq!((response.status().as_u16(), response.headers().get_all("vary").count()), (410, 2));
    assert_eq!(response.headers().get("content-type").unwrap(), "text/plain; charset=utf-8");
    assert_eq!(actix_web::test::read_body(response).await, "NOT_FOUND_ERROR");
}
