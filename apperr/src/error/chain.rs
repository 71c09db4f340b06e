//! The links of a chain as users see them: with `Error`s opened, and with secrets taken out.

use super::Error;
use super::carrier::Carrier;
use super::cause::Cause;
use super::shared::SharedError;
use crate::foreign::Authors;
use crate::mask::Doubtful;
use crate::named::discovery::Link;
use crate::named::stacks::Stacks;
use crate::named::walk_links::Links;
use crate::{mask, text};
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

/// Masks the messages of one chain. It must be shown the links in order, from the outside in, because a
/// link that holds a secret has often copied it from its causes.
#[derive(Default)]
pub(crate) struct Masker {
    doubtful: Doubtful,
    authors: Authors,
}

impl Masker {
    pub(crate) fn new(doubtful: Doubtful) -> Self {
        Self { doubtful, authors: Authors::default() }
    }

    /// At most about `limit` bytes of the link's message, as reports and logs may show it.
    pub(crate) fn message(&mut self, link: &Link<'_, 'static>, limit: usize) -> String {
        self.text_of(link, text::at_most(&raised(link), limit))
    }

    /// Masks `text` as if it were the link's message.
    pub(crate) fn text_of(&mut self, link: &Link<'_, 'static>, text: String) -> String {
        self.authors.note_type(link, Some(&text));
        mask::masked_with(text.into(), self.doubtful, &mut self.authors).into_owned()
    }

    /// Takes note of a link whose message is left out.
    pub(crate) fn skip(&mut self, link: &Link<'_, 'static>) {
        self.authors.note_type(link, None);
    }
}

impl Error {
    /// Puts `replaced` at the end of the chain.
    pub(crate) fn set_cause(&mut self, replaced: Self) {
        let (mut masker, sources) = (Masker::default(), Links::of(&self.carrier).skip(1));
        let messages: Vec<String> =
            sources.take(MAX_COPIED).map(|link| masker.message(&link, text::MAX_LEN)).collect();
        let own = Stacks::of(&self.carrier, messages.len());

        let (carrier, replaced) = (&mut self.carrier, replaced.carrier);
        carrier.set_stack(replaced.backtrace().stack().cloned().or(own.innermost));
        if own.has_std || replaced.description().details.has_std_stack {
            carrier.description_mut().note_a_std_stack();
        }
        let copy = |next, message| Cause::Copied { message, next: Box::new(next) };
        carrier.set_cause(messages.into_iter().rfold(Cause::Replaced(replaced), copy));
    }

    /// As [`Self::set_cause`], if there is one.
    #[cfg(feature = "serde")]
    pub(crate) fn with_any_cause(mut self, cause: Option<Self>) -> Self {
        if let Some(cause) = cause {
            self.set_cause(cause);
        }
        self
    }
}
