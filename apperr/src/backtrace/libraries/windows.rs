//! Lists the libraries with `EnumProcessModules`.

#![expect(unsafe_code, reason = "calls the loader, and reads the headers that it has mapped")]

use std::ffi::{OsString, c_void};
use std::marker::PhantomData;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::string::String;
use std::vec::Vec;
use std::{format, ptr, vec};

/// A module's handle is the address at which it starts.
type Handle = *mut c_void;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetCurrentProcess() -> Handle;
    fn K32EnumProcessModules(
        process: Handle,
        list: *mut Handle,
        size: u32,
        needed: *mut u32,
    ) -> i32;
    fn GetModuleHandleExW(flags: u32, name: *const c_void, module: *mut Handle) -> i32;
    fn GetModuleFileNameW(module: Handle, path: *mut u16, len: u32) -> u32;
    fn FreeLibrary(module: Handle) -> i32;
}

/// It holds a reference to its module, which so stays loaded.
pub(crate) struct Library<'a> {
    start: Handle,
    /// On other systems, a library borrows from the loader.
    _loader: PhantomData<&'a ()>,
}

pub(super) fn each(visit: &mut dyn FnMut(&Library<'_>)) {
    handles().into_iter().filter_map(Library::holding).for_each(|library| visit(&library));
}

fn handles() -> Vec<Handle> {
    let mut handles: Vec<Handle> = Vec::new();
    loop {
        let (size, mut needed) = (size_of_val(&*handles) as u32, 0);
        // SAFETY: The list has room for that many bytes.
        if unsafe {
            K32EnumProcessModules(GetCurrentProcess(), handles.as_mut_ptr(), size, &mut needed)
        } == 0
        {
            return Vec::new();
        }
        handles.resize(needed as usize / size_of::<Handle>(), ptr::null_mut());
        if needed <= size {
            return handles;
        }
    }
}

impl Library<'_> {
    /// `None` if the module has been unloaded since it was listed.
    fn holding(address: Handle) -> Option<Self> {
        const FROM_ADDRESS: u32 = 4;
        let mut start = ptr::null_mut();
        // SAFETY: With this flag it takes any address, which it doesn't read.
        let is_found = unsafe { GetModuleHandleExW(FROM_ADDRESS, address, &mut start) } != 0;
        is_found.then(|| Self { start, _loader: PhantomData })
    }

    pub(crate) fn path(&self) -> PathBuf {
        const LONGEST_PATH: u32 = 32_768;
        let mut path = vec![0; LONGEST_PATH as usize];
        // SAFETY: The module is loaded, and the buffer has that length.
        let len = unsafe { GetModuleFileNameW(self.start, path.as_mut_ptr(), LONGEST_PATH) };
        path.truncate(len as usize);
        OsString::from_wide(&path).into()
    }

    pub(crate) fn bias(&self) -> usize {
        self.start.addr()
    }

    pub(crate) fn holds(&self, address: usize) -> bool {
        address.wrapping_sub(self.bias()) < self.timestamp_and_size().1 as usize
    }

    /// The key by which a symbol server knows the file.
    pub(crate) fn build_id(&self) -> Option<String> {
        let (timestamp, size) = self.timestamp_and_size();
        Some(format!("{timestamp:08X}{size:x}"))
    }

    /// `TimeDateStamp` and `SizeOfImage`, which are in the same places in 32-bit and 64-bit files.
    fn timestamp_and_size(&self) -> (u32, u32) {
        // SAFETY: The loader has checked these headers, and mapped them at the start of the module.
        let word =
            |at: usize| unsafe { self.start.wrapping_byte_add(at).cast::<u32>().read_unaligned() };
        let pe_header = word(0x3c) as usize;
        (word(pe_header + 8), word(pe_header + 80))
    }
}

impl Drop for Library<'_> {
    fn drop(&mut self) {
        // SAFETY: This gives back the reference that `holding` took.
        unsafe { FreeLibrary(self.start) };
    }
}
