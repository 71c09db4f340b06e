//! A list for what a program sets up at its start, and then reads on every failure.

use std::boxed::Box;
use std::iter::successors;
use std::sync::OnceLock;

/// Reading takes no lock and writes nothing, so threads don't contend. Nothing is ever freed.
pub(crate) struct AppendOnly<T> {
    first: OnceLock<Box<Node<T>>>,
}

struct Node<T> {
    item: T,
    rest: AppendOnly<T>,
}

impl<T> AppendOnly<T> {
    pub(crate) const fn new() -> Self {
        Self { first: OnceLock::new() }
    }

    /// The items, oldest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        successors(self.first.get(), |node| node.rest.first.get()).map(|node| &node.item)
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
        let (mut list, mut node) = (self, Box::new(Node { item, rest: Self::new() }));
        while let Err(unused) = list.first.set(node) {
            match list.first.get() {
                Some(taken) if !is_same(&taken.item, &unused.item) => {
                    (list, node) = (&taken.rest, unused)
                }
                _ => return,
            }
        }
    }
}
