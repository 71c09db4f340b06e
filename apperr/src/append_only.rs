//! A list for what a program sets up at its start, and then reads on every failure.

use std::boxed::Box;
use std::iter::successors;
use std::sync::OnceLock;

/// Reading takes no lock and writes nothing, so threads don't contend. Nothing is ever freed.
pub(crate) struct AppendOnly<T>(OnceLock<Box<(T, Self)>>);

impl<T> AppendOnly<T> {
    pub(crate) const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The items, oldest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        successors(self.0.get(), |node| node.1.0.get()).map(|node| &node.0)
    }

    /// Adds `item`, unless it is the last one already.
    #[cfg(feature = "serde")]
    pub(crate) fn set_last(&self, item: T)
    where
        T: PartialEq,
    {
        if self.iter().last() != Some(&item) {
            self.push(item, |_, _| false);
        }
    }

    /// Adds `item`, unless it `is_same` as one that is there.
    pub(crate) fn push(&self, item: T, is_same: impl Fn(&T, &T) -> bool) {
        let (mut list, mut node) = (self, Box::new((item, Self::new())));
        while let Err(unused) = list.0.set(node) {
            match list.0.get() {
                Some(taken) if !is_same(&taken.0, &unused.0) => (list, node) = (&taken.1, unused),
                _ => return,
            }
        }
    }
}
