//! What a layer adds to the log: the name of the request, a span, and the choice of a level.

use crate::catching::panic::catch_panic;
use crate::integrations::tracing::{self as events, RequestFields};
use crate::text::escape::escape;
use crate::{Error, Problem, mask, text};
use std::string::String;
use std::sync::Arc;
use tracing::{Level, Span};

/// A client chooses the method and the path, and so how long they are.
const MAX_NAME_LEN: usize = 512;

type ChooseLevel = Arc<dyn Fn(&Error, u16) -> Option<Level> + Send + Sync>;

/// How a layer logs.
#[derive(Clone, Default)]
pub(crate) struct Logging {
    pub(crate) has_span: bool,
    pub(crate) choose_level: Option<ChooseLevel>,
}

/// What a request asked for.
#[derive(Default)]
pub(crate) struct Endpoint {
    method: Option<String>,
    route: Option<String>,
    path: Option<String>,
    rpc_method: Option<String>,
}

impl Endpoint {
    /// A path can hold ids and tokens, so it is only kept if there is no `route` to name in its place.
    #[cfg(any(feature = "actix", feature = "axum"))]
    pub(crate) fn http(method: &str, route: Option<String>, path: &str) -> Self {
        let path = route.is_none().then(|| fit_for_a_log(path));
        let method = Some(method.get(..MAX_NAME_LEN).unwrap_or(method).into());
        Self { method, route, path, ..Self::default() }
    }

    #[cfg(feature = "tonic")]
    pub(crate) fn grpc(path: &str) -> Self {
        Self { rpc_method: Some(fit_for_a_log(path.trim_start_matches('/'))), ..Self::default() }
    }
}

fn fit_for_a_log(path: &str) -> String {
    let path = mask::masked(path.into());
    escape(text::at_most(&path, MAX_NAME_LEN)).into_owned()
}

/// The log of one request.
pub(crate) struct RequestLog {
    endpoint: Endpoint,
    choose_level: Option<ChooseLevel>,
    pub(super) span: Span,
}

impl Logging {
    pub(crate) fn begin(&self, id: Option<&str>, endpoint: Endpoint) -> RequestLog {
        // At the highest level, so that a filter which keeps only errors still keeps their span.
        let span = self.has_span.then(|| {
            tracing::error_span!(
                target: "apperr",
                "request",
                request_id = id,
                "http.request.method" = endpoint.method.as_deref(),
                "http.route" = endpoint.route.as_deref(),
                "url.path" = endpoint.path.as_deref(),
                "rpc.method" = endpoint.rpc_method.as_deref(),
            )
        });
        let span = span.unwrap_or_else(Span::none);
        RequestLog { endpoint, choose_level: self.choose_level.clone(), span }
    }
}

impl RequestLog {
    /// Logs an error that `problem` has answered, unless the layer has chosen silence.
    pub(super) fn failure(&self, error: &Error, problem: &Problem, id: Option<&str>) {
        let choose = self.choose_level.as_ref();
        let level = match choose.map(|choose| catch_panic(|| choose(error, problem.status()))) {
            Some(Ok(None)) => return,
            Some(Ok(level)) => level,
            // The panic hook has reported a panic, and the event must not be lost to it.
            Some(Err(_)) | None => None,
        };
        let Endpoint { method, route, path, rpc_method } = &self.endpoint;
        let request = RequestFields {
            id,
            method: method.as_deref(),
            route: route.as_deref(),
            path: path.as_deref(),
            rpc_method: rpc_method.as_deref(),
        };
        events::log_response(error, problem, level, &request);
    }
}

impl std::fmt::Debug for Logging {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Logging")
            .field("has_span", &self.has_span)
            .field("chooses_level", &self.choose_level.is_some())
            .finish()
    }
}
