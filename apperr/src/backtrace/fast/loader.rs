//! Asks the system about the code at an address, by the same means as its own unwinder.

use libc::{c_int, c_void, dl_phdr_info};
use std::arch::asm;
use std::{mem, ptr, slice};

/// The unwinding rules of one function, as they lie in `.eh_frame`.
pub(super) struct Tables<'a> {
    /// From the start of the entry that it shares with other functions to the end of its own.
    pub(super) bytes: &'a [u8],
    /// Where its own entry starts in those.
    pub(super) entry: usize,
}

/// Calls `read` with the tables of the function at `address`.
///
/// # Safety
///
/// The function must have a frame on this thread's stack, which keeps its module loaded.
pub(super) unsafe fn with_tables<R>(
    address: usize,
    read: impl FnOnce(Tables<'_>) -> Option<R>,
) -> Option<R> {
    unsafe extern "C" {
        fn _Unwind_Find_FDE(address: *const c_void, bases: *mut [usize; 3]) -> *const u8;
    }

    // SAFETY: It takes any address, and room for three words.
    let entry = unsafe { _Unwind_Find_FDE(ptr::without_provenance(address), &mut [0; 3]) };
    if entry.is_null() {
        return None;
    }
    // SAFETY: An entry starts with its length, and the distance from there back to the shared entry.
    let [len, distance] = unsafe { entry.cast::<[u32; 2]>().read_unaligned() };
    // The greatest length marks a longer header, which no linker writes.
    let before = (distance as usize).checked_sub(size_of::<u32>()).filter(|_| len != u32::MAX)?;
    let whole = before + size_of::<u32>() + len as usize;
    // SAFETY: Both entries are in one section, as the system's unwinder also trusts. It is not written
    // after loading, and the caller keeps it mapped.
    let bytes = unsafe { slice::from_raw_parts(entry.wrapping_sub(before), whole) };
    read(Tables { bytes, entry: before })
}

/// Whether `address` is in a module that outlasts all that we remember: the executable, libc or our own.
pub(crate) fn is_permanent(address: usize) -> bool {
    // SAFETY: It has no preconditions.
    let executable = unsafe { libc::getauxval(libc::AT_PHDR) } as usize;
    let lasting = [(module as *const ()).addr(), executable, (libc::getauxval as *const ()).addr()];
    module(address).is_some_and(|it| lasting.into_iter().any(|address| module(address) == Some(it)))
}

/// A number that tells the module at `address` from every other that is loaded.
fn module(address: usize) -> Option<usize> {
    /// glibc's `struct dl_find_object`, in words. The fourth is the module's link map.
    type Found = [usize; 12];

    type Find = unsafe extern "C" fn(*const c_void, *mut Found) -> c_int;

    let find: *const ();
    // SAFETY: This reads the address of a weak symbol, which is null before glibc 2.35. `dlsym` would
    // take a lock.
    unsafe {
        asm!(
            ".weak _dl_find_object",
            "mov {}, qword ptr [rip + _dl_find_object@GOTPCREL]",
            out(reg) find,
            options(pure, readonly, nostack, preserves_flags),
        );
    }
    // SAFETY: It is null, or else a function of this signature.
    let find = unsafe { mem::transmute::<*const (), Option<Find>>(find) };
    let Some(find) = find else { return module_under_lock(address) };
    let mut found: Found = [0; 12];
    // SAFETY: It takes any address, and room for its answer.
    (unsafe { find(ptr::without_provenance(address), &mut found) } == 0).then_some(found[3])
}

/// Where there is no `_dl_find_object`, the system's unwinder takes this lock too.
fn module_under_lock(address: usize) -> Option<usize> {
    unsafe extern "C" fn visit(info: *mut dl_phdr_info, _: usize, slot: *mut c_void) -> c_int {
        // SAFETY: The loader passes a valid record.
        let (bias, headers, count) = unsafe { info.as_ref() }
            .map_or((0, ptr::null(), 0), |it| (it.dlpi_addr, it.dlpi_phdr, it.dlpi_phnum));
        // SAFETY: This is the pointer that was passed below, to a local that is not in use meanwhile.
        let slot = unsafe { &mut *slot.cast::<usize>() };
        if headers.is_null() {
            return 0;
        }
        // SAFETY: The loader gives this many program headers at this address, for the call.
        let segments = unsafe { slice::from_raw_parts(headers, count.into()) };
        let holds_it = segments.iter().any(|it| {
            it.p_type == libc::PT_LOAD
                && (*slot as u64).wrapping_sub(bias.wrapping_add(it.p_vaddr)) < it.p_memsz
        });
        if holds_it {
            *slot = headers.addr();
        }
        holds_it.into()
    }

    // The address goes in, and that of the module's headers comes out.
    let mut slot = address;
    // SAFETY: The callback expects exactly this data pointer, which outlives the call.
    (unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut slot).cast()) } != 0).then_some(slot)
}

#[test]
fn both_ways_tell_the_same_modules_apart() {
    let heap = std::boxed::Box::new(0_u8);
    let [ours, also_ours, libc] =
        [module as *const (), is_permanent as *const (), libc::getauxval as *const ()];
    for find in [module, module_under_lock] {
        assert!(find(ours.addr()).is_some() && find(ours.addr()) == find(also_ours.addr()));
        assert_eq!(find(ours.addr()) == find(libc.addr()), cfg!(target_feature = "crt-static"));
        assert_eq!(find(ptr::from_ref(&*heap).addr()), None);
    }
}
