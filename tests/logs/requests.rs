//! How the log names a request, and how loud a failure is.

use crate::capture::{Outcome, in_actix, in_axum};
use actix_web::{App, web};
use apperr::tracing::{Level, default_level};
use apperr::{ConflictError, Error};
use axum::{Router, routing::post};
use serde_json::{Value, json};
use tracing::Instrument;

async fn conflict() -> apperr::Result<String> {
    tokio::task::yield_now().await;
    Err(ConflictError::new())?
}

async fn chatty() -> apperr::Result<String> {
    tokio::task::yield_now().instrument(tracing::info_span!("inner")).await;
    tracing::info!("looking");
    panic!("lost")
}

/// The outcome in axum and in actix, with the same settings for both layers.
macro_rules! in_both {
    ($path:expr $(, $($settings:tt)+)?) => {{
        let users = Router::new().route("/{id}", post(conflict)).route("/{id}/chat", post(chatty));
        let axum = Router::new().nest("/users", users).layer(apperr::axum::layer()$(.$($settings)+)?);
        let users = web::scope("/users").route("/{id}", web::to(conflict)).route("/{id}/chat", web::to(chatty));
        let actix = App::new().service(users).wrap(apperr::actix::middleware()$(.$($settings)+)?);
        [in_axum(&axum, $path, "").await, in_actix(actix, $path, "").await]
    }};
}

fn request_of(fields: &Value) -> Value {
    json!([fields["http.request.method"], fields["http.route"], fields["url.path"]])
}

#[tokio::test]
async fn an_event_has_the_route_or_else_the_path_and_never_the_query() {
    for (path, class, request) in [
        ("/users/ada?q=hidden", "ConflictError", json!(["POST", "/users/{id}", null])),
        ("/nowhere?q=hidden", "NotFoundError", json!(["POST", null, "/nowhere"])),
        ("/a;token=hidden", "NotFoundError", json!(["POST", null, "/a;token=***"])),
    ] {
        for outcome in in_both!(path) {
            let event = outcome.event();
            assert_eq!(
                (request_of(&event["fields"]), &event["fields"]["error.type"]),
                (request.clone(), &json!(class))
            );
            assert!(!event.to_string().contains("hidden") && event.get("span").is_none());
        }
    }
    for outcome in in_both!(&"/a".repeat(9000)) {
        assert!(outcome.event()["fields"]["url.path"].as_str().unwrap().len() < 600);
    }
}

#[tokio::test]
async fn the_span_puts_the_request_on_the_programs_own_lines_and_on_ours() {
    for Outcome { reply, lines } in in_both!("/users/7/chat", span()) {
        let messages: Vec<_> = lines.iter().map(|line| &line["fields"]["message"]).collect();
        assert_eq!(messages, ["looking", "lost"]);
        for line in &lines {
            assert_eq!(line["spans"], json!([line["span"]]));
            assert_eq!(request_of(&line["span"]), json!(["POST", "/users/{id}/chat", null]));
            assert_eq!(
                line["span"]["request_id"],
                reply.headers()["x-request-id"].to_str().unwrap()
            );
        }
    }
    for outcome in in_both!("/nowhere", span()) {
        assert_eq!(outcome.event()["span"]["url.path"], "/nowhere");
    }
}

#[tokio::test]
async fn log_level_chooses_the_level_or_silence() {
    let quiet = |error: &Error, status| (status != 404).then(|| default_level(error, status));
    for outcome in in_both!("/nowhere", log_level(quiet)) {
        assert!(outcome.lines.is_empty() && outcome.reply.body().contains("request_id"));
    }
    for level in [Level::TRACE, Level::DEBUG, Level::INFO, Level::WARN, Level::ERROR] {
        let choose = move |error: &Error, _| error.is::<ConflictError>().then_some(level);
        for outcome in in_both!("/users/7", log_level(choose)) {
            assert_eq!(outcome.event()["level"], level.as_str());
        }
    }
}

#[tokio::test]
async fn a_panic_in_log_level_loses_neither_the_event_nor_the_response() {
    for outcome in in_both!("/users/7", log_level(|_, _| panic!("undecided"))) {
        assert!(outcome.reply.status() == 409 && outcome.event()["level"] == "INFO");
    }
}

#[tokio::test]
async fn an_error_of_actix_middleware_that_is_left_alone_still_gets_the_id() {
    let app = App::new().wrap_fn(|_, _| async {
        Err::<actix_web::dev::ServiceResponse, _>(actix_web::error::ErrorForbidden("mine"))
    });
    let Outcome { reply, lines } = in_actix(app.wrap(apperr::actix::middleware()), "/", "").await;
    assert_eq!((reply.status().as_u16(), reply.body().as_str()), (403, "mine"));
    assert!(reply.headers().contains_key("x-request-id") && lines.is_empty());
}

#[tokio::test]
async fn middleware_outside_the_layer_sees_the_response_that_is_sent() {
    let access_log = async |response: axum::response::Response| {
        tracing::info!(id = response.headers()["x-request-id"].to_str().unwrap(), "access");
        response
    };
    let app = Router::new()
        .layer(apperr::axum::layer())
        .layer(axum::middleware::map_response(access_log));
    let Outcome { reply, lines } = in_axum(&app, "/", "").await;
    assert_eq!(lines[1]["fields"]["id"], reply.headers()["x-request-id"].to_str().unwrap());
}

#[tokio::test]
async fn a_nested_service_of_axums_needs_a_layer_of_its_own_to_name_its_routes() {
    let users = Router::new().route("/{id}", post(conflict));
    for (users, request) in [
        (users.clone(), json!(["POST", null, "/users/7"])),
        (users.layer(apperr::axum::layer()), json!(["POST", "/users/{id}", null])),
    ] {
        let app = Router::new().nest_service("/users", users).layer(apperr::axum::layer());
        assert_eq!(request_of(&in_axum(&app, "/users/7", "").await.event()["fields"]), request);
    }
}

#[tokio::test]
async fn an_inner_middlewares_error_gets_the_id_and_keeps_its_type() {
    use actix_web::dev::{Service, ServiceResponse};
    use actix_web::{App, test};

    let app = App::new()
        .wrap_fn(|_, _| async { Err::<ServiceResponse, _>(std::io::Error::other("inner").into()) })
        .wrap(apperr::actix::middleware());
    let request = test::TestRequest::default().to_request();
    let error = test::init_service(app).await.call(request).await.err().unwrap();
    assert!(error.error_response().headers().contains_key("x-request-id"));
    assert!(error.as_error::<std::io::Error>().is_some());
}
