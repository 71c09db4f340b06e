//! A reqwest error behind a transparent wrapper, which shows only its message and its sources.
//!
//! reqwest-retry puts a failure that it didn't retry in such a wrapper. A macro can't name that type, as
//! a program need not depend on the crate.

use super::client::ReqwestFailure;
use crate::error::chain;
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
    let (opening, url) = message.split_once(" for url (").unwrap_or((&message, ""));
    let host = host_of(url.strip_suffix(')').unwrap_or(url));
    let mut failure = ReqwestFailure {
        error,
        host: host.as_deref(),
        status: None,
        is_builder: false,
        is_decode: false,
        is_redirect: false,
        is_timeout: false,
    };
    match opening {
        "error sending request"
        | "request or response body error"
        | "error upgrading connection" => {}
        "builder error" => failure.is_builder = true,
        "error decoding response body" => failure.is_decode = true,
        "error following redirect" => failure.is_redirect = true,
        _ => failure.status = Some(status_in(opening)?),
    }
    failure.is_timeout = Links::of(error).any(|link| is_a_timeout(link.error));
    Some(failure.answer())
}

/// Reads `HTTP status server error (503 Service Unavailable)`.
fn status_in(opening: &str) -> Option<u16> {
    let openings = ["HTTP status client error (", "HTTP status server error ("];
    openings.iter().find_map(|it| opening.strip_prefix(it))?.get(..3)?.parse().ok()
}

/// reqwest and hyper keep the types of their timeouts private.
fn is_a_timeout(cause: &AnyError) -> bool {
    cause.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == io::ErrorKind::TimedOut)
        || text::of(&cause) == "operation timed out"
}
