//! Lets actix-web handlers return `apperr::Result<T>`.
//!
//! An error answers with its [`Problem`]. Other middleware can read it from the response's
//! extensions, as a [`SharedError`](crate::SharedError).
//!
//! ```
//! use actix_web::{App, web};
//!
//! async fn user() -> apperr::Result<String> {
//!     Err(apperr::ItemNotFoundError::new(7, "user"))?
//! }
//!
//! let app = App::new().route("/user", web::get().to(user)).wrap(apperr::actix::middleware().strict());
//! ```

mod failure;
mod old_http;
mod replace;
mod request_id;
mod watched;

pub use failure::from_error;

use super::server::boundary::Boundary;
use super::server::hook::{self, ResponseBody};
#[cfg(feature = "tracing")]
use super::server::logging::Endpoint;
use crate::{Error, Problem};
use actix_web::body::{EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::http::header::HeaderValue;
use failure::ActixFailure;
use http::request::Parts;
use request_id::REQUEST_ID;
use serde::Serialize;
use std::boxed::Box;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::sync::Arc;

/// The middleware that makes every failure a problem. Add it with `App::wrap`.
///
/// - Each request and response gets an `x-request-id`, which problems and log events carry too. An
///   incoming one is reused if it is up to 128 letters, digits and `-_.:=+/`.
/// - A panic becomes an opaque 500. Outer middleware gets it as an `Err`, as the request is gone.
///   An error or a panic in a streamed body is logged.
/// - The rejections of actix's own extractors, and the router's 404 and 405, become problems with
///   the same status and headers. Responses that a handler built are left alone, unless the
///   middleware is [`strict`](ErrorMiddleware::strict).
#[must_use]
pub fn middleware() -> ErrorMiddleware {
    ErrorMiddleware(Boundary::default())
}

/// See [`middleware`].
#[derive(Clone, Debug)]
pub struct ErrorMiddleware(Boundary);

impl ErrorMiddleware {
    /// Makes a problem and an event of every response of 400 or more that is not JSON, whoever made it.
    ///
    /// Its status and its other headers stay. Plain text becomes the `detail` of a 4xx. The text of a 5xx
    /// is logged, and not sent. **A JSON 5xx is logged, but goes out with its body.** A response that is
    /// marked [`Verbatim`](crate::http::Verbatim) is left alone.
    ///
    /// ```
    /// let strict = apperr::actix::middleware().strict();
    /// ```
    #[must_use]
    pub fn strict(self) -> Self {
        Self(Boundary { is_strict: true, ..self.0 })
    }

    /// Runs each request in a span named `request`, so that your own log lines carry its id and what it
    /// asked for.
    ///
    /// ```
    /// let middleware = apperr::actix::middleware().span();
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
    /// let middleware = apperr::actix::middleware()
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
    /// let middleware = apperr::actix::middleware()
    ///     .map_body(|_request, _error, problem| serde_json::json!({ "error": problem.code() }));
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
    /// let middleware = apperr::actix::middleware().map_response(|_request, _error, response| {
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

impl<S, B> Transform<S, ServiceRequest> for ErrorMiddleware
where
    S: Service<
            ServiceRequest,
            Response = ServiceResponse<B>,
            Error = actix_web::Error,
            Future: 'static,
        >,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Transform = ErrorService<S>;
    type InitError = ();
    type Future = Ready<Result<Self::Transform, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(ErrorService { inner, boundary: self.0.clone() }))
    }
}

/// A service inside an [`ErrorMiddleware`].
#[derive(Debug)]
pub struct ErrorService<S> {
    inner: S,
    boundary: Boundary,
}

impl<S, B> Service<ServiceRequest> for ErrorService<S>
where
    S: Service<
            ServiceRequest,
            Response = ServiceResponse<B>,
            Error = actix_web::Error,
            Future: 'static,
        >,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Self::Error>>>>;

    forward_ready!(inner);

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let incoming_id = request.headers().get(REQUEST_ID).map(HeaderValue::as_bytes);
        let exchange = self.boundary.begin(incoming_id, || old_http::head(request.request()));
        // The route is looked up now, as a handler's error is logged where the request is out of reach.
        #[cfg(feature = "tracing")]
        let exchange = exchange.logged(
            &self.boundary.logging,
            Endpoint::http(request.method().as_str(), request.match_pattern(), request.path()),
        );
        let exchange = Arc::new(exchange);
        request.headers_mut().remove(REQUEST_ID);
        old_http::append(request.headers_mut(), REQUEST_ID, &exchange.id);
        let future = exchange.start(|| self.inner.call(request));
        let is_strict = self.boundary.is_strict;

        Box::pin(async move {
            let answered = |panic| ActixFailure::logged(panic, &http::HeaderMap::new(), &exchange);
            match exchange.drive(future).await.map_err(answered)? {
                Ok(response) => {
                    let mut response = replace::response(response, is_strict, &exchange).await;
                    request_id::add(response.headers_mut(), &exchange.id);
                    Ok(response)
                }
                Err(error) => {
                    let error = replace::error(error, is_strict, &exchange).await;
                    Err(request_id::add_to_error(error, &exchange.id))
                }
            }
        })
    }
}
