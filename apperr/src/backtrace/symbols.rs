//! Turns addresses into frames: names where the binary has them, module offsets everywhere.

use super::capture::Captured;
use super::frame::{Frame, Module, Resolved};
use super::libraries::{self, LibraryId};
use super::names;
use std::path::Path;
use std::string::String;
use std::vec::Vec;
use std::{mem, vec};

/// How many frames `#[track_caller]` constructors can put between the capture and its caller.
const MAX_CONSTRUCTOR_FRAMES: usize = 8;

/// The system's libraries that start a thread, which are never unloaded.
const OF_THE_SYSTEM: [&str; 8] = [
    "libc.so",
    "libpthread.so",
    "ld-musl-",
    "libstd-",
    "libsystem_",
    "dyld",
    "kernel32.dll",
    "ntdll.dll",
];

/// The calls of a stack, each with the module that it is in.
pub(super) struct Located<'a> {
    captured: &'a Captured,
    calls: Vec<Call>,
    holders: Vec<Holder>,
    /// Whether this crate is in the executable, and not in a library.
    pub(super) we_are_in_the_executable: bool,
}

struct Call {
    address: usize,
    /// A place in [`Located::holders`].
    holder: Option<usize>,
}

/// A module that holds some of the calls.
struct Holder {
    identity: LibraryId,
    name: String,
    is_permanent: bool,
}

impl<'a> Located<'a> {
    pub(super) fn new(captured: &'a Captured) -> Self {
        // A return address is just past the call. One byte back is inside it, and so on its line.
        let call = |address: &usize| Call { address: address.saturating_sub(1), holder: None };
        let mut calls: Vec<Call> = captured.addresses.iter().map(call).collect();
        let (mut holders, mut is_first, mut we_are_in_the_executable) = (Vec::new(), true, false);
        libraries::each(&mut |library| {
            let is_the_executable = mem::take(&mut is_first);
            we_are_in_the_executable |=
                is_the_executable && library.holds(libraries::our_address());
            if !calls.iter().any(|call| library.holds(call.address)) {
                return;
            }
            for call in calls.iter_mut().filter(|call| library.holds(call.address)) {
                call.holder = Some(holders.len());
            }
            let identity = LibraryId::of(library);
            let name =
                String::from(identity.path.file_name().unwrap_or_default().to_string_lossy());
            let is_permanent = is_the_executable
                || OF_THE_SYSTEM.iter().any(|start| name.to_ascii_lowercase().starts_with(start));
            holders.push(Holder { identity, name, is_permanent });
        });
        Self { captured, calls, holders, we_are_in_the_executable }
    }

    /// Whether the addresses will always mean the same. After `dlclose`, another library can appear at them.
    pub(super) fn is_permanent(&self) -> bool {
        self.calls.iter().all(|call| call.holder.is_some_and(|it| self.holders[it].is_permanent))
    }

    pub(super) fn with_names(&self) -> Resolved {
        self.resolve(names::at)
    }

    /// This takes none of the locks that naming does.
    pub(super) fn with_offsets(&self) -> Resolved {
        self.resolve(|_, _, call| vec![call])
    }

    fn resolve(
        &self,
        functions_at: fn(usize, Option<&LibraryId>, Frame) -> Vec<Frame>,
    ) -> Resolved {
        let mut frames = Vec::new();
        for &Call { address, holder } in &self.calls {
            let holder = holder.map(|it| &self.holders[it]);
            let offset = address.wrapping_sub(holder.map_or(0, |it| it.identity.bias)) as u64;
            let module = holder.map(|it| it.name.clone());
            let call = Frame { module, offset: Some(offset), ..Frame::default() };
            frames.append(&mut functions_at(address, holder.map(|it| &it.identity), call));
        }
        let mut stack = Resolved::worth_showing(frames, self.captured.is_cut);

        let caller = self.captured.caller;
        let is_caller = |frame: &Frame| {
            frame.line == Some(caller.line())
                && frame.file().is_some_and(|file| Path::new(file).ends_with(caller.file()))
        };
        let constructors = stack.frames.iter().take(MAX_CONSTRUCTOR_FRAMES).position(is_caller);
        stack.frames.drain(..constructors.unwrap_or(0));

        for Holder { identity, name, .. } in &self.holders {
            let needs_it = |it: &Frame| stack.shows_offset(it) && it.module.as_ref() == Some(name);
            if stack.frames.iter().any(needs_it) {
                let build_id = identity.build_id.clone();
                stack.modules.push(Module { name: name.clone(), build_id });
            }
        }
        stack
    }
}
