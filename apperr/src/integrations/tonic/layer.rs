//! The layer for a tonic server.

use super::write;
use crate::Error;
use crate::error::payload::BoxError;
use crate::integrations::server::exchange::{Exchange, REQUEST_ID};
use crate::integrations::server::watched::{Ending, Watched};
use http::{HeaderMap, Request, Response};
use http_body::Frame;
use std::boxed::Box;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use tonic::Status;
use tonic::body::Body;
use tower_layer::Layer;
use tower_service::Service;

/// The layer that makes every failure a gRPC status. Add it first, so that it is outside the others.
///
/// - Each request and response gets an `x-request-id`, which statuses and log events carry too. An
///   incoming one is reused if it is up to 128 letters, digits and `-_.:=+/`.
/// - A panic, in a handler or in its stream, becomes a masked `INTERNAL`.
/// - An error of tower middleware is disclosed and logged as any other. A `Status` passes as it is.
///
/// ```
/// let server = tonic::transport::Server::builder().layer(apperr::tonic::layer());
/// ```
#[must_use]
pub fn layer() -> ErrorLayer {
    ErrorLayer(())
}

/// See [`layer`].
#[derive(Clone, Debug)]
pub struct ErrorLayer(());

impl<S> Layer<S> for ErrorLayer {
    type Service = ErrorService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        ErrorService(inner)
    }
}

/// A service inside an [`ErrorLayer`].
#[derive(Clone, Debug)]
pub struct ErrorService<S>(S);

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
        self.0.poll_ready(context)
    }

    fn call(&mut self, mut request: Request<In>) -> Self::Future {
        let exchange =
            Arc::new(Exchange::new(request.headers().get(REQUEST_ID).map(|id| id.as_bytes())));
        request.headers_mut().insert(REQUEST_ID, exchange.id.clone());
        let future = exchange.start(|| self.0.call(request));

        Box::pin(async move {
            let fail = |error: Error| write::status(&exchange.answer(&error)).into_http();
            let mut response = match exchange.drive(future).await {
                Ok(Ok(response)) if response.body().is_end_stream() => {
                    response.map(|_| Body::empty())
                }
                Ok(Ok(response)) => response.map(|body| {
                    Body::new(Watched::new(Box::pin(body), exchange.clone(), Trailers))
                }),
                Ok(Err(error)) => match error.into().downcast::<Status>() {
                    Ok(status) => status.into_http(),
                    Err(error) => fail(Error::unplaced(error)),
                },
                Err(panic) => fail(panic),
            };
            response.headers_mut().entry(REQUEST_ID).or_insert_with(|| exchange.id.clone());
            Ok(response)
        })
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
        write::status(&exchange.answer(&error)).add_header(&mut trailers)?;
        Ok(Frame::trailers(trailers))
    }
}
