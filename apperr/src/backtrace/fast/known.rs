//! The rules that one thread has learnt.

use super::rule::Rule;
use std::boxed::Box;

const SLOTS: usize = 4096;

/// How many slots a call site may try. If all are taken, it takes the first.
const PROBES: usize = 4;

/// Each look-up waits for the one before it, so this is a plain array: a `HashMap` takes twice as long.
pub(super) struct Known(Box<[(usize, Rule)]>);

impl Known {
    pub(super) fn new() -> Self {
        Self(std::vec![(0, Rule::Unsupported); SLOTS + PROBES].into())
    }

    #[inline]
    pub(super) fn get(&self, address: usize) -> Option<Rule> {
        self.0[home(address)..][..PROBES].iter().find(|slot| slot.0 == address).map(|slot| slot.1)
    }

    pub(super) fn insert(&mut self, address: usize, rule: Rule) {
        let slots = &mut self.0[home(address)..][..PROBES];
        slots[slots.iter().position(|slot| slot.0 == 0).unwrap_or(0)] = (address, rule);
    }
}

/// The low bits of the address of a call are as good as random.
#[inline]
fn home(address: usize) -> usize {
    address % SLOTS
}
