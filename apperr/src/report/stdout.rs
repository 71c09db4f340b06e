//! Asks whether anyone still reads standard output.
//!
//! An `io::Error` doesn't say which pipe broke, and std has no way to ask without writing. `poll` does.

#[cfg(any(
    target_os = "android",
    target_os = "freebsd",
    target_os = "linux",
    target_os = "netbsd",
    target_os = "openbsd",
    target_vendor = "apple",
))]
#[expect(unsafe_code, reason = "one call of `poll`; see its proof")]
pub(super) fn has_closed() -> bool {
    use std::ffi::{c_int, c_short};

    // These are the same on all the systems above.
    const STDOUT: c_int = 1;
    const POLLOUT: c_short = 0x4;
    const POLLERR: c_short = 0x8;
    const POLLHUP: c_short = 0x10;

    #[cfg(target_os = "linux")]
    type Count = std::ffi::c_ulong;
    #[cfg(not(target_os = "linux"))]
    type Count = std::ffi::c_uint;

    #[repr(C)]
    struct PollFd {
        fd: c_int,
        events: c_short,
        revents: c_short,
    }

    unsafe extern "C" {
        fn poll(fds: *mut PollFd, count: Count, timeout: c_int) -> c_int;
    }

    let mut stdout = PollFd { fd: STDOUT, events: POLLOUT, revents: 0 };
    // SAFETY: The declarations are POSIX's, and the pointer is to one live `pollfd`, as the count says.
    // `poll` only looks at the descriptor, and takes one that is not open.
    let ready = unsafe { poll(&raw mut stdout, 1, 0) };
    ready == 1 && stdout.revents & (POLLERR | POLLHUP) != 0
}

/// This system can't tell, and an error is better printed than lost.
#[cfg(not(any(
    target_os = "android",
    target_os = "freebsd",
    target_os = "linux",
    target_os = "netbsd",
    target_os = "openbsd",
    target_vendor = "apple",
)))]
pub(super) fn has_closed() -> bool {
    false
}
