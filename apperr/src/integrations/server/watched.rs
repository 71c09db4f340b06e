//! A body that is watched as it streams. Its failure comes after the status, and would go unlogged.

use super::exchange::{Exchange, while_streaming};
use crate::Error;
use crate::error::payload::BoxError;
use http_body::{Body, Frame, SizeHint};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

/// How a framework ends a body that has failed. It logs the error.
pub(crate) trait Ending<B: Body> {
    /// Gives the body's error as ours, or else gives it back to be passed on.
    fn adopt(error: B::Error) -> Result<Error, BoxError>;

    fn end(error: Error, exchange: &Exchange) -> Result<Frame<B::Data>, BoxError>;
}

pub(crate) struct Watched<B, E> {
    /// `None` once it has failed.
    body: Option<B>,
    exchange: Arc<Exchange>,
    _ending: E,
}

impl<B, E> Watched<B, E> {
    pub(crate) fn new(body: B, exchange: Arc<Exchange>, ending: E) -> Self {
        Self { body: Some(body), exchange, _ending: ending }
    }
}

impl<B: Body + Unpin, E: Ending<B> + Unpin> Body for Watched<B, E> {
    type Data = B::Data;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<B::Data>, BoxError>>> {
        let Self { body, exchange, .. } = self.get_mut();
        let Some(live) = body else { return Poll::Ready(None) };
        let failure = match exchange.run(|| Pin::new(live).poll_frame(context)) {
            Ok(poll) => match ready!(poll).transpose() {
                Ok(frame) => return Poll::Ready(frame.map(Ok)),
                Err(error) => E::adopt(error),
            },
            Err(panic) => Ok(panic),
        };
        *body = None;
        let end = |error: Error| E::end(while_streaming(error), exchange);
        Poll::Ready(Some(failure.and_then(end)))
    }

    fn is_end_stream(&self) -> bool {
        self.body.as_ref().is_none_or(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        self.body.as_ref().map_or(SizeHint::with_exact(0), Body::size_hint)
    }
}
