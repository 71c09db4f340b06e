//! A body that is watched as it streams. Its failure comes after the status, and would go unlogged.

use crate::integrations::server::boundary::Logged;
use crate::integrations::server::exchange::{Exchange, while_streaming};
use crate::{Error, ErrorExt};
use actix_web::body::{BodySize, BoxBody, EitherBody, MessageBody};
use actix_web::web::Bytes;
use std::boxed::Box;
use std::error::Error as StdError;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

pub(super) fn watch<B: MessageBody + 'static>(body: B, exchange: &Arc<Exchange>) -> EitherBody<B> {
    if matches!(body.size(), BodySize::None | BodySize::Sized(0)) {
        return EitherBody::left(body);
    }
    EitherBody::right(match body.try_into_bytes() {
        Ok(whole) => whole.boxed(),
        Err(body) => Watched { body: Some(body.boxed()), exchange: exchange.clone() }.boxed(),
    })
}

struct Watched {
    /// `None` once it has failed.
    body: Option<BoxBody>,
    exchange: Arc<Exchange>,
}

impl MessageBody for Watched {
    type Error = Box<dyn StdError>;

    fn size(&self) -> BodySize {
        self.body.as_ref().map_or(BodySize::Stream, BoxBody::size)
    }

    fn poll_next(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Bytes, Self::Error>>> {
        let Self { body, exchange } = self.get_mut();
        let Some(live) = body else { return Poll::Ready(None) };
        let error = match exchange.run(|| Pin::new(live).poll_next(context)) {
            Ok(poll) => match ready!(poll) {
                Some(Err(error)) if error.find::<Logged>().is_none() => adopt(error),
                other => return Poll::Ready(other),
            },
            Err(panic) => panic,
        };
        *body = None;
        Poll::Ready(Some(Err(Logged::new(while_streaming(error), exchange).into())))
    }
}

fn adopt(error: Box<dyn StdError>) -> Error {
    match error.downcast::<actix_web::Error>() {
        Ok(error) => super::from_error(*error),
        Err(error) => Error::copy(&*error),
    }
}
