//! The rules for reqwest, the HTTP client.

use super::refined::Refined;
use crate::error::chain;
use crate::foreign::hyper;
use crate::named::walk_links::Links;
use crate::{Error, HttpError, NetworkError, TimeoutError, text};
use std::error::Error as StdError;
use std::{format, io};

/// The rule for `reqwest::Error`. Reports and logs show its URL without credentials or query.
///
/// | Error | Class | Retryable |
/// |---|---|---|
/// | A timeout | [`TimeoutError`] | yes |
/// | From `error_for_status` | [`HttpError`] | by that status |
/// | A body that is corrupt or not the JSON expected, or too many redirects | [`HttpError`], with an `upstream_status` of 0 | no |
/// | A request that could not be built | [`InternalError`](crate::InternalError) | no |
/// | A rejected certificate | [`NetworkError`] | no |
/// | Any other | [`NetworkError`] | yes |
///
/// ```
/// # #[cfg(feature = "reqwest")] {
/// use apperr::{prelude::*, rules};
///
/// let request = reqwest::Client::new().get("no URL").build().classify(rules::reqwest!());
/// assert_eq!(request.unwrap_err().to_string(), "the request could not be built");
/// # }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __reqwest_rule {
    () => {
        $crate::rules::reqwest!(::reqwest)
    };
    ($reqwest:path) => {{
        use $reqwest as __reqwest;

        fn __rule(error: &__reqwest::Error) -> $crate::__private::Option<$crate::Error> {
            let failure = $crate::__private::rules::ReqwestFailure {
                error,
                host: error.url().and_then(|url| url.host_str()),
                status: error.status().map(|status| status.as_u16()),
                is_builder: error.is_builder(),
                is_decode: error.is_decode(),
                is_redirect: error.is_redirect(),
                is_timeout: error.is_timeout(),
            };
            $crate::__private::Some(failure.to_error())
        }
        __rule
    }};
}

/// The rule for `reqwest_middleware::Error`: that of [`reqwest!`](crate::rules::reqwest), for the
/// reqwest error inside it, with or without reqwest-retry. It has no answer for a middleware's own error.
///
/// That type is a transparent wrapper, so it hides reqwest's error from a registered `reqwest!`.
///
/// In an enum, write `#[named(from(reqwest_middleware::Error = rules::reqwest_middleware!()))]`.
#[doc(hidden)]
#[macro_export]
macro_rules! __reqwest_middleware_rule {
    () => {
        $crate::rules::reqwest_middleware!(::reqwest_middleware)
    };
    ($middleware:path) => {{
        use $middleware as __middleware;

        fn __rule(error: &__middleware::Error) -> $crate::__private::Option<$crate::Error> {
            let of_reqwest = $crate::rules::reqwest!(__middleware::reqwest);
            match error {
                __middleware::Error::Reqwest(inner) => of_reqwest(inner),
                // A middleware that retries gives up with the last failure inside its own error.
                __middleware::Error::Middleware(own) => $crate::__private::rules::reqwest_inside(
                    &**own,
                    &|link| {
                        let of_middleware = link.downcast_ref().and_then(__rule);
                        of_middleware.or_else(|| link.downcast_ref().and_then(of_reqwest))
                    },
                    |url| {
                        let url = __middleware::reqwest::Url::parse(url).ok()?;
                        url.host_str().map(::core::convert::From::from)
                    },
                ),
            }
        }
        __rule
    }};
}

/// What a `reqwest::Error` says.
#[derive(Debug)]
#[doc(hidden)]
pub struct ReqwestFailure<'a> {
    pub error: &'a (dyn StdError + 'static),
    pub host: Option<&'a str>,
    pub status: Option<u16>,
    pub is_builder: bool,
    pub is_decode: bool,
    pub is_redirect: bool,
    pub is_timeout: bool,
}

#[doc(hidden)]
impl ReqwestFailure<'_> {
    #[must_use]
    pub fn to_error(&self) -> Error {
        let service = self.host.unwrap_or("the upstream service");
        if self.is_timeout {
            TimeoutError::new().with_message(format!("{service} did not answer in time")).into()
        } else if let Some(status) = self.status {
            HttpError::new(service, status).into()
        } else if self.is_redirect || (self.is_decode && !self.broke_off()) {
            let message = format!("{service} gave an answer of no use");
            HttpError::new(service, 0).with_message(message).into()
        } else if self.is_builder {
            Error::msg("the request could not be built")
        } else if self.is_about_a_certificate() {
            Refined::<NetworkError>::not_retryable(NetworkError::new(service)).into()
        } else {
            NetworkError::new(service).into()
        }
    }

    /// Whether the connection failed in mid-body. reqwest calls that a failure to decode, as it does
    /// bad JSON or gzip, and only the text of hyper's error tells them apart.
    fn broke_off(&self) -> bool {
        let is_malformed = |cause: &io::Error| {
            matches!(cause.kind(), io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput)
        };
        self.causes().any(|cause| text::of(&cause).starts_with(hyper::BROKEN_BODY))
            && !self.causes().filter_map(|cause| cause.downcast_ref()).any(is_malformed)
    }

    /// Each TLS library has its own error type, but all of them use this word.
    fn is_about_a_certificate(&self) -> bool {
        self.causes().any(|cause| text::of(&cause).to_ascii_lowercase().contains("certificate"))
    }

    /// Leaves out the error itself, whose text has the URL and so could have any word.
    fn causes(&self) -> impl Iterator<Item = &(dyn StdError + 'static)> {
        Links::of(self.error).skip(1).map(|link| chain::raised(&link))
    }
}
