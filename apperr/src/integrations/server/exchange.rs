//! One request on its way through a layer.
//!
//! A handler's error becomes a response deep inside the framework, where the request is out of
//! reach. So while a layer polls a request, it keeps its [`Exchange`] in a thread-local. The error
//! is then logged once, in the handler's own span, with or without a layer, and no inner middleware
//! ever sees a body that is later replaced.

#[cfg(feature = "tracing")]
use super::logging::{Endpoint, Logging, RequestLog};
use crate::catching::panic::catch_panic;
use crate::{Error, Problem};
use http::{HeaderName, HeaderValue};
use std::boxed::Box;
use std::cell::Cell;
use std::future::poll_fn;
use std::hash::{BuildHasher, RandomState};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;

pub(crate) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

const MAX_REQUEST_ID_LEN: usize = 128;

std::thread_local! {
    static CURRENT: Cell<Option<Arc<Exchange>>> = const { Cell::new(None) };
}

pub(crate) struct Exchange {
    pub(crate) id: HeaderValue,
    #[cfg(any(feature = "actix", feature = "axum"))]
    pub(super) hook: Option<Box<(super::hook::Hook, http::request::Parts)>>,
    #[cfg(feature = "tracing")]
    log: Option<RequestLog>,
}

impl Exchange {
    pub(crate) fn new(incoming_id: Option<&[u8]>) -> Self {
        let reused =
            incoming_id.filter(|id| is_sane(id)).and_then(|id| HeaderValue::from_bytes(id).ok());
        Self {
            id: reused.unwrap_or_else(fresh_id),
            #[cfg(any(feature = "actix", feature = "axum"))]
            hook: None,
            #[cfg(feature = "tracing")]
            log: None,
        }
    }

    /// Gives the request its name in the log, and its span if the layer wants one.
    #[cfg(feature = "tracing")]
    pub(crate) fn logged(self, logging: &Logging, endpoint: Endpoint) -> Self {
        Self { log: Some(logging.begin(self.id.to_str().ok(), endpoint)), ..self }
    }

    /// That of the request that is being polled, if a layer is polling one.
    pub(crate) fn current() -> Option<Arc<Self>> {
        let peek = |current: &Cell<Option<Arc<Self>>>| {
            let exchange = current.take();
            current.set(exchange.clone());
            exchange
        };
        CURRENT.try_with(peek).ok()?
    }

    /// Runs a piece of the request's work as the current exchange and in its span, and catches a panic.
    pub(crate) fn run<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> Result<T, Error> {
        #[cfg(feature = "tracing")]
        let _entered = self.log.as_ref().map(|log| log.span.enter());
        let outer = CURRENT.try_with(|current| current.replace(Some(self.clone())));
        let outcome = catch_panic(work);
        let _ = CURRENT.try_with(|current| current.set(outer.ok().flatten()));
        outcome
    }

    /// Calls the inner service. Its future is boxed, as each `async` block that passes one on would
    /// otherwise hold a copy.
    pub(crate) fn start<F>(
        self: &Arc<Self>,
        call: impl FnOnce() -> F,
    ) -> Result<Pin<Box<F>>, Error> {
        self.run(|| Box::pin(call()))
    }

    /// Awaits the future that [`Self::start`] gave, with each poll under [`Self::run`].
    pub(crate) async fn drive<T>(
        self: &Arc<Self>,
        future: Result<impl Future<Output = T>, Error>,
    ) -> Result<T, Error> {
        let mut future = pin!(future?);
        poll_fn(|context| match self.run(|| future.as_mut().poll(context)) {
            Ok(poll) => poll.map(Ok),
            Err(panic) => Poll::Ready(Err(panic)),
        })
        .await
    }

    /// Logs `error`, and gives its problem. Both have the request's id.
    pub(crate) fn log_and_disclose(&self, error: &Error) -> Problem {
        let (problem, id) = (Problem::from(error), self.id.to_str().ok());
        #[cfg(feature = "tracing")]
        if let Some(log) = &self.log {
            // Under `run` the span is entered already, and the handler may be in one of its own.
            let is_running = Self::current().is_some_and(|current| std::ptr::eq(&*current, self));
            let _entered = (!is_running).then(|| log.span.enter());
            log.failure(error, &problem, id);
        }
        match id {
            Some(id) => problem.with("request_id", std::string::String::from(id)),
            None => problem,
        }
    }
}

/// Marks an error that comes when the status has been sent already.
pub(crate) fn while_streaming(error: Error) -> Error {
    error.context_at("streaming the body of the response".into(), crate::Backtrace::unknown())
}

/// An id from outside goes into logs and headers, so it must be short and plain.
fn is_sane(id: &[u8]) -> bool {
    (1..=MAX_REQUEST_ID_LEN).contains(&id.len())
        && id.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:=+/".contains(byte))
}

fn fresh_id() -> HeaderValue {
    // Each `RandomState` has new keys, seeded by the operating system.
    let random = RandomState::new();
    let halves = [random.hash_one(0_u8), random.hash_one(1_u8)];
    let digit = |at: usize| b"0123456789abcdef"[(halves[at / 16] >> (at % 16 * 4)) as usize % 16];
    HeaderValue::from_bytes(&std::array::from_fn::<u8, 32, _>(digit))
        .unwrap_or(HeaderValue::from_static("unknown"))
}
