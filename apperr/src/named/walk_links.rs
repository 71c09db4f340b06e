//! The walk over the links of a chain: an error, then each of its causes.
//!
//! A cause is a `source()`, or the error that `or_raise` replaced. An error can have both, and then its
//! sources come first. The walk ends even if the chain doesn't.

use super::discovery::{End, Link, probe};
use super::part::{Found, Inner, IsContext, PartValue, Skipped};
use crate::util::small_list::SmallList;
use std::error::Error as StdError;
use std::{iter, ptr};

/// Ends a chain that invents a new link each time. No real one comes near it.
const MAX_LINKS: usize = 1 << 20;

pub(crate) struct Links<'a, 'v> {
    first: Option<&'a (dyn StdError + 'v)>,
    /// Where the `source()` of the latest link ended.
    latest: End<'a>,
    /// Errors that `or_raise` replaced, which wait for the sources above them to run out.
    replaced: SmallList<&'a (dyn StdError + 'static), 1>,
    guard: LoopGuard<'a, 'v>,
    /// Whether a loop was broken.
    pub(crate) is_cut: bool,
}

impl<'a, 'v> Links<'a, 'v> {
    #[inline]
    pub(crate) fn of(error: &'a (dyn StdError + 'v)) -> Self {
        Self {
            first: Some(error),
            latest: End::Source(None),
            replaced: SmallList::new(),
            guard: LoopGuard::default(),
            is_cut: false,
        }
    }

    /// Leaves out the causes of the latest link.
    pub(crate) fn skip_its_causes(&mut self) {
        self.latest = End::Source(None);
    }

    /// The source of the latest link. Any error that it replaced is kept for later.
    fn source(&mut self) -> Option<&'a (dyn StdError + 'v)> {
        for end in ends(self.latest) {
            match end {
                End::Error(error) => {
                    if let Some(replaced) = error.__part().replaced {
                        self.replaced.push(replaced);
                    }
                }
                End::Source(source) => return source.map(|source| source as _),
            }
        }
        None
    }
}

impl<'a, 'v> Iterator for Links<'a, 'v> {
    type Item = Link<'a, 'v>;

    #[inline]
    fn next(&mut self) -> Option<Link<'a, 'v>> {
        loop {
            let next = self.first.take().or_else(|| self.source());
            self.skip_its_causes();
            let error = next.or_else(|| {
                // This is another chain, in which earlier links may fairly appear again.
                self.guard.remembered = None;
                self.replaced.pop()
            })?;
            if self.guard.admits(error) {
                let link = probe(error);
                self.latest = link.end;
                return Some(link);
            }
            self.is_cut = true;
        }
    }
}

impl<'a> Link<'a, '_> {
    /// Each `Error` among the link's parts, from the outside in.
    pub(crate) fn errors(&self) -> impl Iterator<Item = &'a (dyn PartValue + 'static)> + use<'a> {
        ends(self.end).map_while(|end| match end {
            End::Error(error) => Some(error),
            End::Source(_) => None,
        })
    }
}

/// A probe ends at the first `Error` that it meets. This goes on inside each, up to the link's source.
fn ends(first: End<'_>) -> impl Iterator<Item = End<'_>> {
    let (mut guard, mut latest) = (LoopGuard::default(), None);
    iter::from_fn(move || {
        latest = match latest {
            None => Some(first),
            Some(End::Source(_)) => return None,
            Some(End::Error(error)) => {
                let raised = error.__part().inner?.error;
                Some(guard.admits(raised).then(|| probe(raised).end)?)
            }
        };
        latest
    })
}

/// The first link of `inner` that is named.
pub(crate) fn first_named<'a, 'v>(inner: Inner<'a, 'v>) -> Option<Found<'a, 'v>> {
    first_named_unless(inner, |_| false)
}

/// As [`first_named`]. `stops` sees each foreign link on the way, and ends the search if it returns true.
#[inline]
pub(crate) fn first_named_unless<'a, 'v>(
    inner: Inner<'a, 'v>,
    mut stops: impl FnMut(&'a (dyn StdError + 'v)) -> bool,
) -> Option<Found<'a, 'v>> {
    // A foreign link has no cause but its source, so this needs less than `Links` does.
    let (mut error, mut skipped, mut guard) = (inner.error, Skipped::Nothing, LoopGuard::default());
    while guard.admits(error) {
        let link = probe(error);
        if let Some(found) = link.found {
            return Some(Found { skipped, ..found });
        }
        let (false, End::Source(Some(source))) = (stops(error), link.end) else { break };
        skipped = kind_of(error, inner.is_context.filter(|_| skipped != Skipped::ForeignError));
        error = source;
    }
    None
}

/// What a search has skipped by passing the foreign `link`.
pub(super) fn kind_of(link: &dyn StdError, is_context: Option<IsContext>) -> Skipped {
    if is_context.is_some_and(|it| it(link)) { Skipped::Context } else { Skipped::ForeignError }
}

/// Notices a chain that loops, without allocating.
///
/// This is Brent's algorithm: remember a link each time the count doubles, and watch for it. Some
/// links of a loop can go by more than once before that happens.
#[derive(Default)]
struct LoopGuard<'a, 'v> {
    remembered: Option<&'a (dyn StdError + 'v)>,
    count: usize,
}

impl<'a, 'v> LoopGuard<'a, 'v> {
    /// False once the chain has come round again, or is too long to be real.
    #[inline]
    fn admits(&mut self, link: &'a (dyn StdError + 'v)) -> bool {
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
}
