//! Keeps errors that hold errors, to any depth, from overflowing the stack.
//!
//! `Display::fmt`, `source` and `drop` take no depth, so it is counted in thread-locals. Those are
//! const and have no destructor, so they work during thread teardown.

use std::boxed::Box;
use std::cell::{Cell, RefCell};
use std::mem::{self, ManuallyDrop};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::vec::Vec;

const MAX_LEVELS: u32 = 48;

std::thread_local! {
    static FORWARDING: Cell<u32> = const { Cell::new(0) };
    static DROPPING: Cell<u32> = const { Cell::new(0) };
    static HAS_POSTPONED: Cell<bool> = const { Cell::new(false) };
    /// Emptied, and its buffer freed, by the outermost drop.
    static POSTPONED: RefCell<ManuallyDrop<Vec<Box<dyn Send>>>> =
        const { RefCell::new(ManuallyDrop::new(Vec::new())) };
}

/// Runs a call that an `Error` forwards to its payload, unless too many are under way already.
/// From half way to that limit, it tells the call to take a short cut if it has one.
pub(super) fn counted<R>(call: impl FnOnce(bool) -> R) -> Option<R> {
    struct Leave;

    impl Drop for Leave {
        #[inline]
        fn drop(&mut self) {
            FORWARDING.set(FORWARDING.get().wrapping_sub(1));
        }
    }

    let (depth, _leave) = (FORWARDING.replace(FORWARDING.get().wrapping_add(1)), Leave);
    (depth < MAX_LEVELS).then(|| call(depth >= MAX_LEVELS / 2))
}

/// One level of drops. A `Drop` enters it, and it ends when this, the value's last field, is dropped.
#[derive(Clone, Debug)]
pub(super) struct Level;

impl Level {
    /// False if the drop is so deep inside others that it must [`postpone`] what it holds.
    #[inline]
    pub(super) fn enter(&mut self) -> bool {
        DROPPING.replace(DROPPING.get().wrapping_add(1)) < MAX_LEVELS
    }
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        DROPPING.set(DROPPING.get().wrapping_sub(1));
        if HAS_POSTPONED.get() {
            drop_postponed();
        }
    }
}

/// Leaves `value` to the outermost drop.
#[cold]
pub(super) fn postpone(value: impl Send + 'static) {
    POSTPONED.with_borrow_mut(|queue| queue.push(Box::new(value)));
    HAS_POSTPONED.set(true);
}

#[cold]
fn drop_postponed() {
    if DROPPING.get() == 0 {
        let mut level = Level;
        level.enter();
        while HAS_POSTPONED.replace(false) {
            drop(POSTPONED.with_borrow_mut(|queue| mem::take(&mut **queue)));
        }
    }
}

/// A value that may hold more errors.
#[derive(Clone, Debug)]
pub(crate) struct Nested<T: Send + 'static> {
    /// `None` only while it is being dropped.
    pub(crate) value: Option<T>,
    level: Level,
}

impl<T: Send> Nested<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value: Some(value), level: Level }
    }
}

impl<T: Send + 'static> Drop for Nested<T> {
    fn drop(&mut self) {
        if !self.level.enter() {
            postpone(self.value.take());
        }
    }
}

/// Drops the payload of a panic. That drop can panic in turn, and the second payload is leaked, as dropping
/// it could go on for ever.
pub(crate) fn discard(payload: Box<dyn std::any::Any + Send>) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(payload))).map_err(mem::forget);
}
