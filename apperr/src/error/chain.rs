//! The links of a chain as users see them: with `Error`s opened, and with secrets taken out.

use super::Error;
use super::carrier::{Carrier, Redact};
use super::cause::Cause;
use super::shared::SharedError;
use crate::named::discovery::Link;
use crate::named::stacks::Stacks;
use crate::named::walk_links::Links;
use crate::text;
use std::boxed::Box;
use std::error::Error as StdError;
use std::string::String;
use std::vec::Vec;

/// How many messages of an error's own sources are copied in above the error that it replaces.
const MAX_COPIED: usize = 32;

/// The value that was raised, if `link` is an `Error` or a `SharedError`, and otherwise the link itself.
pub(crate) fn raised<'a>(link: &Link<'a, 'static>) -> &'a (dyn StdError + 'static) {
    let (mut error, mut carriers) = (link.error, Carrier::all_in(link));
    while error.is::<Carrier>() || error.is::<SharedError>() {
        let Some(carrier) = carriers.next() else { break };
        error = carrier.payload();
    }
    error
}

/// Pairs each link with the function that an `Error` above it has set to take secrets out of its message.
pub(crate) fn with_redactors<'a>(
    links: impl Iterator<Item = Link<'a, 'static>>,
) -> impl Iterator<Item = (Link<'a, 'static>, Option<Redact>)> {
    let (mut redact, mut above) = (None, None);
    links.map(move |link| {
        let carriers = above.replace(link).into_iter().flat_map(|above| Carrier::all_in(&above));
        redact = carriers.filter_map(|carrier| carrier.redact).last().or(redact);
        (link, redact)
    })
}

/// At most `limit` bytes of the link's message, as reports and logs may show it.
pub(crate) fn message(link: &Link<'_, 'static>, redact: Option<Redact>, limit: usize) -> String {
    let message = text::at_most(&raised(link), limit);
    match redact {
        Some(redact) => redact(&message),
        None => message,
    }
}

impl Error {
    /// Puts `replaced` at the end of the chain.
    pub(crate) fn set_cause(&mut self, replaced: Self) {
        let sources = with_redactors(Links::of(&self.carrier)).skip(1).take(MAX_COPIED);
        let messages: Vec<String> =
            sources.map(|(link, redact)| message(&link, redact, text::MAX_LEN)).collect();
        let own = Stacks::of(&self.carrier, messages.len());

        let (carrier, replaced) = (&mut self.carrier, replaced.carrier);
        carrier.backtrace.set_stack(replaced.backtrace.stack().cloned().or(own.innermost));
        carrier.full_backtrace.take();
        if own.has_std || replaced.description.details.has_std_stack {
            carrier.description.details.to_mut().has_std_stack = true;
        }
        let copy = |next, message| Box::new(Cause::Copied { message, next });
        carrier.cause = Some(messages.into_iter().rfold(Box::new(Cause::Replaced(replaced)), copy));
    }
}
