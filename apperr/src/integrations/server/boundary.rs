//! Answers a failed HTTP request, as a layer's configuration asks.

use super::exchange::{Exchange, REQUEST_ID};
use super::hook::Hook;
use crate::catching::panic::catch_panic;
use crate::integrations::http::{head, to_response, with_body};
use crate::{Error, SharedError};
use http::header::WWW_AUTHENTICATE;
use http::request::Parts;
use http::{HeaderMap, Response};
use std::boxed::Box;
use std::error::Error as StdError;
use std::fmt;
use std::vec::Vec;

/// The configuration of one layer.
#[derive(Clone, Default)]
pub(crate) struct Boundary {
    pub(crate) hook: Option<Hook>,
    pub(crate) is_strict: bool,
    #[cfg(feature = "tracing")]
    pub(crate) logging: super::logging::Logging,
}

impl Boundary {
    /// Starts on a request. Its head is only copied if there is a hook to read it.
    pub(crate) fn begin(
        &self,
        incoming_id: Option<&[u8]>,
        head: impl FnOnce() -> Parts,
    ) -> Exchange {
        let hook = self.hook.clone().map(|hook| Box::new((hook, head())));
        let mut exchange = Exchange::new(incoming_id);
        exchange.hook = hook;
        exchange
    }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary")
            .field("has_hook", &self.hook.is_some())
            .field("is_strict", &self.is_strict)
            .finish_non_exhaustive()
    }
}

impl Exchange {
    /// Logs `error` and builds its response. `kept` are the headers of a response that it replaces.
    pub(crate) fn fail(&self, error: &Error, kept: &HeaderMap) -> Response<Vec<u8>> {
        let mut response = head(self.log_and_disclose(error));
        let headers = response.headers_mut();
        headers.insert(REQUEST_ID, self.id.clone());
        for name in kept.keys() {
            if name == WWW_AUTHENTICATE {
                headers.remove(name);
            }
            if !headers.contains_key(name) {
                kept.get_all(name)
                    .iter()
                    .for_each(|value| _ = headers.try_append(name, value.clone()));
            }
        }
        // If the hook panics, the panic hook has said so, and the standard response still stands.
        let hooked = self.hook.as_deref().and_then(|(hook, request)| {
            catch_panic(|| hook(request, error, response.clone())).ok()?
        });
        hooked.unwrap_or_else(|| with_body(response))
    }
}

/// As [`Exchange::fail`], for the request that is being polled, if a layer is polling one.
pub(crate) fn fail(error: &Error) -> Response<Vec<u8>> {
    Exchange::current().map_or_else(|| to_response(error), |it| it.fail(error, &HeaderMap::new()))
}

/// Ends a body whose failure has been logged, so that an outer layer doesn't log it again.
#[derive(Debug)]
pub(crate) struct Logged(SharedError);

impl Logged {
    pub(crate) fn new(error: Error, exchange: &Exchange) -> Self {
        exchange.log_and_disclose(&error);
        Self(error.shared())
    }
}

impl fmt::Display for Logged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the body of the response failed")
    }
}

impl StdError for Logged {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&self.0)
    }
}
