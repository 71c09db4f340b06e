//! What the axum layer and the actix middleware have in common, which is nearly everything.
//!
//! A handler's error becomes a response deep inside the framework, where the request is out of
//! reach. So while the layer polls a request, it keeps an [`Exchange`] in a thread-local. The error
//! is then logged once, in the handler's own span, with or without a layer, and no inner middleware
//! ever sees a body that is later replaced.

use super::hook::Hook;
use super::http::{head, with_body};
use crate::Error;
use crate::account::received::Received;
use crate::backtrace::Backtrace;
use crate::builtin::{ClientValidationError, InternalError, catch_panic};
use crate::class::Class;
use crate::named::description::{Description, Layer};
use crate::wire::identity::class_for;
use http::request::Parts;
use http::{HeaderValue, Response};
use std::cell::Cell;
use std::future::poll_fn;
use std::hash::{BuildHasher, RandomState};
use std::pin::pin;
use std::string::String;
use std::sync::Arc;
use std::task::Poll;
use std::vec::Vec;
use std::{fmt, format};

pub(super) const REQUEST_ID: &str = "x-request-id";

const MAX_REQUEST_ID_LEN: usize = 128;

std::thread_local! {
    static CURRENT: Cell<Option<Arc<Exchange>>> = const { Cell::new(None) };
}

/// The configuration of one layer.
#[derive(Clone, Default)]
pub(super) struct Boundary {
    pub(super) hook: Option<Hook>,
}

impl Boundary {
    /// Starts on a request. Its head is only copied if there is a hook to read it.
    pub(super) fn begin(
        &self,
        incoming_id: Option<&[u8]>,
        head: impl FnOnce() -> Parts,
    ) -> Arc<Exchange> {
        let reused =
            incoming_id.filter(|id| is_sane(id)).and_then(|id| HeaderValue::from_bytes(id).ok());
        let hook = self.hook.clone().map(|hook| (hook, head()));
        Arc::new(Exchange { id: reused.unwrap_or_else(fresh_id), hook })
    }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary").field("has_hook", &self.hook.is_some()).finish()
    }
}

/// An id from outside goes into logs and headers, so it must be short and plain.
fn is_sane(id: &[u8]) -> bool {
    (1..=MAX_REQUEST_ID_LEN).contains(&id.len())
        && id.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.:=+/".contains(byte))
}

fn fresh_id() -> HeaderValue {
    // Each `RandomState` has new keys, seeded by the operating system.
    let random = RandomState::new();
    let id = format!("{:016x}{:016x}", random.hash_one(0_u8), random.hash_one(1_u8));
    HeaderValue::try_from(id).unwrap_or(HeaderValue::from_static("unknown"))
}

/// One request on its way through a layer.
pub(super) struct Exchange {
    pub(super) id: HeaderValue,
    hook: Option<(Hook, Parts)>,
}

impl Exchange {
    /// Runs a piece of the request's work as the current exchange, and catches a panic.
    pub(super) fn run<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> Result<T, Error> {
        let outer = CURRENT.try_with(|current| current.replace(Some(self.clone())));
        let outcome = catch_panic(work);
        let _ = CURRENT.try_with(|current| current.set(outer.ok().flatten()));
        outcome
    }

    /// Awaits `future`, with each poll under [`Self::run`].
    pub(super) async fn drive<T>(
        self: &Arc<Self>,
        future: impl Future<Output = T>,
    ) -> Result<T, Error> {
        let mut future = pin!(future);
        poll_fn(|context| match self.run(|| future.as_mut().poll(context)) {
            Ok(poll) => poll.map(Ok),
            Err(panic) => Poll::Ready(Err(panic)),
        })
        .await
    }

    /// Logs `error` and builds its response.
    pub(super) fn fail(&self, error: &Error) -> Response<Vec<u8>> {
        let mut response = head(super::answer(error, self.id.to_str().ok()));
        response.headers_mut().insert(REQUEST_ID, self.id.clone());
        // If the hook panics, the panic hook has said so, and the standard response still stands.
        let hooked = self.hook.as_ref().and_then(|(hook, request)| {
            catch_panic(|| hook(request, error, response.clone())).ok()?
        });
        hooked.unwrap_or_else(|| with_body(response))
    }
}

/// As [`Exchange::fail`], for the request that is being polled, if a layer is polling one.
pub(super) fn fail(error: &Error) -> Response<Vec<u8>> {
    let current = CURRENT.try_with(|current| {
        let exchange = current.take();
        current.set(exchange.clone());
        exchange
    });
    current
        .ok()
        .flatten()
        .map_or_else(|| super::http::to_response(error), |exchange| exchange.fail(error))
}

impl Error {
    /// The error for a request that was turned away with `status`, by something that is not ours.
    pub(crate) fn rejection(status: u16, reason: String) -> Self {
        let class = match status {
            500.. => Class::of::<InternalError>(),
            _ => class_for(status).unwrap_or(Class::of::<ClientValidationError>()),
        };
        let mut description = Description::unclassed();
        description
            .wrap(&Layer { status: Some(status), ..Layer::new(class, &class.attributes) }, false);
        description.note(&Backtrace::unknown());
        Self::described(Received::new(description.clone(), reason), description)
    }
}

/// The error for a request that the framework turned away, with its plain text if it gave any.
pub(super) fn rejection(status: u16, text: Option<String>) -> Error {
    let reason = text.unwrap_or_else(|| match status {
        404 => "no route matches this path".into(),
        _ => "this path does not allow this method".into(),
    });
    Error::rejection(status, reason)
}
