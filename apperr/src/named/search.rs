//! Follows `source()` to the first named error, and to an end even if the chain has none.

use super::MAX_LINKS;
use super::discovery::{Seen, look};
use super::parts::{Inner, Instance};
use crate::text;
use std::any::TypeId;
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
pub(crate) fn first_named<'a, 'v>(inner: Inner<'a, 'v>) -> Option<Found<'a, 'v>> {
    with_first_named(inner, None, |_| false, |found| found)
}

/// Calls `then` with that link. `claims` sees each foreign link on the way there, and ends the
/// search if it returns true.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn with_first_named<'a, 'v, R>(
    inner: Inner<'a, 'v>,
    type_id: Option<TypeId>,
    mut claims: impl FnMut(&'a (dyn Error + 'v)) -> bool,
    then: impl FnOnce(Found<'a, 'v>) -> R,
) -> Option<R> {
    // The first link has its own copy of the code, as its type is often known when this is compiled.
    match step(inner.error, type_id, &mut claims) {
        Ok(found) => Some(then(found)),
        Err(source) => beyond(inner.error, inner.is_anyhow, source?, claims, then),
    }
}

/// The link if it is named, or else the next to try.
#[cfg_attr(not(debug_assertions), inline(always))]
fn step<'a, 'v>(
    link: &'a (dyn Error + 'v),
    type_id: Option<TypeId>,
    claims: &mut impl FnMut(&'a (dyn Error + 'v)) -> bool,
) -> Result<Found<'a, 'v>, Option<&'a (dyn Error + 'static)>> {
    let (named, is_wrapped) = match look(link, type_id) {
        Seen::Named(named) => (Some(named), false),
        Seen::Wrapped(named) => (named, true),
        Seen::Foreign(source) => return Err(if claims(link) { None } else { source }),
    };
    Ok(Found { link, named, is_wrapped, gap: Gap::None })
}

#[inline(never)]
fn beyond<'a, 'v: 'a, R>(
    outermost: &dyn Error,
    is_anyhow: bool,
    mut link: &'a (dyn Error + 'static),
    mut claims: impl FnMut(&'a (dyn Error + 'v)) -> bool,
    then: impl FnOnce(Found<'a, 'v>) -> R,
) -> Option<R> {
    let (mut gap, mut guard) = (gap_of(outermost, is_anyhow), LoopGuard::default());
    while guard.admits(link) {
        match step(link, None, &mut claims) {
            Ok(found) => return Some(then(Found { gap, ..found })),
            Err(source) => {
                gap = gap_of(link, gap == Gap::Context);
                link = source?;
            }
        }
    }
    None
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
