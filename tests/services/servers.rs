//! The same application in each framework, and a subscriber that keeps what they log.

use apperr::{Error, Problem, SharedError};
use serde_json::Value;
use std::collections::HashMap;
use std::net::TcpListener;
use std::sync::{LazyLock, Mutex, Once};
use std::{io, thread};

pub(crate) type Reply = http::Response<Vec<u8>>;

/// Errors that a test wants raised, by key. An entry may also panic.
type Staged = HashMap<usize, Box<dyn FnOnce() -> Error + Send>>;
static STAGED: LazyLock<Mutex<(usize, Staged)>> = LazyLock::new(Mutex::default);

pub(crate) fn stage(raise: impl FnOnce() -> Error + Send + 'static) -> usize {
    let (key, staged) = &mut *STAGED.lock().unwrap();
    *key += 1;
    staged.insert(*key, Box::new(raise));
    *key
}

pub(crate) async fn raise(key: usize) -> apperr::Result<String> {
    tokio::task::yield_now().await;
    let raise = STAGED.lock().unwrap().1.remove(&key).unwrap();
    Err(raise())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Setup {
    Bare,
    Layered,
    Hooked,
}

/// Reshapes the body when asked to, or panics.
fn hook(request: &http::request::Parts, error: &Error, problem: Problem) -> Value {
    assert!(!request.headers.contains_key("x-break-the-hook"));
    let language = request.headers.get("accept-language").map(|it| it.to_str().unwrap());
    serde_json::json!({ "error": problem.code(), "is": error.name(), "language": language, "method": request.method.as_str() })
}

fn axum_server(setup: Setup) -> String {
    use axum::extract::{Extension, Form, Json, Path, Query};
    use axum::{Router, http::StatusCode, response::Response, routing::get, routing::post};

    async fn note_error(mut response: Response) -> Response {
        let name =
            response.extensions().get::<SharedError>().map(|error| error.name().parse().unwrap());
        response
            .headers_mut()
            .extend(name.map(|name| (http::HeaderName::from_static("x-error"), name)));
        response
    }
    async fn add_header(mut response: Response) -> Response {
        response.headers_mut().insert("x-inner", "kept".parse().unwrap());
        response
    }
    let app = Router::new()
        .route("/raise/{key}", get(|Path(key)| raise(key)))
        .route(
            "/id",
            get(async |headers: http::HeaderMap| headers["x-request-id"].as_bytes().to_vec()),
        )
        .route("/json", post(async |_: Json<u8>| ""))
        .route("/form", post(async |_: Form<HashMap<String, u8>>| ""))
        .route("/query", get(async |_: Query<HashMap<String, u8>>| ""))
        .route("/text", post(async |_: String| ""))
        .route("/state", get(async |_: Extension<u8>| ""))
        .route("/own/text", get(async || (StatusCode::BAD_REQUEST, "mine")))
        .route("/own/bare", get(async || StatusCode::NOT_FOUND))
        .layer(axum::middleware::map_response(add_header));
    let app = match setup {
        Setup::Bare => app,
        Setup::Layered => app.layer(apperr::axum::layer()),
        Setup::Hooked => app.layer(apperr::axum::layer().map_body(hook)),
    };
    serve_axum(app.layer(axum::middleware::map_response(note_error)))
}

/// Runs a server on a loopback port, on a thread of its own, until the tests end.
pub(crate) fn serve<F: Future>(server: impl FnOnce(TcpListener) -> F + Send + 'static) -> String {
    capture_logs();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let base = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(|| drop(actix_web::rt::System::new().block_on(async { server(listener).await })));
    base
}

pub(crate) fn serve_axum(app: axum::Router) -> String {
    serve(|listener| {
        axum::serve(tokio::net::TcpListener::from_std(listener).unwrap(), app).into_future()
    })
}

fn actix_server(setup: Setup) -> String {
    use actix_web::dev::Service;
    use actix_web::middleware::{Condition, DefaultHeaders};
    use actix_web::web::{Data, Form, Json, Path, Query, get, post, resource};
    use actix_web::{App, HttpRequest, HttpResponse, HttpServer};

    let app = move || {
        let middleware = apperr::actix::middleware();
        let middleware =
            if setup == Setup::Hooked { middleware.map_body(hook) } else { middleware };
        let id = async |request: HttpRequest| {
            request.headers().get("x-request-id").unwrap().as_bytes().to_vec()
        };
        App::new()
            .route("/raise/{key}", get().to(|key: Path<usize>| raise(*key)))
            .route("/id", get().to(id))
            .service(resource("/json").route(post().to(async |_: Json<u8>| "")))
            .route("/form", post().to(async |_: Form<HashMap<String, u8>>| ""))
            .route("/query", get().to(async |_: Query<HashMap<String, u8>>| ""))
            .route("/text", post().to(async |_: String| ""))
            .route("/state", get().to(async |_: Data<u8>| ""))
            .route(
                "/own/text",
                get().to(async || Err::<String, _>(actix_web::error::ErrorBadRequest("mine"))),
            )
            .route("/own/bare", get().to(HttpResponse::NotFound))
            .wrap(DefaultHeaders::new().add(("x-inner", "kept")))
            .wrap(Condition::new(setup != Setup::Bare, middleware))
            .wrap_fn(|request, service| {
                let response = service.call(request);
                async {
                    let mut response = response.await?;
                    let error = response.response().extensions().get::<SharedError>().cloned();
                    if let Some(error) = error {
                        response
                            .headers_mut()
                            .insert("x-error".parse().unwrap(), error.name().parse().unwrap());
                    }
                    Ok(response)
                }
            })
    };
    serve(move |listener| {
        HttpServer::new(app).workers(1).disable_signals().listen(listener).unwrap().run()
    })
}

/// The base URL of the application in axum, then in actix.
pub(crate) fn both(setup: Setup) -> [&'static str; 2] {
    static SERVERS: LazyLock<[[String; 2]; 3]> = LazyLock::new(|| {
        [Setup::Bare, Setup::Layered, Setup::Hooked]
            .map(|setup| [axum_server(setup), actix_server(setup)])
    });
    SERVERS[setup as usize].each_ref().map(String::as_str)
}

pub(crate) fn client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().build().unwrap()
}

