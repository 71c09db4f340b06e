//! Keeps a forked child away from locks that it would wait on for ever.
//!
//! A child inherits every lock as it was, but none of the other threads that held one. So threads are counted
//! while they may hold one, with the id of their process. A child that finds its parent's count above zero
//! stays out.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::SeqCst};

/// The locks of our caches, and that of the backtrace crate, which is held while it reads debug information.
pub(super) static NAMING: Locks = Locks::new();

/// The lock on the loader's list of libraries, which is held only for a moment, within [`NAMING`].
pub(super) static LISTING: Locks = Locks::new();

pub(super) struct Locks {
    users: AtomicUsize,
    /// The process of those users. Each writes it before it is counted.
    process: AtomicU32,
}

/// This thread may take the locks until it drops this.
pub(super) struct Permit<'a>(&'a Locks);

impl Locks {
    const fn new() -> Self {
        Self { users: AtomicUsize::new(0), process: AtomicU32::new(0) }
    }

    /// `None` if this process was forked while the locks were in use. It never waits.
    pub(super) fn permit(&self) -> Option<Permit<'_>> {
        let process = this_process();
        if self.users.load(SeqCst) > 0 && self.process.load(SeqCst) != process {
            return None;
        }
        self.process.store(process, SeqCst);
        self.users.fetch_add(1, SeqCst);
        Some(Permit(self))
    }

    /// Whether this very process has used the locks, and none of its threads is using them now.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    pub(super) fn are_at_rest(&self) -> bool {
        self.users.load(SeqCst) == 0 && self.process.load(SeqCst) == this_process()
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        self.0.users.fetch_sub(1, SeqCst);
    }
}

/// Only Unix forks, and on some other systems this call panics.
fn this_process() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}
