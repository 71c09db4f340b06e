//! A reqwest error behind a transparent wrapper, which shows only its message and its sources.
//!
//! reqwest-retry puts a failure that it didn't retry in such a wrapper. A macro can't name that type, as
//! a program need not depend on the crate.

use super::client::ReqwestFailure;
use crate::error::chain;
use crate::foreign::reqwest::{self, Phase};
use crate::named::walk_links::Links;
use crate::{Error, text};
use std::error::Error as StdError;
use std::io;
use std::string::String;

type AnyError = dyn StdError + 'static;

/// The answer for the outermost reqwest error in the chain of `error`. Each link is tried by its type, and
/// then by its message.
#[must_use]
#[doc(hidden)]
pub fn reqwest_inside(
    error: &AnyError,
    by_type: &dyn Fn(&AnyError) -> Option<Error>,
    host_of: fn(&str) -> Option<String>,
) -> Option<Error> {
    let mut links = Links::of(error).map(|link| chain::raised(&link));
    links.find_map(|link| by_type(link).or_else(|| by_message(link, host_of)))
}

fn by_message(error: &AnyError, host_of: fn(&str) -> Option<String>) -> Option<Error> {
    let message = text::of(&error);
    let (phase, url) = reqwest::read(&message)?;
    let host = host_of(url);
    let failure = ReqwestFailure {
        error,
        host: host.as_deref(),
        status: if let Phase::Status(status) = phase { Some(status) } else { None },
        is_builder: phase == Phase::Building,
        is_decode: phase == Phase::Decoding,
        is_redirect: phase == Phase::Redirecting,
        is_timeout: Links::of(error).any(|link| is_a_timeout(link.error)),
    };
    Some(failure.to_error())
}

fn is_a_timeout(cause: &AnyError) -> bool {
    cause.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::TimedOut)
        || text::of(&cause) == reqwest::TIMED_OUT
}
