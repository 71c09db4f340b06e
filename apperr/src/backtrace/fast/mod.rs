//! A stack walk that finds the same frames as the system's unwinder, in far less time.
//!
//! The system's unwinder looks up and interprets each frame's DWARF rules on every walk. For nearly
//! every frame they come down to a [`Recipe`] of three offsets, so the process remembers that, for
//! code that can't be unloaded.
//!
//! It has to work wherever the system's does. So it finds the same tables by the same function,
//! and reads the words of the stack that they point to. Beyond that it makes no system call, takes no
//! lock, allocates nothing and keeps nothing for a thread.
//!
//! It never guesses. At a signal frame, or any rule that is more than offsets, it gives up, and the
//! system's unwinder starts over.

#![expect(unsafe_code, reason = "reads registers, the stack and the loader's tables")]

mod bytes;
mod entry;
mod known;
mod loader;
mod machine;
mod permanent;
mod recipe;
mod registers;
mod row;
#[cfg(test)]
mod tests;

use super::walk::Walk;
use recipe::{Base, Recipe, Step};
use registers::Registers;
use std::num::NonZeroU16;
use std::ptr;

/// Feeds every frame to `walk`, or gives up part of the way with `None`.
#[inline]
pub(super) fn walk(walk: &mut Walk) -> Option<()> {
    let mut frame = machine::registers();
    loop {
        let recipe = match known::get(frame.ip) {
            Some(recipe) => recipe,
            // SAFETY: This is where we are, or else a return address that the tables led to.
            None => unsafe { learn(frame.ip) },
        };
        let Some(step) = recipe.step() else {
            // Static musl programs have LLVM's unwinder, which leaves out a frame that has no tables.
            if recipe == Recipe::NO_TABLES
                && cfg!(all(target_env = "musl", target_feature = "crt-static"))
            {
                walk.truncate(walk.addresses().len().saturating_sub(1));
            }
            return (recipe != Recipe::UNSUPPORTED).then_some(());
        };
        // SAFETY: The frame is live, and this is the recipe that its function's tables give.
        frame = unsafe { caller(frame, step) }?;
        if frame.ip == 0 || !walk.visit(frame.ip, frame.sp) {
            return Some(());
        }
    }
}

/// The frame that called `frame`, or `None` if that is not higher up the stack.
///
/// # Safety
///
/// `frame` must be live on this thread, and `step` must be what the tables say at its `ip`.
#[inline]
unsafe fn caller(frame: Registers, step: Step) -> Option<Registers> {
    let base = match step.base {
        Base::StackPointer => frame.sp,
        Base::FramePointer => frame.fp,
    };
    let bytes = |words: NonZeroU16| 8 * usize::from(words.get());
    let return_address = base.wrapping_add(step.offset as usize);
    let sp = return_address.wrapping_add(bytes(step.return_address));
    // As the stack pointer has to rise, every walk ends.
    if sp <= frame.sp {
        return None;
    }
    // SAFETY: The tables say that the function saved a register there, and it has not returned.
    // The system's unwinder trusts them for the same word.
    let saved = |address: usize| unsafe { machine::load(address) };
    Some(Registers {
        ip: machine::without_signature(saved(return_address)),
        sp,
        fp: step.frame_pointer.map_or(frame.fp, |depth| saved(sp.wrapping_sub(bytes(depth)))),
    })
}

/// Works out the recipe for a frame at `ip`, and remembers it if it will always hold.
///
/// # Safety
///
/// A frame that is live on this thread must be at `ip`.
#[cold]
#[inline(never)]
unsafe fn learn(ip: usize) -> Recipe {
    // A call may be its function's last instruction, so look up the byte before.
    let address = ip - 1;
    // After `dlclose`, or in a JIT's buffer, other code can appear at the same addresses.
    let is_permanent = permanent::holds(address);
    // SAFETY: The live frame keeps its function loaded until after we return.
    let recipe = match unsafe { loader::tables(address) } {
        Some(tables) => Recipe::at(address, &tables).unwrap_or(Recipe::UNSUPPORTED),
        // SAFETY: A frame returns to `ip`, and the loader has mapped code there.
        None if is_permanent && !unsafe { returns_from_a_signal(ip) } => Recipe::NO_TABLES,
        None => Recipe::UNSUPPORTED,
    };
    if is_permanent {
        known::insert(ip, recipe);
    }
    recipe
}

/// This is the one kind of frame that the system's unwinder gets past without tables.
///
/// # Safety
///
/// There must be code at `ip`.
unsafe fn returns_from_a_signal(ip: usize) -> bool {
    machine::SIGRETURN.iter().zip(ip..).all(|(&byte, address)| {
        // SAFETY: The bytes so far have matched, so this one is part of the code that runs next.
        byte == unsafe { ptr::with_exposed_provenance::<u8>(address).read() }
    })
}
