//! Our layer beside the middleware that real services have.

use crate::servers::{Reply, body, client, event, events, send, serve, serve_axum};
use apperr::{DatabaseError, Error, ItemNotFoundError, prelude::*};
use futures_util::{StreamExt, stream};
use serde_json::Value;
use std::collections::HashMap;
use std::time::Duration;

const SECRET: &str = "the password is hunter2";

fn id(reply: &Reply) -> &str {
    reply.headers()["x-request-id"].to_str().unwrap()
}

fn orders(items: &[u8]) -> Vec<Vec<u8>> {
    let starting_with = |&first: &u8| {
        let rest: Vec<_> = items.iter().copied().filter(|&it| it != first).collect();
        orders(&rest).into_iter().map(move |order| [vec![first], order].concat())
    };
    if items.is_empty() { vec![vec![]] } else { items.iter().flat_map(starting_with).collect() }
}

/// The problem in a reply that may be compressed. Its headers must say truly whether it is.
fn problem(reply: &Reply) -> Value {
    let mut plain = reply.clone();
    if reply.headers().contains_key("content-encoding") {
        plain.body_mut().clear();
        std::io::copy(&mut flate2::read::GzDecoder::new(&reply.body()[..]), plain.body_mut())
            .unwrap();
    }
    assert_eq!(reply.headers()["content-type"], "application/problem+json");
    body(&plain)
}

mod in_axum {
    use super::*;
    use axum::body::Body;
    use axum::extract::{DefaultBodyLimit, Extension, Json, Multipart, multipart::MultipartError};
    use axum::http::{Request, StatusCode};
    use axum::response::{Html, Redirect};
    use axum::{Router, routing::get, routing::post};
    use axum_extra::{TypedHeader, headers::UserAgent};
    use tower::ServiceExt;
    use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
    use tower_http::{compression, cors, limit, timeout};

    fn routes() -> Router {
        let upload = async |mut form: Multipart| {
            form.next_field().await?.unwrap().bytes().await?;
            Ok::<_, MultipartError>(())
        };
        let described =
            [("etag", "\"1\""), ("content-language", "fr"), ("content-range", "bytes */9")];
        Router::new()
            .route(
                "/ours",
                get(async || Err::<(), Error>(ItemNotFoundError::new(7, "user").into())),
            )
            .route("/json", post(async |_: Json<u8>| ()))
            .route("/state", get(async |_: Extension<u8>| ()))
            .route("/slow", get(std::future::pending::<()>))
            .route("/text", get(async || (StatusCode::SERVICE_UNAVAILABLE, SECRET.repeat(3))))
            .route("/page", get(async || (StatusCode::FORBIDDEN, Html(SECRET))))
            .route("/own", get(async || (StatusCode::CONFLICT, Json(7))))
            .route("/keys", get(async || Json(HashMap::from([((1, 2), 3)]))))
            .route("/redirect", get(async || Redirect::to("/a\nb")))
            .route("/typed", get(async |_: TypedHeader<UserAgent>| ()))
            .route("/upload", post(upload).layer(DefaultBodyLimit::max(20)))
            .route("/described", get(async move || (StatusCode::GONE, described, "gone")))
            .route(
                "/denied",
                get(async || (StatusCode::UNAUTHORIZED, [("www-authenticate", "Basic")])),
            )
            .route(
                "/endless",
                get(async || {
                    (
                        StatusCode::BAD_GATEWAY,
                        Body::from_stream(stream::pending::<Result<String, Error>>()),
                    )
                }),
            )
            .nest_service("/nested", Router::new().route("/query", get(async |_: Json<u8>| ())))
    }

    async fn call(app: &Router, method: &str, path: &str, payload: &str) -> Reply {
        let kind =
            if path == "/upload" { "multipart/form-data; boundary=b" } else { "application/json" };
        let request = Request::builder().method(method).uri(path).header("content-type", kind);
        let request =
            request.header("accept-encoding", "gzip").header("origin", "https://a.example");
        let request =
            request.header("content-length", payload.len()).body(payload.to_owned()).unwrap();
        let (head, body) = app.clone().oneshot(request).await.unwrap().into_parts();
        Reply::from_parts(head, axum::body::to_bytes(body, usize::MAX).await.unwrap().into())
    }

