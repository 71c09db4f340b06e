//! The layer for a tonic server.

use super::dropped::PendingCall;
use super::write;
use crate::error::payload::BoxError;
use crate::integrations::server::exchange::{Exchange, REQUEST_ID};
#[cfg(feature = "tracing")]
use crate::integrations::server::logging::{Endpoint, Logging};
use crate::integrations::server::watched::{Ending, Watched};
use crate::raise::rejection;
use crate::{Error, text};
use http::{HeaderMap, Request, Response};
use http_body::Frame;
use std::boxed::Box;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use tonic::body::Body;
use tonic::{Status, TimeoutExpired};
use tower_layer::Layer;
use tower_service::Service;

/// The layer that makes every failure a gRPC status. Add it first, so that it is outside the others.
///
/// - Each request and response gets an `x-request-id`, which statuses and log events carry too. An
///   incoming one is reused if it is up to 128 letters, digits and `-_.:=+/`.
/// - A panic, in a handler or in its stream, becomes an opaque `INTERNAL`.
/// - An error of tower middleware is disclosed and logged as any other. A `Status` passes as it is.
/// - A call that a timeout or its client ends before it has an answer is logged, with the status 499.
/// - Load shedding inside the layer is logged, and keeps the status that tonic gives it. `Server::load_shed` is
///   outside every layer, so the calls that it turns away are not logged.
///
/// ```
/// let server = tonic::transport::Server::builder().layer(apperr::tonic::layer());
/// ```
#[must_use]
pub fn layer() -> ErrorLayer {
    ErrorLayer {
        #[cfg(feature = "tracing")]
        logging: Logging::default(),
    }
}

/// See [`layer`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ErrorLayer {
    #[cfg(feature = "tracing")]
    logging: Logging,
}

impl ErrorLayer {
    /// Runs each request in a span named `request`, so that your own log lines carry its id and what it
    /// asked for.
    ///
    /// ```
    /// let layer = apperr::tonic::layer().span();
    /// ```
    #[cfg(feature = "tracing")]
    #[must_use]
    pub fn span(mut self) -> Self {
        self.logging.has_span = true;
        self
    }

    /// Chooses the level of each failure's event, or `None` for no event. `choose` gets the error, and
    /// the HTTP status of its problem.
    ///
    /// ```
    /// let layer = apperr::tonic::layer()
    ///     .log_level(|error, status| (status != 404).then(|| apperr::tracing::default_level(error, status)));
    /// ```
    #[cfg(feature = "tracing")]
    #[must_use]
    pub fn log_level(
        mut self,
        choose: impl Fn(&Error, u16) -> Option<tracing::Level> + Send + Sync + 'static,
    ) -> Self {
        self.logging.choose_level = Some(Arc::new(choose));
        self
    }
}

impl<S> Layer<S> for ErrorLayer {
    type Service = ErrorService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        ErrorService {
            inner,
            #[cfg(feature = "tracing")]
            logging: self.logging.clone(),
        }
    }
}

/// A service inside an [`ErrorLayer`].
#[derive(Clone, Debug)]
pub struct ErrorService<S> {
    inner: S,
    #[cfg(feature = "tracing")]
    logging: Logging,
}

// Only the closure of `log_level` keeps these from being automatic. The layer changes no state of its own,
// and catches that closure's panics.
impl UnwindSafe for ErrorLayer {}
impl RefUnwindSafe for ErrorLayer {}
impl<S: UnwindSafe> UnwindSafe for ErrorService<S> {}
impl<S: RefUnwindSafe> RefUnwindSafe for ErrorService<S> {}

impl<S, In, Out> Service<Request<In>> for ErrorService<S>
where
    S: Service<
            Request<In>,
            Response = Response<Out>,
            Error: Into<BoxError>,
            Future: Send + 'static,
        >,
    Out: http_body::Body<Data = <Body as http_body::Body>::Data, Error: Into<BoxError>>
        + Send
        + 'static,
{
    type Response = Response<Body>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response<Body>, S::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, mut request: Request<In>) -> Self::Future {
        let exchange = Exchange::new(request.headers().get(REQUEST_ID).map(|id| id.as_bytes()));
        #[cfg(feature = "tracing")]
        let exchange = exchange.logged(&self.logging, Endpoint::grpc(request.uri().path()));
        let exchange = Arc::new(exchange);
        request.headers_mut().insert(REQUEST_ID, exchange.id.clone());
        let future = exchange.start(|| self.inner.call(request));
        let call = PendingCall::new(exchange.clone());

        Box::pin(async move {
            let outcome = exchange.drive(future).await;
            call.disarm();
            let mut response = match outcome {
                Ok(Ok(response)) if response.body().is_end_stream() => {
                    response.map(|_| Body::empty())
                }
                Ok(Ok(response)) => response.map(|body| {
                    Body::new(Watched::new(Box::pin(body), exchange.clone(), Trailers))
                }),
                Ok(Err(error)) => match error.into().downcast::<Status>() {
                    Ok(status) => status.into_http(),
                    Err(error) => of_middleware(Error::unplaced(error), &exchange).into_http(),
                },
                Err(panic) => write::status(&exchange.log_and_disclose(&panic)).into_http(),
            };
            response.headers_mut().entry(REQUEST_ID).or_insert_with(|| exchange.id.clone());
            Ok(response)
        })
    }
}

/// Logs an error of tower middleware, and gives its status.
fn of_middleware(error: Error, exchange: &Exchange) -> Status {
    let Some(http_status) = status_if_tonic_knows(&error) else {
        return write::status(&exchange.log_and_disclose(&error));
    };
    let problem = exchange.log_and_disclose(&rejection::error(http_status, text::of(&error)));
    Status::try_from_error(error.carrier.into_payload()).unwrap_or_else(|_| write::status(&problem))
}

/// The HTTP status to log for load shedding or a timeout, unless a rule has given it a class.
///
/// tonic is not asked about other errors, as it would relay any `Status` among their sources.
fn status_if_tonic_knows(error: &Error) -> Option<u16> {
    if error.description().is_classed() || error.find::<Status>().is_some() {
        None
    } else if error.find::<TimeoutExpired>().is_some() {
        Some(504)
    } else {
        // The type is tower's `Overloaded`, which tonic doesn't export.
        (text::of(error) == "service overloaded").then_some(503)
    }
}

/// Ends a failed stream with its status, as gRPC does.
struct Trailers;

impl<B: http_body::Body<Error: Into<BoxError>>> Ending<B> for Trailers {
    fn adopt(error: B::Error) -> Result<Error, BoxError> {
        Ok(Error::unplaced(error.into()))
    }

    fn end(error: Error, exchange: &Exchange) -> Result<Frame<B::Data>, BoxError> {
        let mut trailers = HeaderMap::new();
        write::status(&exchange.log_and_disclose(&error)).add_header(&mut trailers)?;
        Ok(Frame::trailers(trailers))
    }
}
