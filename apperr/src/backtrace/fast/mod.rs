//! A stack walk that takes no lock and parses nothing twice. x86-64 Linux only.
//!
//! The system's unwinder looks up and interprets each frame's DWARF rules on every walk. For nearly
//! every frame they come down to a [`Rule`] of two offsets, so each thread remembers that.
//!
//! This never guesses. A stack that isn't the thread's own, an address in no module, a signal frame
//! or any rule that is more than two offsets makes it give up, and the system's unwinder starts over.

#![expect(unsafe_code, reason = "reads registers, the stack and the loader's tables")]

mod loader;
mod machine;
mod rule;

use super::walk::Walk;
use machine::{Registers, ThreadStack};
use rule::{Base, Rule};
use std::cell::RefCell;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// Past this many call sites, a thread forgets them all and starts again.
const MAX_RULES: usize = 8192;

std::thread_local! {
    static UNWINDER: RefCell<Unwinder> = RefCell::new(Unwinder {
        stack: ThreadStack::of_this_thread(),
        rules: HashMap::default(),
        unloads: 0,
    });
}

struct Unwinder {
    stack: Option<ThreadStack>,
    rules: HashMap<usize, Known, BuildHasherDefault<AddressHasher>>,
    /// How many modules had been unloaded when the rules were last checked.
    unloads: u64,
}

#[derive(Clone, Copy)]
struct Known {
    rule: Rule,
    /// Whether the module can't be unloaded, so that the rule can't go stale.
    is_permanent: bool,
}

/// Feeds every frame to `walk`, or gives up part of the way with `None`.
#[inline(never)]
pub(super) fn walk(walk: &mut Walk) -> Option<()> {
    // These fail during thread teardown, and in a signal handler that interrupted a walk.
    let registers = Registers::here();
    UNWINDER.try_with(|unwinder| unwinder.try_borrow_mut().ok()?.walk(registers, walk)).ok()?
}

impl Unwinder {
    fn walk(&mut self, registers: Registers, walk: &mut Walk) -> Option<()> {
        let stack = self.stack?.above(registers.sp)?;
        let Registers { ip: mut address, mut sp, mut bp } = registers;
        let mut is_checked = false;
        loop {
            let (base, offset, saved_bp) = match self.rule(address, &mut is_checked)? {
                Rule::Step { base, offset, saved_bp } => (base, offset, saved_bp),
                Rule::Outermost => return Some(()),
                Rule::Unsupported => return None,
            };
            let base = if base == Base::StackPointer { sp } else { bp };
            // The caller's stack pointer. It must rise, which also ends the loop.
            sp = base.checked_add_signed(offset as isize).filter(|&next| next > sp)?;
            if let Some(saved_bp) = saved_bp {
                bp = stack.read(sp.checked_add_signed(saved_bp.into())?)?;
            }
            let return_address = stack.read(sp.checked_sub(size_of::<usize>())?)?;
            if return_address == 0 || !walk.visit(return_address, sp) {
                return Some(());
            }
            // The call may be its function's last instruction, so look up the byte before.
            address = return_address - 1;
        }
    }

    #[inline]
    fn rule(&mut self, address: usize, is_checked: &mut bool) -> Option<Rule> {
        match self.rules.get(&address) {
            Some(known) if known.is_permanent || *is_checked => Some(known.rule),
            _ => self.learn(address, is_checked),
        }
    }

    #[cold]
    fn learn(&mut self, address: usize, is_checked: &mut bool) -> Option<Rule> {
        // After `dlclose`, another library can appear at the same addresses. One check serves a
        // whole walk: a module that has a frame on this stack can't be unloaded meanwhile.
        if !std::mem::replace(is_checked, true) {
            let unloads = loader::unloads()?;
            if std::mem::replace(&mut self.unloads, unloads) != unloads {
                self.rules.retain(|_, known| known.is_permanent);
            }
        }
        if let Some(known) = self.rules.get(&address) {
            return Some(known.rule);
        }
        let known = loader::with_module(address, |module| Known {
            rule: Rule::at(address, module).unwrap_or(Rule::Unsupported),
            is_permanent: module.is_permanent,
        })?;
        if self.rules.len() >= MAX_RULES {
            self.rules.clear();
        }
        self.rules.insert(address, known);
        Some(known.rule)
    }
}

/// The keys are the program's own code addresses, so the hash needs speed and no secret.
#[derive(Default)]
struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    #[inline]
    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0 ^ address as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
