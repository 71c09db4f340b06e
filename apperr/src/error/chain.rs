//! The links of a chain as users see them: with `Error`s opened, and with secrets taken out.

use super::Error;
use super::carrier::{Carrier, Redact};
use super::cause::Cause;
use super::shared::SharedError;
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
    /// What the latest link with secrets of its own calls for, besides the masking that all text gets.
    redact: Option<Redact>,
    doubtful: Doubtful,
}

impl Masker {
    pub(crate) fn new(doubtful: Doubtful) -> Self {
        Self { doubtful, ..Self::default() }
    }

    /// At most about `limit` bytes of the link's message, as reports and logs may show it.
    pub(crate) fn message(&mut self, link: &Link<'_, 'static>, limit: usize) -> String {
        self.text_of(link, text::at_most(&raised(link), limit))
    }

    /// Masks `text` as if it were the link's message.
    pub(crate) fn text_of(&mut self, link: &Link<'_, 'static>, text: String) -> String {
        self.note(link, Some(&text));
        let text = mask::masked_with(text.into(), self.doubtful);
        match self.redact {
            Some(redact) => redact(&text),
            None => text.into_owned(),
        }
    }

    /// Takes note of a link whose message is left out.
    pub(crate) fn skip(&mut self, link: &Link<'_, 'static>) {
        self.note(link, None);
    }

    fn note(&mut self, link: &Link<'_, 'static>, message: Option<&str>) {
        let by_rule = Carrier::all_in(link).filter_map(|carrier| carrier.redact).last();
        let by_type =
            if message.is_some_and(mask::is_plain) { None } else { by_type(link, message) };
        self.redact = by_type.or(by_rule).or(self.redact);
    }
}

/// The mask for a link whose type is known by a feature. Asking for a type is slow, so a `message` that
/// has nothing to mask spares that.
#[cfg_attr(
    not(any(feature = "actix", feature = "axum", feature = "reqwest")),
    expect(unused_variables)
)]
fn by_type(link: &Link<'_, 'static>, message: Option<&str>) -> Option<Redact> {
    #[cfg(any(feature = "actix", feature = "axum"))]
    {
        use mask::rejections::{has_quotes, is_one, quotes_one, without_values};
        if message.is_none_or(has_quotes)
            && (message.is_some_and(quotes_one) || holds(link, is_one))
        {
            return Some(without_values);
        }
    }
    #[cfg(feature = "reqwest")]
    if message.is_none_or(|message| message.contains("://"))
        && holds(link, |error| crate::named::cast::held::<reqwest::Error>(error).is_some())
    {
        return Some(mask::crates::without_url_details);
    }
    None
}

/// Whether the link, or an error behind its transparent layers, `is_wanted`.
#[cfg(any(feature = "actix", feature = "axum", feature = "reqwest"))]
fn holds(link: &Link<'_, 'static>, is_wanted: fn(&(dyn StdError + 'static)) -> bool) -> bool {
    use crate::named::cast::opened;
    use crate::named::walk_layers::{Flow, visit_in_sight};

    let has_it = |error| is_wanted(error) || opened(error).any(is_wanted);
    let mut is_found = has_it(link.error);
    visit_in_sight(link.found, &mut |_, layer| {
        is_found |= layer.inner.is_some_and(|inner| has_it(inner.error));
        Flow::go_in_if(!is_found)
    });
    is_found
}

impl Error {
    /// Puts `replaced` at the end of the chain.
    pub(crate) fn set_cause(&mut self, replaced: Self) {
        let (mut masker, sources) = (Masker::default(), Links::of(&self.carrier).skip(1));
        let messages: Vec<String> =
            sources.take(MAX_COPIED).map(|link| masker.message(&link, text::MAX_LEN)).collect();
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
