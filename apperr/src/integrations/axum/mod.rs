//! Lets axum handlers return `apperr::Result<T>`. Needs the `axum` feature.
//!
//! An error answers with its [`Problem`]. Other middleware can read it from the response's
//! extensions, as a [`SharedError`].
//!
//! ```
//! use axum::{Router, routing::get};
//!
//! async fn user() -> apperr::Result<String> {
//!     Err(apperr::ItemNotFoundError::new(7, "user"))?
//! }
//!
//! let app: Router = Router::new().route("/user", get(user)).layer(apperr::axum::layer());
//! ```

use super::boundary::{self, Boundary, Exchange, REQUEST_ID};
use super::hook::{self, ResponseBody};
use crate::{Error, Problem, SharedError};
use axum::body::{Body, HttpBody, to_bytes};
use axum::extract::MatchedPath;
use axum::response::{IntoResponse, Response};
use http::Request;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::request::Parts;
use serde::Serialize;
use std::boxed::Box;
use std::pin::Pin;
use std::string::String;
use std::task::{Context, Poll};
use std::vec::Vec;
use tower_layer::Layer;
use tower_service::Service;

/// Needs the `axum` feature.
impl IntoResponse for Error {
    fn into_response(self) -> Response {
        with_error(boundary::fail(&self), self)
    }
}

/// Needs the `axum` feature.
impl IntoResponse for SharedError {
    fn into_response(self) -> Response {
        Error::from(self).into_response()
    }
}

fn with_error(response: http::Response<Vec<u8>>, error: Error) -> Response {
    let mut response = response.map(Body::from);
    response.extensions_mut().insert(error.shared());
    response
}

/// The layer that makes every failure a problem. Add it with `Router::layer`, after the routes.
///
/// - Each request and response gets an `x-request-id`, which problems and log events carry too. An
///   incoming one is reused if it is up to 128 letters, digits and `-_.:=+/`.
/// - A panic becomes a masked 500.
/// - The rejections of axum's own extractors, and the router's 404 and 405, become problems with the
///   same status and headers. Responses that a handler built are left alone.
#[must_use]
pub fn layer() -> ErrorLayer {
    ErrorLayer(Boundary::default())
}

/// See [`layer`].
#[derive(Clone, Debug)]
pub struct ErrorLayer(Boundary);

impl ErrorLayer {
    /// Sets a hook that localises or reshapes the body of each failure.
    ///
    /// Return the [`Problem`], changed or not, or any other value, which is then sent as
    /// `application/json`. The hook sees the whole error, so what it copies from there is disclosed.
    ///
    /// ```
    /// let layer = apperr::axum::layer().map_body(|request, _error, problem| {
    ///     match request.headers.get("accept-language") {
    ///         Some(language) if language == "fr" && problem.status() == 404 => problem.with_title("Introuvable"),
    ///         _ => problem,
    ///     }
    /// });
    /// ```
    #[must_use]
    pub fn map_body<B: Serialize + 'static>(
        self,
        hook: impl Fn(&Parts, &Error, Problem) -> B + Send + Sync + 'static,
    ) -> Self {
        Self(Boundary { hook: Some(hook::of_body(hook)), ..self.0 })
    }

    /// As [`map_body`](Self::map_body), over the whole response: its status, its headers, and any
    /// [body](ResponseBody) or none. There is one hook, so this replaces any other.
    ///
    /// ```
    /// let layer = apperr::axum::layer().map_response(|_request, _error, response| {
    ///     response.map(|problem| (problem.status() != 404).then_some(problem))
    /// });
    /// ```
    #[must_use]
    pub fn map_response<B: ResponseBody>(
        self,
        hook: impl Fn(&Parts, &Error, http::Response<Problem>) -> http::Response<B>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self(Boundary { hook: Some(hook::of_response(hook)), ..self.0 })
    }
}

impl<S> Layer<S> for ErrorLayer {
    type Service = ErrorService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        ErrorService { inner, boundary: self.0.clone() }
    }
}

