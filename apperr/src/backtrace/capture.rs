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
        let (addresses, caller) = (walk.addresses(), Location::caller());
        (!addresses.is_empty()).then(|| Self {
            addresses: addresses.into(),
            is_cut: walk.is_cut,
            caller,
        })
    }
}

#[inline]
fn unwind(walk: &mut Walk) {
    #[cfg(all(
        feature = "fast-unwind",
        target_arch = "x86_64",
        target_os = "linux",
        target_pointer_width = "64"
    ))]
    match super::fast::walk(walk) {
        Some(()) => return,
        None => walk.restart(),
    }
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
