//! An error and its causes, whether they come from `source()` or from `or_raise`.

use super::carrier::{Carrier, Redact};
use super::shared::SharedError;
use crate::named::description::Description;
use crate::named::parts::Inner;
use crate::named::resolve;
use crate::named::search::LoopGuard;
use crate::text;
use std::borrow::Cow;
use std::error::Error as StdError;
use std::iter::successors;
use std::string::String;
use std::vec::Vec;

#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    /// The link as the chain holds it, which may be an `Error`.
    outer: &'a (dyn StdError + 'static),
    /// The value that was raised.
    pub(crate) error: &'a (dyn StdError + 'static),
    /// The outermost `Error` among the link's layers, and how many there are.
    carriers: (Option<&'a Carrier>, usize),
    /// What an error above this one asks of its causes.
    redact: Option<Redact>,
}

impl<'a> Link<'a> {
    /// At most `limit` bytes of the message, as reports and logs may show it.
    pub(crate) fn message(self, limit: usize) -> String {
        let mut message = String::with_capacity(text::USUAL_LEN);
        self.append_message(&mut message, limit);
        message
    }

    pub(crate) fn append_message(self, out: &mut String, limit: usize) {
        match self.redact {
            Some(redact) => out.push_str(&redact(&text::at_most(&self.error, limit))),
            None => text::append(out, &self.error, limit),
        }
    }

    /// The link, for a visitor to walk.
    pub(crate) fn inner(self) -> Inner<'a, 'static> {
        as_carrier(self.outer).map_or(Inner::new(self.outer, None), Carrier::as_inner)
    }

    /// That of an `Error` is lent, and any other link is resolved.
    pub(crate) fn description(self) -> Cow<'a, Description> {
        let resolved = || Cow::Owned(resolve::error(self.outer));
        as_carrier(self.outer).map_or_else(resolved, |it| Cow::Borrowed(&*it.0.description))
    }

    /// Each `Error` among the link's layers, from the outside in.
    pub(crate) fn carriers(self) -> impl Iterator<Item = &'a Carrier> + Clone {
        let (mut carrier, count) = self.carriers;
        (0..count).filter_map(move |index| {
            carrier = if index == 0 {
                carrier
            } else {
                Carrier::error_or_source_in(carrier?.payload()).ok()
            };
            carrier
        })
    }
}

pub(crate) struct Chain<'a> {
    next: Option<&'a (dyn StdError + 'static)>,
    /// Causes from `or_raise`, which come after the sources of the error that replaced them. The
    /// last is kept apart, so that most chains need no allocation.
    pending: (Vec<&'a Carrier>, Option<&'a Carrier>),
    guard: LoopGuard<'a>,
    redact: Option<Redact>,
    /// Whether a loop was broken.
    pub(crate) is_cut: bool,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(error: &'a (dyn StdError + 'static)) -> Self {
        Self {
            next: Some(error),
            pending: (Vec::new(), None),
            guard: LoopGuard::default(),
            redact: None,
            is_cut: false,
        }
    }

    #[inline]
    fn next_outer(&mut self) -> Option<&'a (dyn StdError + 'static)> {
        loop {
            let link = self.next.take().or_else(|| {
                self.guard.forget();
                Some(self.pending.1.take().or_else(|| self.pending.0.pop())?)
            })?;
            if self.guard.admits(link) {
                return Some(link);
            }
            self.is_cut = true;
        }
    }

    /// Looks through the layers of `outer`, and notes what comes after it.
    fn link(&mut self, outer: &'a (dyn StdError + 'static)) -> Link<'a> {
        let redact = self.redact;
        let mut inner = as_carrier(outer).map_or_else(|| Carrier::error_or_source_in(outer), Ok);
        let (mut carriers, mut guard) = ((inner.ok(), 0), LoopGuard::default());
        while let Some(carrier) = inner.ok().filter(|&carrier| guard.admits(carrier)) {
            if let Some(cause) = carrier.cause() {
                self.pending.0.extend(self.pending.1.replace(cause));
            }
            self.redact = carrier.0.added.redact.or(self.redact);
            carriers.1 += 1;
            inner = Carrier::error_or_source_in(carrier.payload());
        }
        self.next = inner.err().flatten();
        let payloads = successors(Some(outer), |&it| Some(as_carrier(it)?.payload()));
        Link {
            outer,
            error: payloads.take(carriers.1 + 1).last().unwrap_or(outer),
            carriers,
            redact,
        }
    }
}

impl<'a> Iterator for Chain<'a> {
    type Item = Link<'a>;

    #[inline]
    fn next(&mut self) -> Option<Link<'a>> {
        self.next_outer().map(|outer| self.link(outer))
    }
}

fn as_carrier<'a>(error: &'a (dyn StdError + 'static)) -> Option<&'a Carrier> {
    error.downcast_ref().or_else(|| error.downcast_ref::<SharedError>().map(|shared| &(**shared).0))
}