/// A service inside an [`ErrorLayer`].
#[derive(Clone, Debug)]
pub struct ErrorService<S> {
    inner: S,
    boundary: Boundary,
}

impl<S, B> Service<Request<B>> for ErrorService<S>
where
    S: Service<Request<B>, Response: IntoResponse, Future: Send + 'static>,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (mut head, body) = request.into_parts();
        let incoming_id = head.headers.get(REQUEST_ID).map(|id| id.as_bytes());
        let exchange = self.boundary.begin(incoming_id, || head.clone());
        head.headers.insert(REQUEST_ID, exchange.id.clone());
        let has_route = head.extensions.get::<MatchedPath>().is_some();
        let future = exchange.run(|| self.inner.call(Request::from_parts(head, body)));

        Box::pin(async move {
            let outcome = match future {
                Ok(future) => {
                    exchange.drive(async { future.await.map(IntoResponse::into_response) }).await
                }
                Err(panic) => Err(panic),
            };
            let response =
                outcome.unwrap_or_else(|panic| Ok(with_error(exchange.fail(&panic), panic)))?;
            let mut response = replace_rejection(response, has_route, &exchange).await;
            response.headers_mut().entry(REQUEST_ID).or_insert_with(|| exchange.id.clone());
            Ok(response)
        })
    }
}

/// How the text of each of axum's rejections begins. Nothing else tells one from a handler's own
/// plain-text response: axum puts no marker on them.
const REJECTIONS: &[&str] = &[
    "Connection header did not include",
    "Expected request with `Content-Type",
    "Failed to buffer the request body",
    "Failed to deserialize form",
    "Failed to deserialize query string",
    "Failed to deserialize the JSON body",
    "Failed to parse the request body as JSON",
    "Form requests must have `Content-Type",
    "Invalid URL: ",
    "Invalid UTF-8 in `",
    "Invalid `boundary` for `multipart/form-data`",
    "Missing request extension",
    "No matched path found",
    "No paths parameters found",
    "Request body didn't contain valid UTF-8",
    "Request method must be `",
    "The matched route is not nested",
    "Unsupported type `",
    "WebSocket request couldn't be upgraded",
    "Wrong number of path arguments",
    "`:protocol` pseudo-header",
    "`Sec-WebSocket-",
    "`Upgrade` header did not include",
];

/// A rejection can quote the request's body, which axum limits to 2 MB by default.
const MAX_REJECTION_LEN: u64 = 4 << 20;

async fn replace_rejection(response: Response, has_route: bool, exchange: &Exchange) -> Response {
    let status = response.status().as_u16();
    if status < 400 || response.extensions().get::<SharedError>().is_some() {
        return response;
    }
    let (mut head, body) = response.into_parts();
    let content_type = head.headers.get(CONTENT_TYPE);
    let text = match (body.size_hint().exact(), content_type) {
        (Some(0), None) if status == 405 || (status == 404 && !has_route) => None,
        (Some(1..=MAX_REJECTION_LEN), Some(kind)) if kind == "text/plain; charset=utf-8" => {
            let bytes = match to_bytes(body, usize::MAX).await {
                Ok(bytes) => bytes,
                Err(error) => {
                    let error = Error::from(error).context("reading the body of a response");
                    return with_error(exchange.fail(&error), error);
                }
            };
            if !REJECTIONS.iter().any(|start| bytes.starts_with(start.as_bytes())) {
                return Response::from_parts(head, bytes.into());
            }
            Some(String::from_utf8_lossy(&bytes).into_owned())
        }
        _ => return Response::from_parts(head, body),
    };

    let error = boundary::rejection(status, text);
    let (ours, body) = with_error(exchange.fail(&error), error).into_parts();
    head.headers.remove(CONTENT_LENGTH);
    head.headers.extend(ours.headers);
    head.extensions.extend(ours.extensions);
    Response::from_parts(head, body)
}
