//! The time, where there is any.

use std::time::SystemTime;

/// `None` on bare WebAssembly, where asking traps.
pub(crate) fn now() -> Option<SystemTime> {
    (!cfg!(all(target_family = "wasm", target_os = "unknown"))).then(SystemTime::now)
}
