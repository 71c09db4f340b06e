//! Follows `source()` to an end, even if the chain has none.

use core::error::Error;
use core::ptr;

/// Ends a chain that invents a new link each time. No real one comes near it.
const MAX_LINKS: usize = 1 << 20;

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

/// An error and each of its sources.
pub(crate) struct Sources<'a> {
    next: Option<&'a (dyn Error + 'static)>,
    guard: LoopGuard<'a>,
}

impl<'a> Sources<'a> {
    pub(crate) fn new(first: Option<&'a (dyn Error + 'static)>) -> Self {
        Self { next: first, guard: LoopGuard::default() }
    }
}

impl<'a> Iterator for Sources<'a> {
    type Item = &'a (dyn Error + 'static);

    fn next(&mut self) -> Option<Self::Item> {
        let link = self.next.take().filter(|&link| self.guard.admits(link))?;
        self.next = link.source();
        Some(link)
    }
}