    #[tokio::test(start_paused = true)]
    async fn every_order_gives_problems_for_all_that_lies_inside_our_layer() {
        static LOG: std::sync::Mutex<Vec<u8>> = std::sync::Mutex::new(Vec::new());
        crate::servers::capture_logs();
        let log = tracing_subscriber::fmt().json().with_writer(|| crate::servers::Sink(&LOG));
        let _guard = tracing::subscriber::set_default(log.finish());
        let routes = routes();
        for order in orders(b"aczilt") {
            let app = order.iter().fold(routes.clone(), |app, layer| match layer {
                b'a' => app.layer(apperr::axum::layer().strict()),
                b'c' => app.layer(cors::CorsLayer::permissive()),
                b'z' => app.layer(compression::CompressionLayer::new()),
                b'i' => app.layer((
                    SetRequestIdLayer::x_request_id(MakeRequestUuid),
                    PropagateRequestIdLayer::x_request_id(),
                )),
                b'l' => app.layer(limit::RequestBodyLimitLayer::new(4)),
                _ => app.layer(timeout::TimeoutLayer::with_status_code(
                    StatusCode::REQUEST_TIMEOUT,
                    Duration::from_secs(1),
                )),
            });
            let is_inside = |layer| {
                order.iter().position(|&it| it == layer) <= order.iter().position(|&it| it == b'a')
            };
            for (method, path, payload, status, maker, logged) in [
                ("GET", "/ours", "", 404, b'a', "user 7"),
                ("POST", "/json", "x", 400, b'a', "Failed to parse"),
                ("GET", "/text", "", 503, b'a', SECRET),
                ("POST", "/json", "12345", 413, b'l', "length limit"),
                ("GET", "/slow", "", 408, b't', "Request Timeout"),
            ] {
                let reply = call(&app, method, path, payload).await;
                let log = String::from_utf8(std::mem::take(&mut *LOG.lock().unwrap())).unwrap();
                let at = format!("{path} in {}: {log}", order.escape_ascii());
                assert_eq!(reply.status(), status, "{at}");
                if is_inside(maker) {
                    let problem = problem(&reply);
                    assert!(
                        problem["request_id"] == id(&reply)
                            && !problem.to_string().contains(SECRET),
                        "{at}"
                    );
                    assert!(
                        log.lines().count() == 1
                            && log.contains(logged)
                            && log.contains(id(&reply)),
                        "{at}"
                    );
                }
                assert!(
                    maker != b'a' || reply.headers().contains_key("access-control-allow-origin"),
                    "{at}"
                );
            }
        }
    }

    #[tokio::test]
    async fn strict_answers_for_whoever_failed() {
        crate::servers::capture_logs();
        let app = routes()
            .layer(compression::CompressionLayer::new())
            .layer(apperr::axum::layer().strict());
        let upload =
            format!("--b\r\ncontent-disposition: form-data; name=f\r\n\r\n{SECRET}\r\n--b--\r\n");
        for (method, path, status, detail, logged) in [
            ("GET", "/state", 500, None, "Missing request extension"),
            ("GET", "/keys", 500, None, "key must be a string"),
            ("GET", "/redirect", 500, None, "header value"),
            ("GET", "/endless", 502, Some("a service that we depend on failed"), "Bad Gateway"),
            ("GET", "/page", 403, Some("Forbidden"), "text/html"),
            ("GET", "/typed", 400, Some("Header of type `user-agent` was missing"), "missing"),
            ("POST", "/upload", 413, Some("Request payload is too large"), "too large"),
            ("GET", "/nowhere", 404, Some("no route matches this path"), "no route"),
        ] {
            let reply = call(&app, method, path, &upload).await;
            assert_eq!(
                (reply.status().as_u16(), problem(&reply)["detail"].as_str()),
                (status, detail)
            );
            assert!(event(id(&reply)).to_string().contains(logged), "{path}");
            crate::schema::check(&problem(&reply));
        }

        let reply = call(&app, "HEAD", "/nested/query", "").await;
        assert_eq!(reply.headers()["content-type"], "application/problem+json");
        let reply = call(&app, "GET", "/described", "").await;
        assert!(
            !["etag", "content-language", "content-range"]
                .iter()
                .any(|it| reply.headers().contains_key(*it))
        );
        assert_eq!(call(&app, "GET", "/denied", "").await.headers()["www-authenticate"], "Basic");
        let reply = call(&app, "GET", "/own", "").await;
        assert!(reply.body() == b"7" && events(id(&reply)).is_empty());

        let lenient = routes().layer(apperr::axum::layer());
        assert_eq!(problem(&call(&lenient, "POST", "/upload", &upload).await)["status"], 413);
    }

    pub(super) fn streams() -> String {
        let app = Router::new().route(
            "/{way}",
            get(async |way: axum::extract::Path<String>| Body::from_stream(failing(way.0))),
        );
        serve_axum(
            app.layer(apperr::axum::layer())
                .layer(compression::CompressionLayer::new())
                .layer(apperr::axum::layer()),
        )
    }
}

/// One chunk, and then an error or a panic.
fn failing(way: String) -> impl futures_util::Stream<Item = apperr::Result<axum::body::Bytes>> {
    stream::iter([true, false]).then(move |is_first| {
        let way = way.clone();
        async move {
            tokio::time::sleep(Duration::from_millis(20)).await;
            assert!(is_first || !way.starts_with("panic"), "{way}");
            ensure!(is_first, DatabaseError::new().with_message(way));
            Ok("chunk".into())
        }
    })
}

mod in_actix {
    use super::*;
    use actix_web::dev::{Payload, Service, ServiceResponse};
    use actix_web::middleware::{Compress, Condition};
    use actix_web::{App, FromRequest, HttpRequest, HttpResponse, HttpServer, error, web};
    use std::future::{Ready, ready};

