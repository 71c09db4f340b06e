//! The same service twice: with apperr, and as a team would assemble it without.

use axum::extract::{Path, Request};
use axum::http::{HeaderName, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};
use std::io;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};

fn query() -> io::Result<String> {
    Err(io::Error::from_raw_os_error(std::hint::black_box(111)))
}

pub(crate) fn ours() -> Router {
    use apperr::prelude::*;

    async fn product(Path(id): Path<u64>) -> apperr::Result<String> {
        Err(crate::wire::ProductNotFound { id })?
    }

    async fn sales() -> apperr::Result<String> {
        query().context("adding up sales")
    }

    let app = Router::new().route("/products/{id}", get(product)).route("/sales", get(sales));
    app.layer(apperr::axum::layer().strict())
}

#[derive(Debug, thiserror::Error)]
enum ApiError {
    #[error("product {0} was not found")]
    ProductNotFound(u64),
    #[error(transparent)]
    Internal(#[from] anyhow::Error),
}

/// A handler's error, with the id that its body and its event carry.
struct Failure(ApiError, String);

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
        let Self(error, request_id) = &self;
        let request_id = request_id.as_str();
        let (status, body) = match error {
            ApiError::ProductNotFound(id) => {
                let (name, code) = ("ProductNotFound", "PRODUCT_NOT_FOUND");
                tracing::info!(
                    name,
                    code,
                    status = 404,
                    operational = true,
                    retryable = false,
                    request_id,
                    id,
                    "{error}"
                );
                let problem = crate::wire::ByHand::new(*id);
                (StatusCode::NOT_FOUND, serde_json::to_vec(&Body { problem, request_id }))
            }
            ApiError::Internal(error) => {
                let (name, code, status, retryable) =
                    ("InternalError", "INTERNAL_ERROR", 500, false);
                tracing::error!(
                    name,
                    code,
                    status,
                    operational = false,
                    retryable,
                    request_id,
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

pub(crate) fn theirs() -> Router {
    use anyhow::Context;
    const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

    fn fail(error: ApiError, request: &Request) -> Failure {
        Failure(error, request.headers()[REQUEST_ID].to_str().unwrap_or_default().into())
    }

    async fn product(Path(id): Path<u64>, request: Request) -> Result<String, Failure> {
        Err(fail(ApiError::ProductNotFound(id), &request))
    }

    async fn sales(request: Request) -> Result<String, Failure> {
        query().context("adding up sales").map_err(|error| fail(error.into(), &request))
    }

    let layers = tower::ServiceBuilder::new()
        .layer(SetRequestIdLayer::new(REQUEST_ID, MakeRequestUuid))
        .layer(PropagateRequestIdLayer::new(REQUEST_ID))
        .layer(CatchPanicLayer::new());
    Router::new().route("/products/{id}", get(product)).route("/sales", get(sales)).layer(layers)
}
