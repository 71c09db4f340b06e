//! Turns addresses into frames: names where the binary has them, module offsets everywhere.

use super::capture::Captured;
use super::frame::{self, Frame, Module, Resolved};
use super::libraries;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::sync::OnceLock;
use std::vec::Vec;
use std::{format, mem, ptr};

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

/// The stack, and whether its addresses will always mean the same.
pub(super) fn resolve(captured: &Captured) -> (Resolved, bool) {
    let (mut modules, calls) = locate(&captured.addresses);
    let is_permanent = calls.iter().all(|call| call.is_permanent);
    let mut frames: Vec<Frame> = calls.into_iter().flat_map(symbolise).collect();

    let is_whole = frame::keep_the_programs(&mut frames);
    let is_caller = |frame: &Frame| {
        frame.line == Some(captured.caller.line())
            && frame.file().is_some_and(|file| Path::new(file).ends_with(captured.caller.file()))
    };
    let constructors = frames.iter().take(MAX_CONSTRUCTOR_FRAMES).position(is_caller);
    frames.drain(..constructors.unwrap_or(0));

    let needs_module = |module: &Module| {
        frames
            .iter()
            .any(|frame| frame.file.is_none() && frame.module.as_ref() == Some(&module.name))
    };
    modules.retain(needs_module);
    frames.shrink_to_fit();
    let cut = captured.is_cut && !is_whole;
    (Resolved { frames, modules, cut, ..Resolved::default() }, is_permanent)
}

struct Call {
    return_address: usize,
    /// Its module, and its address in that module's file.
    frame: Frame,
    is_permanent: bool,
    /// False if its name could only be another library's.
    can_be_named: bool,
}

/// One frame for each function at the call: there are several where calls were inlined.
fn symbolise(call: Call) -> Vec<Frame> {
    let mut frames = Vec::new();
    if call.can_be_named {
        backtrace::resolve(ptr::without_provenance_mut(call.return_address), |symbol| {
            frames.push(Frame {
                function: symbol.name().map(|name| format!("{name:#}")),
                file: symbol.filename().map(|file| file.display().to_string()),
                line: symbol.lineno(),
                ..call.frame.clone()
            });
        });
    }
    if frames.is_empty() {
        frames.push(call.frame);
    }
    frames
}

/// The calls that return to `addresses`, and the modules that hold them.
fn locate(addresses: &[usize]) -> (Vec<Module>, Vec<Call>) {
    // A return address is just past the call. One byte back is inside it, and so on its line.
    let inside = |call: &Call| call.return_address.saturating_sub(1);
    let at = |offset: usize| Frame { offset: Some(offset as u64), ..Frame::default() };
    let unplaced = |&return_address: &usize| Call {
        return_address,
        frame: at(return_address.saturating_sub(1)),
        is_permanent: false,
        can_be_named: true,
    };
    let mut calls: Vec<Call> = addresses.iter().map(unplaced).collect();
    let (mut modules, mut is_first, known) = (Vec::new(), true, known_to_the_symboliser());
    libraries::each(&mut |library| {
        let is_the_executable = mem::take(&mut is_first);
        let holds = |address: usize| library.holds(address);
        if !calls.iter().map(inside).any(holds) {
            return;
        }
        let it =
            Identity { path: library.path(), bias: library.bias(), build_id: library.build_id() };
        let name = String::from(it.path.file_name().unwrap_or_default().to_string_lossy());
        let is_permanent = is_the_executable
            || holds((locate as *const ()).addr())
            || OF_THE_SYSTEM.iter().any(|start| name.to_ascii_lowercase().starts_with(start));
        let can_be_named = cfg!(windows) || is_permanent || known.contains(&it);
        for call in calls.iter_mut().filter(|call| holds(inside(call))) {
            let offset = inside(call).wrapping_sub(it.bias);
            let frame = Frame { module: Some(name.clone()), ..at(offset) };
            *call = Call { frame, is_permanent, can_be_named, ..*call };
        }
        modules.push(Module { name, build_id: it.build_id });
    });
    (modules, calls)
}

/// What tells a library from one that is later loaded in its place.
#[derive(PartialEq)]
struct Identity {
    path: PathBuf,
    bias: usize,
    build_id: Option<String>,
}

/// Outside Windows, the backtrace crate lists the libraries once. For one that has since taken another's
/// place, it would give the other's names.
fn known_to_the_symboliser() -> &'static [Identity] {
    static KNOWN: OnceLock<Vec<Identity>> = OnceLock::new();
    KNOWN.get_or_init(|| {
        let mut known = Vec::new();
        libraries::each(&mut |it| {
            known.push(Identity { path: it.path(), bias: it.bias(), build_id: it.build_id() });
        });
        known
    })
}
