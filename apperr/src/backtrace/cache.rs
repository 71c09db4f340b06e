//! Stacks that have been resolved before. A flood of errors has only a few distinct ones.
//!
//! An entry is written once and never freed, so reading takes no lock and writes nothing. A stack that can't
//! be kept here is put together from the calls that `names` remembers.

use super::capture::Captured;
use super::frame::{self, Resolved};
use super::symbols::Located;
use super::{fork, hidden_frames};
use std::borrow::Cow;
use std::boxed::Box;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Past either of these, a stack that is not here yet is resolved every time.
const MAX_STACKS: usize = 4096;
const MAX_BYTES: usize = 12 << 20;

/// How many slots a stack may try.
const PROBES: usize = 8;

type Slot = OnceLock<Box<Cached>>;

/// On the heap, as an empty `OnceLock` is not all zeros, so an array of them would be stored in the file.
static SLOTS: OnceLock<Box<[Slot]>> = OnceLock::new();
static BYTES: AtomicUsize = AtomicUsize::new(MAX_STACKS * size_of::<Slot>());

struct Cached {
    captured: Captured,
    /// How many crates the program had hidden.
    hidden: usize,
    resolved: Resolved,
}

/// The frames of `captured`, which are borrowed if the cache has them or can keep them.
pub(super) fn resolve(captured: &Captured) -> Cow<'static, Resolved> {
    let hidden = hidden_frames::count_named_by_the_program();
    let is_it = |entry: &Cached| entry.captured == *captured && entry.hidden == hidden;
    let found = SLOTS.get().and_then(|slots| {
        slots_for(captured, slots).map_while(OnceLock::get).find(|entry| is_it(entry))
    });
    if let Some(entry) = found {
        return Cow::Borrowed(&entry.resolved);
    }

    let Some(_permit) = fork::NAMING.permit() else {
        return Cow::Owned(Located::new(captured).with_offsets());
    };
    let located = Located::new(captured);
    let resolved = located.with_names();
    // A plugin that is unloaded would leave its entries behind.
    let can_be_kept = located.is_permanent() && located.we_are_in_the_executable;
    let kept = can_be_kept.then(|| keep(captured, hidden, &resolved)).flatten();
    kept.map_or(Cow::Owned(resolved), Cow::Borrowed)
}

fn keep(captured: &Captured, hidden: usize, resolved: &Resolved) -> Option<&'static Resolved> {
    let slots = SLOTS.get_or_init(|| (0..MAX_STACKS).map(|_| OnceLock::new()).collect());
    let slot = slots_for(captured, slots).find(|slot| slot.get().is_none())?;
    // A copy has no room to spare, and its blocks are not scattered among those that naming has freed.
    let entry = Cached { captured: captured.clone(), hidden, resolved: resolved.clone() };
    let size = entry.resolved.heap_size()
        + frame::block_size(size_of::<Cached>())
        + frame::block_size(size_of_val(&*captured.addresses));
    let spend = |bytes: usize| Some(bytes + size).filter(|&bytes| bytes <= MAX_BYTES);
    BYTES.fetch_update(Relaxed, Relaxed, spend).ok()?;
    slot.set(Box::new(entry)).ok()?;
    Some(&slot.get()?.resolved)
}

fn slots_for(captured: &Captured, slots: &'static [Slot]) -> impl Iterator<Item = &'static Slot> {
    let mix =
        |hash: usize, address: &usize| (hash.rotate_left(5) ^ address).wrapping_mul(0x9e37_79b9);
    let hash = captured.addresses.iter().fold(0, mix) >> 16;
    (0..PROBES).map(move |step| &slots[(hash + step) % MAX_STACKS])
}
