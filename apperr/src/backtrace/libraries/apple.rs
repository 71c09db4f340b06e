//! Lists the libraries with the functions of `<mach-o/dyld.h>`.

#![expect(unsafe_code, reason = "reads the loader's records")]

use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::string::String;
use std::{format, iter, slice};

/// `struct mach_header`. That of a 64-bit file has one more word.
#[repr(C)]
struct Header {
    _kind: [u32; 4],
    _count_of_commands: u32,
    size_of_commands: u32,
    _flags: u32,
}

// Each takes any index, and gives null or zero for one that is past the end.
unsafe extern "C" {
    safe fn _dyld_image_count() -> u32;
    safe fn _dyld_get_image_header(index: u32) -> *const Header;
    safe fn _dyld_get_image_name(index: u32) -> *const c_char;
    safe fn _dyld_get_image_vmaddr_slide(index: u32) -> isize;
}

const WORD: usize = size_of::<usize>();
const LC_SEGMENT: u32 = if WORD == 8 { 0x19 } else { 0x1 };
const LC_UUID: u32 = 0x1b;

pub(crate) struct Library<'a> {
    name: &'a CStr,
    slide: usize,
    commands: &'a [u8],
}

pub(super) fn each(visit: &mut dyn FnMut(&Library<'_>)) {
    for index in 0.._dyld_image_count() {
        let (header, name) = (_dyld_get_image_header(index), _dyld_get_image_name(index));
        if header.is_null() || name.is_null() {
            continue;
        }
        // SAFETY: A library's header stays mapped until it is unloaded. dyld has no way to hold that off, so
        // this relies on no other thread unloading one meanwhile, as the backtraces of std do.
        let len = unsafe { (*header).size_of_commands } as usize;
        let start = header.cast::<u8>().wrapping_add(size_of::<Header>().next_multiple_of(WORD));
        // SAFETY: The load commands follow the header, and are mapped with it.
        let commands = unsafe { slice::from_raw_parts(start, len) };
        // SAFETY: The name is a C string, which lasts as long as its library.
        let name = unsafe { CStr::from_ptr(name) };
        visit(&Library { name, slide: _dyld_get_image_vmaddr_slide(index) as usize, commands });
    }
}

impl Library<'_> {
    pub(crate) fn path(&self) -> PathBuf {
        OsStr::from_bytes(self.name.to_bytes()).into()
    }

    pub(crate) fn bias(&self) -> usize {
        self.slide
    }

    /// Only the segment of code counts. `__PAGEZERO` spans the 4 GiB below an executable.
    pub(crate) fn holds(&self, address: usize) -> bool {
        self.commands(LC_SEGMENT).any(|segment| {
            // Its name takes 16 bytes, and its address and its size come next.
            let word = |at: usize| Some(usize::from_ne_bytes(*segment.get(at..)?.first_chunk()?));
            let offset = word(16).map(|start| address.wrapping_sub(self.slide).wrapping_sub(start));
            segment.starts_with(b"__TEXT\0")
                && offset.zip(word(16 + WORD)).is_some_and(|(at, size)| at < size)
        })
    }

    pub(crate) fn build_id(&self) -> Option<String> {
        let uuid = u128::from_be_bytes(*self.commands(LC_UUID).next()?.first_chunk()?);
        let mut text = format!("{uuid:032x}");
        [20, 16, 12, 8].into_iter().for_each(|at| text.insert(at, '-'));
        Some(text)
    }

    /// What each load command of that kind holds, after its kind and its size.
    fn commands(&self, wanted: u32) -> impl Iterator<Item = &[u8]> {
        let mut rest = self.commands;
        let all = iter::from_fn(move || {
            let word = |at: usize| Some(u32::from_ne_bytes(*rest.get(at..)?.first_chunk()?));
            let (kind, size) = (word(0)?, word(4)? as usize);
            let body = rest.get(8..size)?;
            rest = &rest[size..];
            Some((kind, body))
        });
        all.filter_map(move |(kind, body)| (kind == wanted).then_some(body))
    }
}
