//! Asks the backtrace crate what function made a call, and remembers its answers by library and offset.
//!
//! That crate keeps the debug information of only four modules. A stack through five makes it read all of
//! them again.

use super::fork;
use super::frame::{self, Frame};
use super::libraries::{self, LibraryId};
use std::string::ToString;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::vec::Vec;
use std::{format, ptr, vec};

/// Past this, a call that is not here yet is looked up every time.
const MAX_BYTES: usize = 4 << 20;

/// It is never locked while debug information is read.
static NAMES: Mutex<Names> = Mutex::new(Names::NONE);

struct Names {
    /// The libraries that the backtrace crate knows, once it has listed them.
    libraries: Option<Vec<LibraryId>>,
    /// In the order of their keys.
    calls: Vec<(Key, Vec<Frame>)>,
    bytes: usize,
}

/// The place of a library in [`Names::libraries`], and an offset in that library.
type Key = (usize, usize);

impl Names {
    const NONE: Self = Self { libraries: None, calls: Vec::new(), bytes: 0 };

    /// Outside Windows, the backtrace crate lists the libraries once. For one that has since taken another's
    /// place, it would give the other's names.
    fn place_of(&mut self, library: &LibraryId) -> Option<usize> {
        let known = self.libraries.as_mut()?;
        if cfg!(windows) && !known.contains(library) {
            known.push(library.clone());
        }
        known.iter().position(|it| it == library)
    }

    fn search(&self, key: Key) -> Result<usize, usize> {
        self.calls.binary_search_by_key(&key, |call| call.0)
    }

    fn remember(&mut self, key: Key, frames: &[Frame]) {
        let frames = frames.to_vec();
        // The list may have as much room to spare as it uses.
        let bytes = self.bytes + 2 * size_of::<(Key, Vec<Frame>)>() + frame::heap_size(&frames);
        if let (Err(index), true) = (self.search(key), bytes <= MAX_BYTES) {
            self.calls.insert(index, (key, frames));
            self.bytes = bytes;
        }
    }
}

fn lock() -> MutexGuard<'static, Names> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The functions at `address`, innermost first: there are several where calls were inlined. Each is `call` with
/// its name and line added. If there is no name to be had, the one frame is `call` itself.
pub(super) fn at(address: usize, library: Option<&LibraryId>, call: Frame) -> Vec<Frame> {
    let mut names = lock_once_listed();
    let key = library.and_then(|it| Some((names.place_of(it)?, address.wrapping_sub(it.bias))));
    match key.map(|key| names.search(key)) {
        Some(Ok(index)) => return names.calls[index].1.clone(),
        Some(Err(_)) => {}
        // On a system whose libraries we can't list, the backtrace crate may still know them.
        None if names.libraries.as_ref().is_some_and(Vec::is_empty) => {}
        None => return vec![call],
    }
    drop(names);
    let frames = look_up(address, call);
    if let Some(key) = key {
        lock().remember(key, &frames);
    }
    frames
}

fn look_up(address: usize, call: Frame) -> Vec<Frame> {
    let mut frames = Vec::new();
    // It expects a return address, and steps back one byte.
    backtrace::resolve(ptr::without_provenance_mut(address + 1), |symbol| {
        frames.push(Frame {
            function: symbol.name().map(|name| format!("{name:#}")),
            file: symbol.filename().map(|file| file.display().to_string()),
            line: symbol.lineno(),
            ..call.clone()
        });
    });
    if frames.is_empty() {
        frames.push(call);
    }
    frames
}

fn lock_once_listed() -> MutexGuard<'static, Names> {
    if let Some(names) = Some(lock()).filter(|names| names.libraries.is_some()) {
        return names;
    }
    let (mut known, mut we_are_in_a_library) = (Vec::new(), false);
    libraries::each(&mut |library| {
        we_are_in_a_library |= !known.is_empty() && library.holds(libraries::our_address());
        known.push(LibraryId::of(library));
    });
    if !known.is_empty() {
        // This has the backtrace crate make its own list now, so that the two agree.
        let _permit = fork::LISTING.permit();
        backtrace::resolve(ptr::null_mut(), |_| {});
    }
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if we_are_in_a_library {
        libraries::when_unloaded(release);
    }
    let mut names = lock();
    names.libraries.get_or_insert(known);
    names
}

/// Frees all that naming has kept, which would otherwise be lost with the statics of a plugin.
///
/// It also runs as the process exits, when other threads may be at work, and it must not wait for those.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
extern "C" fn release() {
    if fork::NAMING.are_at_rest() {
        *lock() = Names::NONE;
        backtrace::clear_symbol_cache();
    }
}
