//! `{:#}`: `outer context: inner context: message: cause`.
//!
//! Programs log this on hot paths, so it is put together as the chain is walked, without an account.

use super::render::{LOOPED, WRAPPED, cut};
use crate::account::gather::{self, Limits};
use crate::account::quotes;
use crate::error::carrier::Carrier;
use crate::error::chain::{Chain, Link};
use crate::escape::escape;
use crate::text;
use std::fmt;
use std::string::String;

const SEPARATOR: &str = ": ";

pub(super) fn write(error: &Carrier, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut chain = Chain::new(error);
    let Some(head) = chain.next() else { return Ok(()) };
    let links = gather::causes(head, &mut chain);
    let text = String::with_capacity(4 * text::USUAL_LEN);
    let mut line = Line { text, limits: Limits::READABLE, above: None };
    let (causes, skipped) = line.limits.cut(&links);
    let omitted = gather::omitted(head);

    let mut causes = causes.peekable();
    line.link(head, causes.peek().is_some());
    while let Some(&cause) = causes.next() {
        let has_causes = causes.peek().is_some();
        let note = cut(omitted.causes.saturating_add(skipped), "causes").filter(|_| !has_causes);
        note.iter().for_each(|note| line.piece(note));
        line.link(cause, has_causes);
    }
    if chain.is_cut || omitted.looped {
        line.piece(LOOPED);
    }
    out.write_str(&escape(line.text.strip_prefix(SEPARATOR).unwrap_or_default()))
}

struct Line {
    /// Each piece so far, after a separator.
    text: String,
    limits: Limits,
    /// The message of the link above.
    above: Option<String>,
}

impl Line {
    fn link(&mut self, link: Link<'_>, has_causes: bool) {
        let mut omitted = gather::omitted(link);
        let contexts = self.limits.contexts(link, &mut omitted);
        let mut note = cut(omitted.contexts, "contexts");
        for context in contexts {
            self.piece(&text::clip(&context.text, self.limits.text));
            note.take().iter().for_each(|note| self.piece(note));
        }
        if omitted.wrappers {
            self.piece(WRAPPED);
        }

        let start = self.text.len();
        self.piece("");
        link.append_message(&mut self.text, self.limits.text);
        let message = &self.text[start + SEPARATOR.len()..];
        let is_quoted = self.above.as_ref().is_some_and(|above| quotes(above, message));
        self.above = has_causes.then(|| message.into());
        if is_quoted {
            self.text.truncate(start);
        }
    }

    #[inline]
    fn piece(&mut self, text: &str) {
        self.text.push_str(SEPARATOR);
        self.text.push_str(text);
    }
}
