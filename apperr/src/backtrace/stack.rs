//! A captured stack: addresses now, names later.

use super::frame::Resolved;
use super::policy;
use crate::class::Class;
use std::borrow::Cow;
use std::mem::MaybeUninit;
use std::panic::Location;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

/// A local variable that marks where our frames end and the caller's begin.
///
/// Each way into this crate that can capture is either always inlined or never, and the one that is
/// never inlined holds the anchor. Every frame at or below its address is then ours, which is known
/// without symbols, and so in a stripped binary too. A sanitizer may keep it elsewhere than on the
/// stack, and our frames are then told by their names.
pub(crate) struct Anchor {
    _has_an_address: MaybeUninit<u8>,
}

impl Anchor {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { _has_an_address: MaybeUninit::uninit() }
    }

    #[cfg(feature = "backtrace")]
    fn address(&self) -> usize {
        std::ptr::from_ref(std::hint::black_box(self)).addr()
    }
}

pub(crate) struct Stack {
    #[cfg(feature = "backtrace")]
    captured: Option<super::capture::Captured>,
    pub(crate) timestamp: Option<SystemTime>,
    resolved: OnceLock<Cow<'static, Resolved>>,
}

impl Stack {
    /// The stack above `anchor`, or `None` without the `backtrace` feature.
    #[track_caller]
    #[cfg_attr(not(feature = "backtrace"), expect(unused_variables))]
    pub(crate) fn capture(anchor: &Anchor) -> Option<Arc<Self>> {
        #[cfg(feature = "backtrace")]
        if let Some(captured) = super::capture::Captured::above(anchor.address()) {
            return Some(Arc::new(Self {
                captured: Some(captured),
                timestamp: crate::util::clock::now(),
                resolved: OnceLock::new(),
            }));
        }
        None
    }

    /// As [`Self::capture`], for a constructor, unless `or_raise` is about to do that for `class`.
    #[track_caller]
    pub(crate) fn capture_for(class: Option<&Class>, anchor: &Anchor) -> Option<Arc<Self>> {
        let caller = Location::caller();
        if class.is_some_and(|class| policy::is_left_to_or_raise(class, caller)) {
            return None;
        }
        Self::capture(anchor)
    }

    /// The same stack, shown from the frame of `caller` if that is near its top.
    #[cfg_attr(not(feature = "backtrace"), expect(unused_variables))]
    pub(super) fn starting_at(self: &Arc<Self>, caller: &'static Location<'static>) -> Arc<Self> {
        #[cfg(feature = "backtrace")]
        if let Some(captured) = &self.captured {
            let captured = Some(super::capture::Captured { caller, ..captured.clone() });
            return Arc::new(Self {
                captured,
                timestamp: self.timestamp,
                resolved: OnceLock::new(),
            });
        }
        self.clone()
    }

    /// A stack that was resolved elsewhere: in another process, or by std.
    pub(crate) fn received(resolved: Resolved, timestamp: Option<SystemTime>) -> Arc<Self> {
        Arc::new(Self {
            #[cfg(feature = "backtrace")]
            captured: None,
            timestamp,
            resolved: OnceLock::from(Cow::Owned(resolved)),
        })
    }

    /// As [`Self::resolved`], for a holder that outlives this stack. One from the cache is not copied.
    pub(crate) fn to_resolved(&self) -> Cow<'static, Resolved> {
        self.resolved().clone()
    }

    pub(super) fn resolved(&self) -> &Cow<'static, Resolved> {
        // Naming is slow, so it is done outside the cell: a child forked meanwhile would wait on that for ever.
        #[cfg(feature = "backtrace")]
        if let (Some(captured), None) = (&self.captured, self.resolved.get()) {
            _ = self.resolved.set(super::cache::resolve(captured));
        }
        self.resolved.get_or_init(Cow::default)
    }
}

/// Reads the program's debug information now, so that the first stack to be printed or logged doesn't wait
/// for it. It does nothing without the `backtrace` feature.
///
/// It can take a second in a debug build. Call it before you serve, or on a thread of its own. A child that
/// is forked before it has finished prints offsets instead of names.
///
/// ```
/// std::thread::spawn(apperr::preload_symbols);
/// ```
#[inline(never)]
pub fn preload_symbols() {
    if let Some(stack) = Stack::capture(&Anchor::new()) {
        stack.resolved();
    }
}
