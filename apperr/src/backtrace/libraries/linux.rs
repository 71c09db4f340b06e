//! Lists the libraries with `dl_iterate_phdr`.

#![expect(unsafe_code, reason = "reads the loader's records")]

use libc::{PT_LOAD, PT_NOTE, c_int, c_void, dl_phdr_info};
use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::string::String;
use std::{env, format, ptr, slice};

#[cfg(target_pointer_width = "32")]
type Segment = libc::Elf32_Phdr;
#[cfg(target_pointer_width = "64")]
type Segment = libc::Elf64_Phdr;

const NT_GNU_BUILD_ID: usize = 3;

/// It stays loaded for `'a`.
pub(crate) struct Library<'a> {
    /// The executable may have none.
    name: &'a [u8],
    bias: usize,
    segments: &'a [Segment],
}

type Visit<'a> = &'a mut dyn FnMut(&Library<'_>);

pub(super) fn each(mut visit: Visit<'_>) {
    unsafe extern "C" fn callback(info: *mut dl_phdr_info, _: usize, visit: *mut c_void) -> c_int {
        // SAFETY: The loader passes a valid record, and unloads nothing during the call.
        let library = unsafe { Library::new(info) };
        // SAFETY: This is the pointer that was passed below, to a local that is not in use meanwhile.
        let visit = unsafe { &mut *visit.cast::<Visit<'_>>() };
        library.inspect(visit);
        0
    }

    // SAFETY: The callback expects exactly this pointer, which outlives the call.
    unsafe { libc::dl_iterate_phdr(Some(callback), (&raw mut visit).cast()) };
}

/// Has glibc call `function` as it unloads the library that it is in, or else as the process exits.
#[cfg(target_env = "gnu")]
pub(crate) fn when_unloaded(function: extern "C" fn()) {
    // SAFETY: glibc notes which library made this call, and calls the function before that one is unmapped.
    unsafe { libc::atexit(function) };
}

impl<'a> Library<'a> {
    #[cfg_attr(not(target_env = "gnu"), allow(dead_code))]
    pub(crate) fn unnamed(bias: usize, segments: &'a [Segment]) -> Self {
        Self { name: b"", bias, segments }
    }

    /// This takes no lock and makes no system call. A static program may not say where it is.
    #[cfg(target_env = "gnu")]
    pub(crate) fn executable() -> Option<Self> {
        // SAFETY: It takes any number, and gives zero for one that it doesn't know.
        let [start, len] =
            [libc::AT_PHDR, libc::AT_PHNUM].map(|it| unsafe { libc::getauxval(it) } as usize);
        let first = (start != 0).then_some(ptr::with_exposed_provenance::<Segment>(start))?;
        // SAFETY: These are the executable's program headers, which glibc has read from there too.
        let segments = unsafe { slice::from_raw_parts(first, len) };
        let headers = segments.iter().find(|it| it.p_type == libc::PT_PHDR)?;
        Some(Self::unnamed(start.wrapping_sub(headers.p_vaddr as usize), segments))
    }

    /// # Safety
    ///
    /// `info` must be the loader's record of a library that stays loaded while the result lives.
    unsafe fn new(info: *const dl_phdr_info) -> Option<Self> {
        // SAFETY: The caller promises that it is valid.
        let info = unsafe { &*info };
        if info.dlpi_phdr.is_null() {
            return None;
        }
        // SAFETY: The loader gives this many program headers at this address.
        let segments = unsafe { slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into()) };
        // SAFETY: A name that is not null is a C string, which lasts as long as its library.
        let name = (!info.dlpi_name.is_null()).then(|| unsafe { CStr::from_ptr(info.dlpi_name) });
        Some(Self {
            name: name.unwrap_or_default().to_bytes(),
            bias: info.dlpi_addr as usize,
            segments,
        })
    }

    pub(crate) fn path(&self) -> PathBuf {
        match self.name {
            // These are what glibc, and a static musl, call the executable.
            b"" | b"/proc/self/exe" => env::current_exe().unwrap_or_default(),
            name => OsStr::from_bytes(name).into(),
        }
    }

    pub(crate) fn bias(&self) -> usize {
        self.bias
    }

    pub(crate) fn holds(&self, address: usize) -> bool {
        self.segment_at(address).is_some()
    }

    pub(crate) fn segment_at(&self, address: usize) -> Option<&Segment> {
        self.segments.iter().find(|it| {
            it.p_type == PT_LOAD && address.wrapping_sub(self.start_of(it)) < it.p_memsz as usize
        })
    }

    pub(crate) fn build_id(&self) -> Option<String> {
        let id = self.segments.iter().filter(|it| it.p_type == PT_NOTE).find_map(|segment| {
            let (start, len) = (self.start_of(segment), segment.p_memsz as usize);
            if !self.holds(start) || !self.holds(start.wrapping_add(len).wrapping_sub(1)) {
                return None;
            }
            // SAFETY: The notes were loaded with the library, and nothing writes to them.
            let notes = unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(start), len) };
            find_build_id(notes, if segment.p_align == 8 { 8 } else { 4 })
        })?;
        Some(id.iter().map(|byte| format!("{byte:02x}")).collect())
    }

    fn start_of(&self, segment: &Segment) -> usize {
        self.bias.wrapping_add(segment.p_vaddr as usize)
    }
}

/// A note is the lengths of its name and its value, its type, and then the two, each aligned.
fn find_build_id(mut notes: &[u8], alignment: usize) -> Option<&[u8]> {
    loop {
        let word = |at: usize| Some(u32::from_ne_bytes(*notes.get(at..)?.first_chunk()?) as usize);
        let name_end = word(0)?.checked_add(12)?;
        let start = name_end.checked_next_multiple_of(alignment)?;
        let end = start.checked_add(word(4)?)?;
        if word(8)? == NT_GNU_BUILD_ID && notes.get(12..name_end)? == b"GNU\0" {
            return notes.get(start..end);
        }
        notes = notes.get(end.checked_next_multiple_of(alignment)?..)?;
    }
}
