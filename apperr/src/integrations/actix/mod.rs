//! Lets actix-web handlers return `apperr::Result<T>`. Needs the `actix` feature.
//!
//! An error answers with its [`Problem`]. Other middleware can read it from the response's
//! extensions, as a [`SharedError`].
//!
//! ```
//! use actix_web::{App, web};
//!
//! async fn user() -> apperr::Result<String> {
//!     Err(apperr::ItemNotFoundError::new(7, "user"))?
//! }
//!
//! let app = App::new().route("/user", web::get().to(user)).wrap(apperr::actix::middleware());
//! ```

use super::boundary::{self, Boundary, Exchange, REQUEST_ID};
use super::hook::{self, ResponseBody};
use crate::builtin::status;
use crate::{Error, Problem, SharedError, text};
use actix_web::body::{BodySize, BoxBody, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::error::{self, InternalError, ResponseError};
use actix_web::http::StatusCode;
use actix_web::http::header::{self, HeaderMap, HeaderName, HeaderValue};
use actix_web::{HttpRequest, HttpResponse};
use http::request::Parts;
use serde::Serialize;
use std::boxed::Box;
use std::fmt;
use std::future::{Ready, ready};
use std::pin::Pin;
use std::string::ToString;
use std::vec::Vec;

/// Needs the `actix` feature.
//
// Not `ResponseError`: anyone may ask that for its response, any number of times, and the error
// must be logged once.
impl From<Error> for actix_web::Error {
    fn from(error: Error) -> Self {
        Failure { response: boundary::fail(&error), error: error.shared() }.into()
    }
}

/// Converts a rejection that `?` can't, as it is not `Send`: an `actix_web::Error` from an extractor,
/// or actix-multipart's `MultipartError`. It keeps its status, and its text is the message.
///
/// ```
/// use actix_web::web::Json;
///
/// async fn count(body: Result<Json<u32>, actix_web::Error>) -> apperr::Result<String> {
///     Ok(body.map_err(apperr::actix::from_error)?.to_string())
/// }
/// ```
#[must_use]
pub fn from_error(error: impl Into<actix_web::Error>) -> Error {
    let error = error.into();
    if let Some(failure) = error.as_error::<Failure>() {
        return failure.error.clone().into();
    }
    let status = error.as_response_error().status_code().as_u16();
    Error::rejection(if status::is_error(status) { status } else { 500 }, text::of(&error))
}

/// An error that has been logged, with the response that answers it.
struct Failure {
    error: SharedError,
    response: http::Response<Vec<u8>>,
}

impl Failure {
    fn new(error: Error, exchange: &Exchange) -> Self {
        Self { response: exchange.fail(&error), error: error.shared() }
    }
}

impl ResponseError for Failure {
    fn status_code(&self) -> StatusCode {
        let status = StatusCode::from_u16(self.response.status().as_u16());
        status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let body = BoxBody::new(self.response.body().clone());
        let mut response = HttpResponse::with_body(self.status_code(), body);
        for (name, value) in self.response.headers() {
            set_header(response.headers_mut(), name.as_str(), value);
        }
        response.extensions_mut().insert(self.error.clone());
        response
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}

/// The middleware that makes every failure a problem. Add it with `App::wrap`.
///
/// - Each request and response gets an `x-request-id`, which problems and log events carry too. An
///   incoming one is reused if it is up to 128 letters, digits and `-_.:=+/`.
/// - A panic becomes a masked 500. Outer middleware gets it as an `Err`, as the request is gone.
/// - The rejections of actix's own extractors, and the router's 404 and 405, become problems with
///   the same status and headers. Responses that a handler built are left alone.
#[must_use]
pub fn middleware() -> ErrorMiddleware {
    ErrorMiddleware(Boundary::default())
}

/// See [`middleware`].
#[derive(Clone, Debug)]
pub struct ErrorMiddleware(Boundary);

impl ErrorMiddleware {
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
    B: MessageBody,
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
    B: MessageBody,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = actix_web::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Self::Error>>>>;

    forward_ready!(inner);

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let incoming_id = request.headers().get(REQUEST_ID).map(HeaderValue::as_bytes);
        let exchange = self.boundary.begin(incoming_id, || head(request.request()));
        request.headers_mut().remove(REQUEST_ID);
        set_header(request.headers_mut(), REQUEST_ID, &exchange.id);
        let future = exchange.run(|| self.inner.call(request));

        Box::pin(async move {
            let outcome = match future {
                Ok(future) => exchange.drive(future).await,
                Err(panic) => Err(panic),
            };
            let add_id = {
                let id = exchange.id.clone();
                move |headers: &mut HeaderMap| {
                    if !headers.contains_key(REQUEST_ID) {
                        set_header(headers, REQUEST_ID, &id);
                    }
                }
            };
            match outcome.map_err(|panic| Failure::new(panic, &exchange))? {
                Ok(response) => {
                    let mut response = replace_rejection(response, &exchange);
                    add_id(response.headers_mut());
                    Ok(response)
                }
                Err(mut error) => {
                    if let Some(rejection) = as_rejection(&error) {
                        return Err(Failure::new(rejection, &exchange).into());
                    }
                    error.add_response_mapper(move |mut response| {
                        add_id(response.headers_mut());
                        response
                    });
                    Err(error)
                }
            }
        })
    }
}

fn replace_rejection<B: MessageBody>(
    response: ServiceResponse<B>,
    exchange: &Exchange,
) -> ServiceResponse<EitherBody<B>> {
    let (request, theirs) = (response.request(), response.response());
    let is_bare = matches!(theirs.body().size(), BodySize::None | BodySize::Sized(0));
    // A path that matches but fails a guard has a pattern, and is left unprocessed.
    let has_route =
        || request.match_info().unprocessed().is_empty() && request.match_pattern().is_some();
    let error = match (theirs.error(), theirs.status().as_u16()) {
        (Some(error), _) => as_rejection(error),
        (None, 405) if is_bare => Some(boundary::rejection(405, None)),
        (None, 404) if is_bare && !has_route() => Some(boundary::rejection(404, None)),
        (None, _) => None,
    };
    let Some(error) = error else { return response.map_into_left_body() };

    let mut ours = HttpResponse::from_error(Failure::new(error, exchange));
    let is_stale =
        |name: &HeaderName| [header::CONTENT_TYPE, header::CONTENT_LENGTH].contains(name);
    for (name, value) in theirs.headers().iter().filter(|(name, _)| !is_stale(name)) {
        ours.headers_mut().append(name.clone(), value.clone());
    }
    response.into_response(ours).map_into_right_body()
}

/// The error for a failure of one of actix's own extractors. A handler's own errors give `None`.
fn as_rejection(error: &actix_web::Error) -> Option<Error> {
    // These few have no type of their own.
    const TEXTS: [&str; 4] = [
        "Can not decode body",
        "Content-Type is expected",
        "Missing expected request extension data",
        "Requested application data is not configured correctly",
    ];
    macro_rules! is_any {
        ($($kind:ty),*) => { $(error.as_error::<$kind>().is_some())||* };
    }
    let is_rejection = is_any!(
        error::ContentTypeError,
        error::JsonPayloadError,
        error::ParseError,
        error::PathError,
        error::PayloadError,
        error::QueryPayloadError,
        error::UrlencodedError,
        InternalError<serde::de::value::Error>
    ) || (is_any!(InternalError<&'static str>)
        && TEXTS.iter().any(|text| error.to_string().starts_with(text)));
    let status = error.as_response_error().status_code().as_u16();
    is_rejection.then(|| boundary::rejection(status, Some(error.to_string())))
}

/// The request's head in the types of the current `http` crate. Actix has its own.
fn head(request: &HttpRequest) -> Parts {
    let (mut head, ()) = http::Request::new(()).into_parts();
    head.method = request.method().as_str().parse().unwrap_or_default();
    head.uri = request.uri().to_string().parse().unwrap_or_default();
    head.version = match request.version() {
        actix_web::http::Version::HTTP_10 => http::Version::HTTP_10,
        actix_web::http::Version::HTTP_2 => http::Version::HTTP_2,
        _ => http::Version::HTTP_11,
    };
    head.headers.extend(request.headers().iter().filter_map(|(name, value)| {
        let name: http::HeaderName = name.as_str().parse().ok()?;
        Some((name, http::HeaderValue::from_bytes(value.as_bytes()).ok()?))
    }));
    head
}

fn set_header(headers: &mut HeaderMap, name: &str, value: &http::HeaderValue) {
    if let (Ok(name), Ok(value)) = (name.parse(), HeaderValue::from_bytes(value.as_bytes())) {
        headers.append(name, value);
    }
}