    struct User;

    impl FromRequest for User {
        type Error = Error;
        type Future = Ready<apperr::Result<Self>>;

        fn from_request(_: &HttpRequest, _: &mut Payload) -> Self::Future {
            ready(Err(apperr::NotAuthenticatedError::new().into()))
        }
    }

    type Boxed = Result<String, Box<dyn std::error::Error>>;

    /// With our middleware at `place` among compression and CORS, from the inside.
    pub(super) fn server(place: u8, is_strict: bool) -> String {
        let app = move || {
            let ours = apperr::actix::middleware();
            let ours = if is_strict { ours.strict() } else { ours };
            App::new()
                .route("/json", web::post().to(async |_: web::Json<u8>| ""))
                .route(
                    "/text",
                    web::to(async || HttpResponse::ServiceUnavailable().body(SECRET.repeat(200))),
                )
                .route("/mine", web::to(async || Err::<String, _>(error::ErrorBadRequest("mine"))))
                .route(
                    "/boxed",
                    web::to(async || -> Boxed { Err(err!("{SECRET}").context("boxing"))? }),
                )
                .route(
                    "/boxed/named",
                    web::to(async || -> Boxed { Err(ItemNotFoundError::new(7, "user"))? }),
                )
                .route("/optional", web::to(async |user: Option<User>| user.is_some().to_string()))
                .route("/required", web::to(async |_: User| ""))
                .route(
                    "/stream/{way}",
                    web::to(async |way: web::Path<String>| {
                        HttpResponse::Ok().streaming(failing(way.into_inner()))
                    }),
                )
                .wrap_fn(|request, service| {
                    let response = (request.path() != "/mapped").then(|| service.call(request));
                    async {
                        let Some(response) = response else {
                            let mut error =
                                actix_web::Error::from(error::JsonPayloadError::ContentType);
                            error.add_response_mapper(|mut response| {
                                response
                                    .headers_mut()
                                    .insert("x-mapped".parse().unwrap(), 1.into());
                                response
                            });
                            return Err::<ServiceResponse, _>(error);
                        };
                        response.await
                    }
                })
                .wrap(Condition::new(place == 0, ours.clone()))
                .wrap(Compress::default())
                .wrap(Condition::new(place == 1, ours.clone()))
                .wrap(actix_cors::Cors::permissive())
                .wrap(Condition::new(place == 2, ours))
        };
        serve(move |listener| {
            HttpServer::new(app).workers(1).disable_signals().listen(listener).unwrap().run()
        })
    }

    async fn call(base: &str, path: &str, kind: &str) -> Reply {
        let request = client().post(format!("{base}{path}")).header("content-type", kind).body("x");
        send(request.header("accept-encoding", "gzip").header("origin", "https://a.example")).await
    }

    #[tokio::test]
    async fn every_order_gives_problems_whose_headers_are_true() {
        for (place, is_strict) in [0, 1, 2].into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let base = server(place, is_strict);
            for (path, kind, status, needs_strict, logged) in [
                ("/json", "application/json", 400, false, "Json deserialize"),
                ("/json", "text/plain", 415, false, "Content type"),
                ("/mapped", "", 415, false, "Content type"),
                ("/boxed", "", 500, false, "boxing"),
                ("/boxed/named", "", 404, false, "user 7"),
                ("/required", "", 401, false, "NotAuthenticated"),
                ("/text", "", 503, true, SECRET),
                ("/mine", "", 400, true, "mine"),
            ] {
                let reply = call(&base, path, kind).await;
                assert_eq!(reply.status(), status, "{path}");
                assert!(reply.headers().contains_key("access-control-allow-origin"), "{path}");
                assert_eq!(reply.headers().contains_key("x-mapped"), path == "/mapped");
                if is_strict || !needs_strict {
                    assert!(!problem(&reply).to_string().contains(SECRET));
                    assert!(event(id(&reply)).to_string().contains(logged), "{path}");
                    crate::schema::check(&problem(&reply));
                }
            }
            let reply = call(&base, "/optional", "").await;
            assert!(reply.status() == 200 && events(id(&reply)).is_empty());
        }
    }
}

#[tokio::test]
async fn a_failure_in_a_streamed_body_is_logged_once_and_the_client_can_tell() {
    for (index, base) in
        [in_axum::streams(), in_actix::server(2, false) + "/stream"].iter().enumerate()
    {
        for (way, name) in [("error", "DatabaseError"), ("panic", "PanicError")] {
            let way = format!("{way}-in-stream-{index}");
            let response = client().get(format!("{base}/{way}")).send().await.unwrap();
            let id = response.headers()["x-request-id"].to_str().unwrap().to_owned();
            assert!(response.status() == 200 && response.bytes().await.is_err());
            let fields = &event(&way)["fields"];
            assert_eq!((&fields["name"], &fields["request_id"]), (&name.into(), &id.into()));
        }
    }
}
