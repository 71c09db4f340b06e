//! Lets axum handlers return `apperr::Result<T>`.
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
//! let app: Router = Router::new().route("/user", get(user)).layer(apperr::axum::layer().strict());
//! ```

mod replace;

use super::http::Verbatim;
use super::server::boundary::{self, Boundary, Logged};
use super::server::exchange::{Exchange, REQUEST_ID};
use super::server::hook::{self, ResponseBody};
#[cfg(feature = "tracing")]
use super::server::logging::Endpoint;
use super::server::watched::{Ending, Watched};
use crate::error::payload::BoxError;
use crate::{Error, ErrorExt, Problem, SharedError};
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::MatchedPath;
use axum::response::{IntoResponse, IntoResponseParts, Response, ResponseParts};
use http::request::Parts;
use http::{HeaderMap, Request};
use http_body::Frame;
use serde::Serialize;
use std::boxed::Box;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::vec::Vec;
use tower_layer::Layer;
use tower_service::Service;

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        with_error(boundary::fail(&self), self)
    }
}

impl IntoResponse for SharedError {
    fn into_response(self) -> Response {
        Error::from(self).into_response()
    }
}

impl IntoResponseParts for Verbatim {
    type Error = std::convert::Infallible;

    fn into_response_parts(self, mut parts: ResponseParts) -> Result<ResponseParts, Self::Error> {
        parts.extensions_mut().insert(self);
        Ok(parts)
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
/// - A panic becomes an opaque 500. An error or a panic in a streamed body is logged.
/// - The rejections of axum's own extractors, and the router's 404 and 405, become problems with the
///   same status and headers. Responses that a handler built are left alone, unless the layer is
///   [`strict`](ErrorLayer::strict).
#[must_use]
pub fn layer() -> ErrorLayer {
    ErrorLayer(Boundary::default())
}

/// See [`layer`].
#[derive(Clone, Debug)]
pub struct ErrorLayer(Boundary);

impl ErrorLayer {
    /// Makes a problem and an event of every response of 400 or more that is not JSON, whoever made it.
    ///
    /// Its status and its other headers stay. Plain text becomes the `detail` of a 4xx. The text of a 5xx
    /// is logged, and not sent. **A JSON 5xx is logged, but goes out with its body.** A response that is
    /// marked [`Verbatim`](crate::http::Verbatim) is left alone.
    ///
    /// ```
    /// let strict = apperr::axum::layer().strict();
    /// ```
    #[must_use]
    pub fn strict(self) -> Self {
        Self(Boundary { is_strict: true, ..self.0 })
    }

    /// Runs each request in a span named `request`, so that your own log lines carry its id and what it
    /// asked for.
    ///
    /// ```
    /// let layer = apperr::axum::layer().span();
    /// ```
    #[cfg(feature = "tracing")]
    #[must_use]
    pub fn span(mut self) -> Self {
        self.0.logging.has_span = true;
        self
    }

    /// Chooses the level of each failure's event, or `None` for no event. `choose` gets the error, and
    /// the HTTP status of its problem.
    ///
    /// ```
    /// let layer = apperr::axum::layer()
    ///     .log_level(|error, status| (status != 404).then(|| apperr::tracing::default_level(error, status)));
    /// ```
    #[cfg(feature = "tracing")]
    #[must_use]
    pub fn log_level(
        mut self,
        choose: impl Fn(&Error, u16) -> Option<tracing::Level> + Send + Sync + 'static,
    ) -> Self {
        self.0.logging.choose_level = Some(Arc::new(choose));
        self
    }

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
        let route = head.extensions.get::<MatchedPath>().map(MatchedPath::as_str);
        #[cfg(feature = "tracing")]
        let exchange = exchange.logged(
            &self.boundary.logging,
            Endpoint::http(head.method.as_str(), route.map(Into::into), head.uri.path()),
        );
        let (exchange, has_route) = (Arc::new(exchange), route.is_some());
        let future = exchange.start(|| self.inner.call(Request::from_parts(head, body)));

        let is_strict = self.boundary.is_strict;

        Box::pin(async move {
            let future = future.map(|it| async { it.await.map(IntoResponse::into_response) });
            let mut response = match exchange.drive(future).await {
                Ok(response) => response?,
                Err(panic) => with_error(exchange.fail(&panic, &HeaderMap::new()), panic),
            };
            if replace::is_anothers_failure(&response) {
                response =
                    Box::pin(replace::replace(response, has_route, is_strict, &exchange)).await;
            }
            response.headers_mut().entry(REQUEST_ID).or_insert_with(|| exchange.id.clone());
            if response.body().is_end_stream()
                || response.extensions().get::<SharedError>().is_some()
            {
                return Ok(response);
            }
            Ok(response.map(|body| Body::new(Watched::new(body, exchange, Abort))))
        })
    }
}

/// Ends a failed body with an error, so that the client can tell that it is not whole.
struct Abort;

impl Ending<Body> for Abort {
    fn adopt(error: axum::Error) -> Result<Error, BoxError> {
        if error.find::<Logged>().is_some() {
            return Err(error.into_inner());
        }
        // Each middleware that maps the body adds one of these.
        let mut error = error.into_inner();
        loop {
            match error.downcast::<axum::Error>() {
                Ok(wrapper) => error = wrapper.into_inner(),
                Err(error) => return Ok(Error::unplaced(error)),
            }
        }
    }

    fn end(error: Error, exchange: &Exchange) -> Result<Frame<Bytes>, BoxError> {
        Err(Logged::new(error, exchange).into())
    }
}
