//! The recipes that the process has learnt, in one table for all threads.
//!
//! A slot is claimed for one address and never reused, and every thread works out the same recipe for
//! that address. So the two words of a slot need no order between them: a reader sees the right recipe,
//! or none yet. Nobody waits, so a signal handler or a forked child can't be left waiting.

use super::recipe::Recipe;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

const SLOTS: usize = 16_384;

/// How many slots an address may try. If all are taken, its recipe is worked out each time.
const PROBES: usize = 8;

struct Slot {
    ip: AtomicUsize,
    recipe: AtomicU64,
}

/// All zeros, so it takes no room in the program's file, and no memory until a page of it is written.
static TABLE: [Slot; SLOTS + PROBES] =
    [const { Slot { ip: AtomicUsize::new(0), recipe: AtomicU64::new(0) } }; SLOTS + PROBES];

#[inline]
pub(super) fn get(ip: usize) -> Option<Recipe> {
    let slot = slots(ip).iter().find(|slot| slot.ip.load(Relaxed) == ip)?;
    Some(Recipe { bits: slot.recipe.load(Relaxed) }).filter(|recipe| recipe.bits != 0)
}

pub(super) fn insert(ip: usize, recipe: Recipe) {
    // Reading first spares the other cores a write to each slot that is taken.
    let claim = |slot: &&Slot| {
        let if_free = |owner: usize| (owner == 0 || owner == ip).then_some(ip);
        slot.ip.fetch_update(Relaxed, Relaxed, if_free).is_ok()
    };
    if let Some(slot) = slots(ip).iter().find(claim) {
        slot.recipe.store(recipe.bits, Relaxed);
    }
}

/// The low bits of the address of a call are as good as random. Leaving out the lowest makes the
/// offset of its slot a mere mask of the address.
#[inline]
fn slots(ip: usize) -> &'static [Slot] {
    &TABLE[ip / size_of::<Slot>() % SLOTS..][..PROBES]
}
