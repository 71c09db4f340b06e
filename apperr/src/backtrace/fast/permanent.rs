//! Tells the code that stays where it is from code that another's may replace.
//!
//! Only the executable segments of a module count. A JIT can put code in a module's data, and the kernel can
//! map anything between its segments or below them.

use crate::backtrace::libraries::Library;
use libc::{Elf64_Ehdr, PF_W, PF_X, PT_LOAD};
use std::{ptr, slice};

/// Whether the code at `address` is sure to stay there for as long as we remember its recipe.
pub(super) fn holds(address: usize) -> bool {
    is_in_our_module(address) || is_never_unloaded(address)
}

fn has_code_at(module: &Library<'_>, address: usize) -> bool {
    module.segment_at(address).is_some_and(|it| it.p_flags & (PF_X | PF_W) == PF_X)
}

/// The table of recipes is unloaded with this module.
fn is_in_our_module(address: usize) -> bool {
    unsafe extern "C" {
        /// The linker puts this at the start of each module.
        static __ehdr_start: u8;
    }

    // SAFETY: That is the header of this module, which is loaded while this code runs.
    unsafe { module_at((&raw const __ehdr_start).expose_provenance()) }
        .is_some_and(|ours| has_code_at(&ours, address))
}

/// # Safety
///
/// `start` must be where the file of a module begins in memory, and the module must stay loaded for `'a`.
unsafe fn module_at<'a>(start: usize) -> Option<Library<'a>> {
    // SAFETY: The file begins with this header.
    let header = unsafe { &*ptr::with_exposed_provenance::<Elf64_Ehdr>(start) };
    // Linkers put the program headers next. If a tool has moved them since, they may not be in memory.
    if header.e_phoff != u64::from(header.e_ehsize) {
        return None;
    }
    let first = ptr::with_exposed_provenance(start + usize::from(header.e_ehsize));
    // SAFETY: They are loaded with the header that they follow, and nothing writes to them.
    let segments: &[libc::Elf64_Phdr] =
        unsafe { slice::from_raw_parts(first, header.e_phnum.into()) };
    let own = segments.iter().find(|it| it.p_type == PT_LOAD && it.p_offset == 0)?;
    Some(Library::unnamed(start.wrapping_sub(own.p_vaddr as usize), segments))
}

/// musl unloads no library. Its unwinders list the libraries in this way too, for every frame.
#[cfg(target_env = "musl")]
fn is_never_unloaded(address: usize) -> bool {
    let mut is_in_a_library = false;
    crate::backtrace::libraries::each(&mut |it| is_in_a_library |= has_code_at(it, address));
    is_in_a_library
}

#[cfg(target_env = "gnu")]
fn is_never_unloaded(address: usize) -> bool {
    Library::executable().is_some_and(|it| has_code_at(&it, address)) || is_in_glibc(address)
}

/// This reads the list that the loader keeps for debuggers. `dl_iterate_phdr` would take a lock that
/// a forked child can find held for ever, and `_dl_find_object` can't be linked without making the
/// program need glibc 2.35.
#[cfg(target_env = "gnu")]
fn is_in_glibc(address: usize) -> bool {
    use std::ffi::{CStr, c_char, c_int};
    use std::iter;

    /// `struct r_debug` of `<link.h>`
    #[repr(C)]
    struct Debugging {
        version: c_int,
        executable: *const LinkMap,
        breakpoint: usize,
        state: c_int,
        bias_of_the_loader: usize,
    }

    /// The start of `struct link_map`
    #[repr(C)]
    struct LinkMap {
        bias: usize,
        name: *const c_char,
        dynamic_section: usize,
        next: *const LinkMap,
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
        Some(module)
    });

    let is_glibc = |module: &LinkMap| {
        // SAFETY: The loader gives each module a name, which is a C string.
        let path = unsafe { CStr::from_ptr(module.name) }.to_bytes();
        // Before 2.34, threads start in a library of their own.
        path.ends_with(b"/libc.so.6") || path.ends_with(b"/libpthread.so.0")
    };
    // glibc is linked for address zero, unless `prelink` has moved it to one above 4 GiB.
    let starts_at_its_bias = |it: &LinkMap| it.dynamic_section.wrapping_sub(it.bias) < 1 << 32;
    modules.any(|module| {
        is_glibc(module)
            && starts_at_its_bias(module)
            // SAFETY: Its file begins there, and it is never unloaded.
            && unsafe { module_at(module.bias) }.is_some_and(|it| has_code_at(&it, address))
    })
}
