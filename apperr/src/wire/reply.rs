//! Turns another party's answer into an error.

use super::problem::Problem;
use super::remote::Origin;
use crate::account::received::Received;
use crate::backtrace::Backtrace;
use crate::builtin::status;
use crate::builtin::{
    ConflictError, HttpError, NotAuthenticatedError, NotAuthorizedError, NotFoundError,
    NotImplementedError, RateLimitError, TimeoutError, UnavailableError, ValidationError,
};
use crate::class::Class;
use crate::class::settings::Settings;
use crate::error::Error;
use crate::named::description::{BAD_GATEWAY, Description, Remote};
use crate::text;
use std::boxed::Box;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

/// What a service is called where its name is not known.
pub(crate) const UPSTREAM: &str = "the upstream service";

/// Far more than any class of ours has, and little enough to log.
const MAX_IDS: usize = 64;
const MAX_ID_LEN: usize = 512;

/// A longer wait could overflow the `Instant` that a retry loop adds it to.
const MAX_WAIT: Duration = Duration::from_secs(u32::MAX as u64);

impl Problem {
    /// The error that this problem describes, as if a service had just answered with it. Use this
    /// where a problem arrives by other means than an HTTP response.
    ///
    /// ```
    /// let problem: apperr::Problem = serde_json::from_str(r#"{ "status": 404 }"#).unwrap();
    /// assert!(problem.into_error().is::<apperr::NotFoundError>());
    /// ```
    #[must_use]
    #[track_caller]
    #[inline(always)]
    pub fn into_error(self) -> Error {
        let status = self.status();
        Error::from(reply(UPSTREAM, self, status, None))
    }
}

/// The error for a reply with `upstream_status`. `unread` says why its body gave no problem.
#[track_caller]
pub(crate) fn reply(
    service: &str,
    mut problem: Problem,
    upstream_status: u16,
    unread: Option<String>,
) -> Received {
    let status = if status::is_error(upstream_status) { upstream_status } else { BAD_GATEWAY };
    // The stack is taken when the whole reply is raised, if its own status calls for one.
    let mut http = HttpError::build(&service, upstream_status, Backtrace::here());
    if let Some(why) = unread {
        http = http.with_cause(why);
    }
    let retry_after = problem.envelope().retry_after.map(|wait| wait.min(MAX_WAIT));
    problem.envelope_mut().retry_after = retry_after;
    let retryable = problem.member("retryable").unwrap_or(status::is_retryable(upstream_status));

    let message = match (problem.detail(), problem.title()) {
        (Some(detail), _) => text::of(&detail),
        (None, Some(title)) if title != status::reason(status) => text::of(&title),
        _ => text::of(&http),
    };
    let fields = problem.member("fields").unwrap_or_default();
    let field_errors = problem.member("errors").unwrap_or_default();
    let description = Description {
        class: Class::of::<HttpError>(),
        settings: Settings { status, retryable, ..Settings::ROOT },
        retry_after,
        is_upstream: true,
        ..Description::remote(identify(problem.with_status(status), retryable))
    };
    Received { fields, field_errors, http: Some(http), ..Received::new(description, message) }
}

/// Takes the class from the problem's lineage, or else from its status.
fn identify(problem: Problem, retryable: bool) -> Remote {
    let short = |text: &str| text::at_most(&text, MAX_ID_LEN);
    let mut lineage: Vec<String> = problem.lineage().take(MAX_IDS).map(short).collect();
    let class = class_for(problem.status()).unwrap_or(Class::of::<HttpError>());
    let (name, code) = match lineage.first() {
        Some(id) => {
            let name = problem.name().or(id.rsplit('.').next());
            (name.unwrap_or(class.name()), problem.code().unwrap_or(class.code()))
        }
        None => (class.name(), class.code()),
    };
    let (name, code) = (short(name), short(code));
    if lineage.is_empty() {
        lineage.extend(class.lineage().map(|class| class.id().into()));
    }
    let origin = Box::new(Origin { status: problem.status(), problem, retryable, is_reply: true });
    Remote { name, code, help: None, lineage, origin }
}

/// The built-in class that means the same as `status`, if there is one.
pub(crate) fn class_for(status: u16) -> Option<&'static Class> {
    Some(match status {
        400 | 422 => Class::of::<ValidationError>(),
        401 => Class::of::<NotAuthenticatedError>(),
        403 => Class::of::<NotAuthorizedError>(),
        404 | 410 => Class::of::<NotFoundError>(),
        408 | 504 => Class::of::<TimeoutError>(),
        409 => Class::of::<ConflictError>(),
        429 => Class::of::<RateLimitError>(),
        501 => Class::of::<NotImplementedError>(),
        503 => Class::of::<UnavailableError>(),
        _ => return None,
    })
}
