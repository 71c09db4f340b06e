//! Follows `source()` to the first named error, and to an end even if the chain has none.

use super::MAX_LINKS;
use super::discovery::{Seen, look};
use super::parts::{Inner, Instance};
use crate::text;
use std::error::Error;
use std::{format, ptr};

/// What lay between an error and the next named one inside it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    /// Nothing but wrappers that forward `source()`: they are one link of the chain.
    #[default]
    None,
    /// anyhow's context.
    Context,
    /// A foreign error with a message of its own.
    Foreign,
}

pub(crate) struct Found<'a, 'v> {
    pub(crate) link: &'a (dyn Error + 'v),
    /// The value, unless a wrapper hides it.
    pub(crate) named: Option<&'a (dyn Instance + 'v)>,
    /// Whether `link` is a wrapper that we don't know.
    pub(crate) is_wrapped: bool,
    pub(crate) gap: Gap,
}

/// The first link of `inner` that is named.
#[inline]
pub(crate) fn first_named<'a, 'v>(inner: &Inner<'a, 'v>) -> Option<Found<'a, 'v>> {
    first_unclaimed(inner, |_| false)
}

/// As [`first_named`]. `claims` sees each foreign link on the way, and ends the search if it returns true.
pub(crate) fn first_unclaimed<'a, 'v>(
    inner: &Inner<'a, 'v>,
    mut claims: impl FnMut(&'a (dyn Error + 'v)) -> bool,
) -> Option<Found<'a, 'v>> {
    let (mut link, mut gap, mut guard) = (inner.error, Gap::None, LoopGuard::default());
    loop {
        let source = match look(link) {
            Seen::Named(named) => {
                return Some(Found { link, named: Some(named), is_wrapped: false, gap });
            }
            Seen::Wrapped(named) => return Some(Found { link, named, is_wrapped: true, gap }),
            Seen::Foreign(_) if claims(link) => return None,
            Seen::Foreign(source) => source.filter(|&source| guard.admits(source))?,
        };
        gap = gap_of(link, inner.is_anyhow && gap != Gap::Foreign);
        link = source;
    }
}

/// The gap that a foreign `link` makes above its source.
#[inline]
pub(crate) fn gap_of(link: &dyn Error, is_anyhow: bool) -> Gap {
    if is_anyhow && is_anyhows_context(link) { Gap::Context } else { Gap::Foreign }
}

/// anyhow keeps the type of its context private, and gives no way to ask for it. It can be told by
/// how its `Debug` begins, which is cut short there. A link that begins otherwise is foreign.
fn is_anyhows_context(link: &dyn Error) -> bool {
    let begins =
        |start: &str| text::at_most(&format_args!("{link:?}"), start.len()).starts_with(start);
    begins("Error { context:")
        && begins(&format!("Error {{ context: \"{}\", source:", text::of(&link).escape_debug()))
}

/// Notices a chain that loops, without allocating.
///
/// This is Brent's algorithm: remember a link each time the count doubles, and watch for it. Some
/// links of a loop can go by more than once before that happens.
#[derive(Clone, Debug, Default)]
pub(crate) struct LoopGuard<'a> {
    remembered: Option<&'a (dyn Error + 'static)>,
    count: usize,
}

impl<'a> LoopGuard<'a> {
    /// False once the chain has come round again, or is too long to be real.
    pub(crate) fn admits(&mut self, link: &'a (dyn Error + 'static)) -> bool {
        // An error and its first field share an address, so the vtable has to be compared too.
        // Equal in both means the same `source()` on the same value, which is a loop.
        if self.count >= MAX_LINKS || self.remembered.is_some_and(|seen| ptr::eq(seen, link)) {
            return false;
        }
        self.count += 1;
        if self.count.is_power_of_two() {
            self.remembered = Some(link);
        }
        true
    }

    /// Starts on another chain, in which earlier links may fairly appear again.
    pub(crate) fn forget(&mut self) {
        self.remembered = None;
    }
}
