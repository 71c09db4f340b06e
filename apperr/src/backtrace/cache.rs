//! Stacks that have been resolved before. A flood of errors has only a few distinct ones.
//!
//! An entry is written once and never freed, so reading takes no lock and writes nothing.

use super::capture::Captured;
use super::frame::Resolved;
use super::plumbing;
use super::symbols;
use std::boxed::Box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};

/// Past either of these, a stack that is not here yet is resolved every time.
const MAX_STACKS: usize = 4096;
const MAX_BYTES: usize = 16 << 20;

/// How many slots a stack may try.
const PROBES: usize = 8;

/// On the heap, as an empty `OnceLock` is not all zeros, so an array of them would be stored in the file.
static SLOTS: LazyLock<Box<[OnceLock<Box<Entry>>]>> =
    LazyLock::new(|| (0..MAX_STACKS).map(|_| OnceLock::new()).collect());
static BYTES: AtomicUsize = AtomicUsize::new(0);

struct Entry {
    captured: Captured,
    /// How many crates the program had hidden.
    hidden: usize,
    resolved: Resolved,
}

/// The frames of `captured`: from the cache, or else as an `Err` if they can't be kept there.
pub(super) fn resolve(captured: &Captured) -> Result<&'static Resolved, Resolved> {
    let mix =
        |hash: usize, address: &usize| (hash.rotate_left(5) ^ address).wrapping_mul(0x9e37_79b9);
    let hash = captured.addresses.iter().fold(0, mix) >> 16;
    let slots = (0..PROBES).map(|step| &SLOTS[(hash + step) % MAX_STACKS]);
    let hidden = plumbing::count_named_by_the_program();
    let is_it = |entry: &Entry| entry.captured == *captured && entry.hidden == hidden;
    if let Some(entry) = slots.clone().map_while(OnceLock::get).find(|entry| is_it(entry)) {
        return Ok(&entry.resolved);
    }

    let (resolved, is_permanent) = symbols::resolve(captured);
    // After `dlclose`, another library can appear at the same addresses.
    if !is_permanent {
        return Err(resolved);
    }
    let size = resolved.size() + size_of::<Entry>() + size_of_val(&*captured.addresses);
    let spend = |bytes: usize| Some(bytes + size).filter(|&bytes| bytes <= MAX_BYTES);
    let free = slots.clone().find(|slot| slot.get().is_none());
    let Some(slot) = free.filter(|_| BYTES.fetch_update(Relaxed, Relaxed, spend).is_ok()) else {
        return Err(resolved);
    };
    match slot.set(Box::new(Entry { captured: captured.clone(), hidden, resolved })) {
        Ok(()) => slot.get().map(|entry| &entry.resolved).ok_or_else(Resolved::default),
        Err(entry) => Err(entry.resolved),
    }
}
