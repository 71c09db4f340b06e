//! The program's own function for secrets that only it can recognise.

use crate::util::append_only::AppendOnly;
use std::borrow::Cow;
use std::boxed::Box;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::string::String;

/// It gives `None` for text that it leaves alone.
type Redactor = Box<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// The last one holds.
static REDACTORS: AppendOnly<Redactor> = AppendOnly::new();

const WITHHELD: &str = "… (withheld: the redactor failed)";

std::thread_local! {
    static IS_RUNNING: Cell<bool> = const { Cell::new(false) };
}

/// Sets a function that takes your own secrets out of reports, `{:#}`, log events, records and Sentry
/// events. Call it at start-up. There is one for the process, so this replaces any other.
///
/// It gets each message, context and text field, before apperr masks the secrets that it knows. It may get
/// a text twice. If it panics, or prints a report itself, that text is withheld.
///
/// ```
/// let token = String::from("42:AAF9");
/// apperr::set_redactor(move |text| match text.contains(&token) {
///     true => text.replace(&token, "***").into(),
///     false => text.into(),
/// });
///
/// let error = apperr::err!("POST /bot42:AAF9/send failed");
/// assert_eq!(format!("{error:#}"), "POST /bot***/send failed");
/// assert_eq!(format!("{error}"), "POST /bot42:AAF9/send failed");
/// ```
pub fn set_redactor(redactor: impl Fn(&str) -> Cow<'_, str> + Send + Sync + 'static) {
    let guarded = move |text: &str| {
        // A panic hook that prints a report comes back here, and a second panic would abort.
        if IS_RUNNING.replace(true) {
            return Some(WITHHELD.into());
        }
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| redactor(text)));
        IS_RUNNING.set(false);
        let redacted = outcome.unwrap_or(WITHHELD.into());
        (redacted != text).then(|| redacted.into_owned())
    };
    REDACTORS.push(Box::new(guarded), |_, _| false);
}

pub(super) fn apply(text: Cow<'_, str>) -> Cow<'_, str> {
    REDACTORS.iter().last().and_then(|redactor| redactor(&text)).map_or(text, Cow::Owned)
}
