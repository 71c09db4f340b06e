//! Asks the system for the tables of the code at an address, with no lock that its own unwinder doesn't take.

use super::entry::Tables;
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
