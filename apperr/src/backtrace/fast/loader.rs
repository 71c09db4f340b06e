//! Asks the system about the code at an address, with no lock that its own unwinder doesn't take.

use super::entry::Tables;
use super::known;
use std::ffi::c_void;
use std::{ptr, slice};

/// The unwinding tables of the function at `address`, if it has any.
///
/// # Safety
///
/// The function must stay loaded for `'a`.
pub(super) unsafe fn tables<'a>(address: usize) -> Option<Tables<'a>> {
    /// `struct dwarf_eh_bases`
    #[derive(Default)]
    #[repr(C)]
    struct Bases {
        text: usize,
        data: usize,
        function: usize,
    }

    unsafe extern "C" {
        fn _Unwind_Find_FDE(address: *const c_void, bases: *mut Bases) -> *const u8;
    }

    let mut bases = Bases::default();
    // SAFETY: It takes any address, and room for its answer.
    let entry = unsafe { _Unwind_Find_FDE(ptr::without_provenance(address), &mut bases) };
    if entry.is_null() {
        return None;
    }
    // SAFETY: That is an entry, and the caller keeps it loaded.
    let entries = unsafe { split(entry) }.and_then(|(id, own)| {
        // SAFETY: A function's id is the distance from that id back to the shared entry, which is
        // in the same section.
        let (_, shared) = unsafe { split(entry.wrapping_offset(4 - id as isize)) }?;
        Some((shared, own))
    });
    // Entries that we can't read are left empty, which makes the walk give up.
    let (shared, own) = entries.unwrap_or_default();
    Some(Tables { shared, own, start: bases.function })
}

/// The id of an entry, and the bytes after it.
///
/// # Safety
///
/// `entry` must point to an entry of `.eh_frame` that stays loaded for `'a`.
unsafe fn split<'a>(entry: *const u8) -> Option<(i32, &'a [u8])> {
    // SAFETY: An entry starts with its length and its id.
    let [len, id] = unsafe { entry.cast::<[i32; 2]>().read_unaligned() };
    // A length of -1 marks a longer header, which no linker writes.
    let len = usize::try_from(len).ok()?.checked_sub(4)?;
    // SAFETY: The length counts the id and the bytes after it, which nothing writes after loading.
    Some((id, unsafe { slice::from_raw_parts(entry.wrapping_add(8), len) }))
}

/// Whether the code at `address` is sure to stay there for as long as we remember its rule.
pub(super) fn is_permanent(address: usize) -> bool {
    is_in_our_module(address) || is_never_unloaded(address)
}

/// The table of rules is unloaded with this module. It is writable data, which follows the code.
fn is_in_our_module(address: usize) -> bool {
    unsafe extern "C" {
        /// The linker puts this at the start of each module.
        static __ehdr_start: u8;
    }

    ((&raw const __ehdr_start).addr()..known::address()).contains(&address)
}

/// musl unloads no library. Its unwinders list the libraries in this way too, for every frame.
#[cfg(target_env = "musl")]
fn is_never_unloaded(address: usize) -> bool {
    let mut is_in_a_library = false;
    crate::backtrace::libraries::each(&mut |library| is_in_a_library |= library.holds(address));
    is_in_a_library
}

/// Whether `address` is in the executable or in glibc.
///
/// This reads the list that the loader keeps for debuggers. `dl_iterate_phdr` would take a lock that
/// a forked child can find held for ever, and `_dl_find_object` can't be linked without making the
/// program need glibc 2.35.
#[cfg(target_env = "gnu")]
fn is_never_unloaded(address: usize) -> bool {
    use std::ffi::{c_char, c_int};
    use std::iter;

    /// `struct r_debug` of `<link.h>`
    #[repr(C)]
    struct Debugging {
        version: c_int,
        executable: *const Module,
        breakpoint: usize,
        state: c_int,
        bias_of_the_loader: usize,
    }

    /// The start of `struct link_map`
    #[repr(C)]
    struct Module {
        bias: usize,
        name: *const c_char,
        dynamic_section: usize,
        next: *const Module,
    }

    unsafe extern "C" {
        static mut _r_debug: Debugging;
    }

    if cfg!(target_feature = "crt-static") {
        return false;
    }
    // SAFETY: The loader sets this field before the program starts, and leaves it so.
    let mut next = unsafe { _r_debug.executable };
    // SAFETY: The same holds for this one.
    let bias_of_the_loader = unsafe { _r_debug.bias_of_the_loader };
    let mut modules = iter::from_fn(|| {
        // SAFETY: The loader is itself in the list, among the modules that the program started with.
        // Those are never removed, and later ones are appended. We go no further than its own entry.
        let bias = (!next.is_null()).then(|| unsafe { (*next).bias })?;
        // SAFETY: An entry before the loader's is not written after the program starts.
        let module = (bias != bias_of_the_loader).then(|| unsafe { &*next })?;
        next = module.next;
        Some(module.bias..module.dynamic_section)
    });

    // A module's code lies in that range. The range also takes in other memory if the module was
    // linked for a fixed address, as `prelink` did to glibc, and it is then far too long.
    let executable = modules.next();
    // Before 2.34, threads start in a library of their own.
    let functions = [libc::getauxval as *const (), libc::pthread_create as *const ()];
    let glibc = modules.filter(|range| functions.iter().any(|it| range.contains(&it.addr())));
    executable.into_iter().chain(glibc).any(|it| it.contains(&address) && it.len() < 1 << 32)
}
