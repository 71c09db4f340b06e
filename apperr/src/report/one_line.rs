//! `{:#}`: `outer context: inner context: message: cause`.
//!
//! Programs log this on hot paths, so it is written as the chain is walked, without an account.

use super::render::{LOOPED, WRAPPED, cut};
use crate::account::gather::{self, Limits};
use crate::account::quotes;
use crate::error::carrier::Carrier;
use crate::error::chain::{Chain, Link};
use crate::escape::escape;
use crate::text;
use std::fmt;
use std::string::String;

pub(super) fn write(error: &Carrier, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut chain = Chain::new(error);
    let Some(head) = chain.next() else { return Ok(()) };
    let links = gather::causes(head, &mut chain);
    let mut line = Line { out, limits: Limits::READABLE, above: None, is_empty: true };
    let (causes, skipped) = line.limits.cut(&links);
    let omitted = gather::omitted(head);

    line.link(head)?;
    let mut causes = causes.peekable();
    while let Some(&cause) = causes.next() {
        if let Some(note) = cut(omitted.causes.saturating_add(skipped), "causes")
            .filter(|_| causes.peek().is_none())
        {
            line.piece(&note)?;
        }
        line.link(cause)?;
    }
    if chain.is_cut || omitted.looped { line.piece(LOOPED) } else { Ok(()) }
}

struct Line<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    limits: Limits,
    /// The message of the link above.
    above: Option<String>,
    is_empty: bool,
}

impl Line<'_, '_> {
    fn link(&mut self, link: Link<'_>) -> fmt::Result {
        let mut omitted = gather::omitted(link);
        let contexts = self.limits.contexts(link, &mut omitted);
        let mut note = cut(omitted.contexts, "contexts");
        for context in contexts {
            self.piece(&text::clip(&context.text, self.limits.text))?;
            note.take().map_or(Ok(()), |note| self.piece(&note))?;
        }
        if omitted.wrappers {
            self.piece(WRAPPED)?;
        }
        let message = link.message(self.limits.text);
        if !self.above.as_ref().is_some_and(|above| quotes(above, &message)) {
            self.piece(&message)?;
        }
        self.above = Some(message);
        Ok(())
    }

    fn piece(&mut self, text: &str) -> fmt::Result {
        if !std::mem::take(&mut self.is_empty) {
            self.out.write_str(": ")?;
        }
        self.out.write_str(&escape(text))
    }
}