/// The reply of a server of ours. If it is a problem, it must fit the OpenAPI export.
pub(crate) async fn send(request: reqwest::RequestBuilder) -> Reply {
    let reply = send_to_another_party(request).await;
    let is_a_problem =
        reply.headers().get("content-type").is_some_and(|it| it == "application/problem+json");
    if is_a_problem && !reply.headers().contains_key("content-encoding") {
        crate::schema::check(&body(&reply));
    }
    reply
}

pub(crate) async fn send_to_another_party(request: reqwest::RequestBuilder) -> Reply {
    let response = request.send().await.unwrap();
    let mut reply = Reply::default();
    (*reply.status_mut(), *reply.headers_mut()) = (response.status(), response.headers().clone());
    *reply.body_mut() = response.bytes().await.unwrap().into();
    reply
}

pub(crate) async fn get(url: String) -> Reply {
    send(client().get(url)).await
}

pub(crate) fn body(reply: &Reply) -> Value {
    serde_json::from_slice(reply.body())
        .unwrap_or_else(|_| panic!("{:?}", std::str::from_utf8(reply.body())))
}

/// What the stock JSON subscriber wrote.
static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub(crate) struct Sink(pub(crate) &'static Mutex<Vec<u8>>);

impl io::Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn capture_logs() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| tracing_subscriber::fmt().json().with_writer(|| Sink(&LOG)).init());
}

/// The one event of ours that mentions `text`.
#[track_caller]
pub(crate) fn event(text: &str) -> Value {
    let mut events = events(text);
    assert_eq!(events.len(), 1, "events with {text}: {events:?}");
    events.remove(0)
}

pub(crate) fn events(text: &str) -> Vec<Value> {
    let log = String::from_utf8(LOG.lock().unwrap().clone()).unwrap();
    let events = log
        .lines()
        .filter(|line| line.contains(text))
        .map(|line| serde_json::from_str(line).unwrap());
    events.filter(|event: &Value| event["target"] == "apperr").collect()
}
