//! The same service twice: with apperr, and as a team would assemble it without. Both run each request in a
//! span, and log the same fields.

use axum::extract::{MatchedPath, Path, Request};
use axum::http::{HeaderName, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};
use serde_json::to_string;
use std::io;
use std::panic::Location;
use std::task::{Context, Poll};
use tower::Service;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tracing::instrument::{Instrument, Instrumented};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

fn query() -> io::Result<String> {
    Err(io::Error::from_raw_os_error(std::hint::black_box(111)))
}

pub(crate) fn ours() -> Router {
    use apperr::prelude::*;

    async fn product(Path(id): Path<u64>) -> apperr::Result<String> {
        Err(crate::wire::ProductNotFound { id }).context("showing the product")
    }

    async fn sales() -> apperr::Result<String> {
        query().context("adding up sales")
    }

    let app = Router::new().route("/products/{id}", get(product)).route("/sales", get(sales));
    app.layer(apperr::axum::layer().strict().span())
}

#[derive(Debug, thiserror::Error)]
enum ApiError {
    #[error("product {0} was not found")]
    ProductNotFound(u64),
    #[error(transparent)]
    Internal(anyhow::Error),
}

/// A handler's error, with what its body and its event say about it and about the request.
struct Failure {
    error: ApiError,
    context: &'static str,
    at: &'static Location<'static>,
    request: Request,
}

#[track_caller]
fn fail(error: ApiError, context: &'static str, request: Request) -> Failure {
    Failure { error, context, at: Location::caller(), request }
}

/// The id, the method and the route.
fn describe(request: &Request) -> (&str, &Method, Option<&str>) {
    let id = request.headers()[REQUEST_ID].to_str().unwrap_or_default();
    (id, request.method(), request.extensions().get().map(MatchedPath::as_str))
}

#[derive(serde::Serialize)]
struct Note {
    message: &'static str,
    location: Place,
}

#[derive(serde::Serialize)]
struct Place {
    file: &'static str,
    line: u32,
    column: u32,
}

#[derive(serde::Serialize)]
struct Fields {
    id: u64,
}

#[derive(serde::Serialize)]
struct Body<'a, P> {
    #[serde(flatten)]
    problem: P,
    request_id: &'a str,
}

#[derive(serde::Serialize)]
struct Masked {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    name: &'static str,
    code: &'static str,
    lineage: [&'static str; 1],
    retryable: bool,
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Self { error, context, at, request } = &self;
        let (request_id, method, route) = describe(request);
        let location = Place { file: at.file(), line: at.line(), column: at.column() };
        let contexts = to_string(&[Note { message: context, location }]).unwrap();
        macro_rules! log {
            ($level:ident, $name:expr, $code:expr, $status:expr, $($rest:tt)*) => {
                tracing::$level!(
                    name = $name,
                    "error.type" = $name,
                    code = $code,
                    status = $status,
                    operational = $status < 500,
                    retryable = false,
                    location = at.to_string(),
                    request_id,
                    "http.request.method" = method.as_str(),
                    "http.route" = route,
                    contexts,
                    $($rest)*
                )
            };
        }
        let (status, body) = match error {
            &ApiError::ProductNotFound(id) => {
                let fields = to_string(&Fields { id }).unwrap();
                log!(info, "ProductNotFound", "PRODUCT_NOT_FOUND", 404, fields, "{error}");
                let problem = crate::wire::ByHand::new(id);
                (StatusCode::NOT_FOUND, serde_json::to_vec(&Body { problem, request_id }))
            }
            ApiError::Internal(error) => {
                let (name, code, status, retryable) =
                    ("InternalError", "INTERNAL_ERROR", 500, false);
                let exception: &dyn std::error::Error = error.as_ref();
                log!(
                    error,
                    name,
                    code,
                    status,
                    "exception.type" = name,
                    "log.exception" = exception,
                    "{error:#}"
                );
                let (r#type, title, lineage) =
                    ("about:blank", "Internal Server Error", ["apperr.InternalError"]);
                let problem = Masked { r#type, title, status, name, code, lineage, retryable };
                (
                    StatusCode::INTERNAL_SERVER_ERROR,
                    serde_json::to_vec(&Body { problem, request_id }),
                )
            }
        };
        (status, [("content-type", "application/problem+json")], body.unwrap()).into_response()
    }
}

/// Runs each request in a span. This is less work than tower-http's `TraceLayer` does.
#[derive(Clone)]
struct InSpan<S>(S);

impl<S: Service<Request>> Service<Request> for InSpan<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = Instrumented<S::Future>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let (request_id, method, route) = describe(&request);
        let span = tracing::error_span!(
            "request",
            request_id,
            "http.request.method" = method.as_str(),
            "http.route" = route,
        );
        self.0.call(request).instrument(span)
    }
}

pub(crate) fn theirs() -> Router {
    async fn product(Path(id): Path<u64>, request: Request) -> Result<String, Failure> {
        Err(fail(ApiError::ProductNotFound(id), "showing the product", request))
    }

    async fn sales(request: Request) -> Result<String, Failure> {
        query().map_err(|error| fail(ApiError::Internal(error.into()), "adding up sales", request))
    }

    let layers = tower::ServiceBuilder::new()
        .layer(SetRequestIdLayer::new(REQUEST_ID, MakeRequestUuid))
        .layer(PropagateRequestIdLayer::new(REQUEST_ID))
        .layer_fn(InSpan)
        .layer(CatchPanicLayer::new());
    Router::new().route("/products/{id}", get(product)).route("/sales", get(sales)).layer(layers)
}
