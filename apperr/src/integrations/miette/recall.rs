//! Takes an `Error` back out of a `Report`.
//!
//! `with_source_code` puts a report inside a private type, which no downcast sees through. But that type
//! forwards `help()`, as `wrap_err` does. So we call it, and our diagnostic offers a share of its error in a
//! thread-local. Once the report is dropped, that share is the only one.

use super::read;
use super::write::Diagnosed;
use crate::error::Error;
use crate::integrations::reports;
use crate::named::walk_links::Links;
use crate::text;
use miette::Report;
use std::cell::Cell;
use std::error::Error as StdError;
use std::ptr;
use std::string::String;
use std::sync::{Arc, Weak};
use std::vec::Vec;

std::thread_local! {
    static OFFER: Cell<Option<Offer>> = const { Cell::new(None) };
}

struct Offer {
    error: Weak<Error>,
    /// Whether the source text that the report shows is the error's own.
    has_a_text: bool,
}

pub(super) fn offer(error: &Arc<Error>, has_a_text: bool) {
    let _ = OFFER.try_with(|it| it.set(Some(Offer { error: Arc::downgrade(error), has_a_text })));
}

/// The error that `report` was made of, with the contexts and the source text that it has gained since.
#[track_caller]
pub(super) fn ours(report: Report) -> Result<Error, Report> {
    let Some(offer) = ask(&report) else { return Err(report) };
    let Some(error) = offer.error.upgrade() else { return Err(report) };
    let Some(messages) = messages_above(report.as_ref(), &error) else { return Err(report) };
    let late_text = report.source_code().filter(|_| !offer.has_a_text).and_then(read::first_text);
    drop(report);

    let mut error = Diagnosed::reclaim(error);
    late_text.iter().for_each(|text| error.carrier.annotations_mut().source(text));
    Ok(reports::returned(error, messages))
}

fn ask(report: &Report) -> Option<Offer> {
    let ask = |offer: &Cell<Option<Offer>>| {
        offer.set(None);
        drop(report.help());
        offer.take()
    };
    OFFER.try_with(ask).ok()?
}

/// The messages that `wrap_err` has put above `error`, outermost first. `None` if a named error is above it,
/// as that one decides the class.
fn messages_above(report: &(dyn StdError + 'static), error: &Error) -> Option<Vec<String>> {
    let mut messages = Vec::new();
    for link in Links::of(report) {
        match link.found {
            Some(found) => return ptr::addr_eq(found.value?, &error.carrier).then_some(messages),
            None => messages.push(text::of(&link.error)),
        }
    }
    None
}
