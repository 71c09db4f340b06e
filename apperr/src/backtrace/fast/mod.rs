//! A stack walk that takes no lock that the system's doesn't, and far less time. x86-64 Linux only.
//!
//! The system's unwinder looks up and interprets each frame's DWARF rules on every walk. For nearly
//! every frame they come down to a [`Rule`] of two offsets, so each thread remembers that,
//! for all code but that of a library which could be unloaded.
//!
//! This never guesses. A stack that isn't the thread's own, an address in no module, a signal frame
//! or any rule that is more than two offsets makes it give up, and the system's unwinder starts over.

#![expect(unsafe_code, reason = "reads registers, the stack and the loader's tables")]

mod known;
mod loader;
mod machine;
mod rule;

use super::walk::Walk;
use known::Known;
use machine::{Registers, ThreadStack};
use rule::{Base, Rule};
use std::cell::RefCell;

std::thread_local! {
    static UNWINDER: RefCell<Unwinder> = RefCell::new(Unwinder {
        stack: ThreadStack::of_this_thread(),
        rules: Known::new(),
    });
}

struct Unwinder {
    stack: Option<ThreadStack>,
    rules: Known,
}

/// Feeds every frame to `walk`, or gives up part of the way with `None`.
#[inline]
pub(super) fn walk(walk: &mut Walk) -> Option<()> {
    // These fail during thread teardown, and in a signal handler that interrupted a walk.
    let registers = Registers::here();
    UNWINDER.try_with(|unwinder| unwinder.try_borrow_mut().ok()?.walk(registers, walk)).ok()?
}

impl Unwinder {
    fn walk(&mut self, registers: Registers, walk: &mut Walk) -> Option<()> {
        let stack = self.stack.as_mut()?.above(registers.sp)?;
        let Registers { ip: mut address, mut sp, mut bp } = registers;
        loop {
            let rule = match self.rules.get(address) {
                Some(rule) => rule,
                // SAFETY: This is where we are, or else a return address that the tables led to.
                None => unsafe { self.learn(address) },
            };
            let (base, offset, saved_bp) = match rule {
                Rule::Step { base, offset, saved_bp } => (base, offset, saved_bp),
                Rule::Outermost => return Some(()),
                Rule::Unsupported => return None,
            };
            let base = if base == Base::StackPointer { sp } else { bp };
            // The caller's stack pointer. It must rise, which also ends the loop.
            sp = base.checked_add_signed(offset as isize).filter(|&next| next > sp)?;
            if let Some(saved_bp) = saved_bp {
                bp = stack.read(sp.checked_add_signed(saved_bp.get().into())?)?;
            }
            let return_address = stack.read(sp.checked_sub(size_of::<usize>())?)?;
            if return_address == 0 || !walk.visit(return_address, sp) {
                return Some(());
            }
            // The call may be its function's last instruction, so look up the byte before.
            address = return_address - 1;
        }
    }

    /// # Safety
    ///
    /// The function at `address` must have a frame on this thread's stack.
    #[cold]
    unsafe fn learn(&mut self, address: usize) -> Rule {
        // SAFETY: The caller promises the same.
        let rule = unsafe { loader::with_tables(address, |tables| Rule::at(address, &tables)) };
        let rule = rule.unwrap_or(Rule::Unsupported);
        // After `dlclose`, another library can appear at the same addresses.
        if loader::is_permanent(address) {
            self.rules.insert(address, rule);
        }
        rule
    }
}
