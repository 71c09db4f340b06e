//! Walks the stack and keeps the return addresses.

#![cfg_attr(unix, expect(unsafe_code, reason = "the walk skips the backtrace crate's lock"))]

use super::walk::Walk;
use std::boxed::Box;
use std::panic::Location;

#[derive(Clone, PartialEq)]
pub(super) struct Captured {
    pub(super) addresses: Box<[usize]>,
    pub(super) is_cut: bool,
    /// The line that asked for the capture, whose frame is the first worth showing.
    pub(super) caller: &'static Location<'static>,
}

impl Captured {
    /// `None` on a platform that can't walk its stack.
    #[track_caller]
    #[inline]
    pub(super) fn above(anchor: usize) -> Option<Self> {
        let mut walk = Walk::new(anchor);
        unwind(&mut walk);
        if walk.addresses().is_empty() {
            unwind_without_an_anchor(&mut walk)?;
        }
        let (addresses, caller) = (walk.addresses().into(), Location::caller());
        Some(Self { addresses, is_cut: walk.is_cut, caller })
    }
}

#[inline]
fn unwind(walk: &mut Walk) {
    #[cfg(all(
        feature = "fast-unwind",
        target_os = "linux",
        any(target_env = "gnu", target_env = "musl"),
        any(target_arch = "x86_64", target_arch = "aarch64"),
        target_endian = "little",
        target_pointer_width = "64",
        not(miri)
    ))]
    match super::fast::walk(walk) {
        Some(()) => return,
        None => walk.truncate(0),
    }
    unwind_as_the_system_does(walk);
}

/// AddressSanitizer moves local variables off the stack, so the anchor can lie above every frame.
/// This keeps them all, and ours are left out later by their names.
#[cold]
fn unwind_without_an_anchor(walk: &mut Walk) -> Option<()> {
    walk.truncate(0);
    walk.anchor = 0;
    unwind_as_the_system_does(walk);
    // In a program with no unwinding tables, the one frame is that of the walk itself.
    (walk.addresses().len() > 1).then_some(())
}

/// The system's unwinder pays for each frame, so this adds none.
#[inline(always)]
fn unwind_as_the_system_does(walk: &mut Walk) {
    let visit = |frame: &backtrace::Frame| walk.visit(frame.ip().addr(), frame.sp().addr());
    #[cfg(unix)]
    // SAFETY: The lock that this skips protects Windows' dbghelp and the crate's symbol cache. On
    // Unix a walk uses neither: it is `_Unwind_Backtrace`, which any thread may call at any time.
    unsafe {
        backtrace::trace_unsynchronized(visit);
    }
    #[cfg(not(unix))]
    backtrace::trace(visit);
}
