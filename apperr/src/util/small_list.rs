//! A list that allocates only once it holds more than `N` items.

use alloc::vec::Vec;

/// Raising an error allocates once, and asking about one doesn't allocate at all. The short lists that
/// those need are therefore of this type.
#[derive(Clone)]
pub(crate) struct SmallList<T, const N: usize> {
    len: usize,
    first: [Option<T>; N],
    rest: Vec<T>,
}

impl<T, const N: usize> Default for SmallList<T, N> {
    /// Unlike a copy of the constant from [`Self::new`], this writes one word for each slot.
    #[inline]
    fn default() -> Self {
        Self { len: 0, first: core::array::from_fn(|_| None), rest: Vec::new() }
    }
}

impl<T, const N: usize> SmallList<T, N> {
    pub(crate) const fn new() -> Self {
        Self { len: 0, first: [const { None }; N], rest: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        match self.first.get_mut(self.len) {
            Some(slot) => *slot = Some(item),
            None => self.rest.push(item),
        }
        self.len += 1;
    }

    /// The items, newest first.
    pub(crate) fn newest_first(&self) -> impl Iterator<Item = &T> {
        let item = |index: usize| match self.first.get(index) {
            Some(slot) => slot.as_ref(),
            None => self.rest.get(index - N),
        };
        (0..self.len).rev().filter_map(item)
    }

    #[cfg(feature = "std")]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.first.get_mut(self.len).map_or_else(|| self.rest.pop(), Option::take)
    }
}
