//! Keeps each thread's log lines, and calls an application in process.

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceFactory, ServiceRequest, ServiceResponse};
use actix_web::{App, test};
use axum::{Router, body::Body};
use serde_json::Value;
use std::cell::RefCell;
use std::io;
use std::sync::Once;
use tower::ServiceExt;
use tracing::Level;
use tracing_subscriber::{filter::Targets, prelude::*};

thread_local! {
    static LOG: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

struct Sink;

impl io::Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.with_borrow_mut(|log| log.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The lines that this thread has logged since the last call.
pub(crate) fn lines() -> Vec<Value> {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let targets =
            Targets::new().with_targets([("apperr", Level::TRACE), ("logs", Level::INFO)]);
        let json = tracing_subscriber::fmt::layer().json().with_writer(|| Sink);
        tracing_subscriber::registry().with(json).with(targets).init();
    });
    serde_json::Deserializer::from_slice(&LOG.take()).into_iter().map(Result::unwrap).collect()
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) reply: http::Response<String>,
    pub(crate) lines: Vec<Value>,
}

impl Outcome {
    #[track_caller]
    pub(crate) fn event(&self) -> &Value {
        assert_eq!(self.lines.len(), 1, "{self:?}");
        &self.lines[0]
    }
}

/// Posts `body`, as JSON unless the path says that it is a form.
pub(crate) async fn in_axum(app: &Router, path: &str, body: &str) -> Outcome {
    lines();
    let request = http::Request::post(path).header("content-type", content_type(path));
    let response = app.clone().oneshot(request.body(Body::from(body.to_owned())).unwrap());
    let (head, body) = response.await.unwrap().into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
    let reply = http::Response::from_parts(head, String::from_utf8(body.into()).unwrap());
    Outcome { reply, lines: lines() }
}

pub(crate) async fn in_actix<T, B>(app: App<T>, path: &str, body: &str) -> Outcome
where
    T: ServiceFactory<
            ServiceRequest,
            Config = (),
            Response = ServiceResponse<B>,
            Error = actix_web::Error,
            InitError = (),
        > + 'static,
    B: MessageBody + 'static,
{
    lines();
    let request = test::TestRequest::post().uri(path).set_payload(body.to_owned());
    let request = request.insert_header(("content-type", content_type(path))).to_request();
    let response = match test::try_call_service(&test::init_service(app).await, request).await {
        Ok(response) => response.map_into_boxed_body().into_parts().1,
        Err(error) => error.error_response(),
    };
    let mut reply = http::Response::builder().status(response.status().as_u16());
    for (name, value) in response.headers() {
        reply = reply.header(name.as_str(), value.as_bytes());
    }
    let body = actix_web::body::to_bytes(response.into_body()).await.unwrap();
    Outcome { reply: reply.body(String::from_utf8(body.into()).unwrap()).unwrap(), lines: lines() }
}

fn content_type(path: &str) -> &'static str {
    if path.contains("form") { "application/x-www-form-urlencoded" } else { "application/json" }
}
