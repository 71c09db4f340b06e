//! How much an account may hold.

use crate::foreign::Authors;
use crate::mask::{self, Doubtful};
use crate::text;
use std::borrow::Cow;
use std::fmt::Display;
use std::string::String;

/// What an account may still spend.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    /// Bytes of any one text.
    pub(crate) text: usize,
    /// Entries of any one list.
    pub(crate) list: usize,
    /// Entries of all lists together.
    pub(crate) entries: usize,
    /// Stacks to resolve. The error's own comes before those of its members.
    pub(crate) stacks: usize,
    /// Whether it may hold text that only looks like a password.
    pub(crate) doubtful: Doubtful,
}

impl Limits {
    /// As much as a person will read.
    pub(crate) const READABLE: Self =
        Self { text: 16 * 1024, list: 100, entries: 500, stacks: 4, doubtful: Doubtful::Masked };

    /// The entries to keep, and how many are left out. The last is always kept: it is the root cause.
    pub(super) fn cut<'a, T>(
        &mut self,
        list: &'a [T],
    ) -> (impl Iterator<Item = &'a T> + use<'a, T>, usize) {
        let kept = self.keep(list.len());
        (list[..kept.saturating_sub(1)].iter().chain(list.last()), list.len() - kept)
    }

    /// How many entries of a list to keep. They are taken from what is left.
    pub(super) fn keep(&mut self, len: usize) -> usize {
        let kept = len.min(self.list.min(self.entries).max(1));
        self.entries = self.entries.saturating_sub(kept);
        kept
    }

    /// Half as much, for an account that came out too large. It has no entries left in the end.
    #[cfg(feature = "serde")]
    pub(crate) fn halved(self) -> Self {
        let Self { text, list, entries, stacks, .. } = self;
        Self {
            text: (text / 2).max(256),
            list: list / 2,
            entries: entries / 2,
            stacks: stacks / 2,
            ..self
        }
    }

    /// The text of `value`, cut to fit and with its secrets masked.
    pub(super) fn text(&self, value: &dyn Display) -> String {
        self.masked(text::at_most(value, self.text).into()).into_owned()
    }

    /// As [`Self::text`], without copying a constant that fits.
    #[expect(clippy::ptr_arg, reason = "whether it is borrowed is the point")]
    pub(super) fn clip(&self, text: &Cow<'static, str>) -> Cow<'static, str> {
        if text.len() > self.text { self.text(text).into() } else { self.masked(text.clone()) }
    }

    fn masked(&self, text: Cow<'static, str>) -> Cow<'static, str> {
        mask::masked_with(text, self.doubtful, &mut Authors::default())
    }
}
