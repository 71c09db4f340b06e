//! Reads this thread's registers and stack.

use std::arch::asm;
use std::mem::MaybeUninit;
use std::ptr;

const PAGE: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub(super) ip: usize,
    pub(super) sp: usize,
    pub(super) bp: usize,
}

impl Registers {
    /// Always inlined, so that they describe the caller's frame, which outlives the walk.
    #[inline(always)]
    pub(super) fn here() -> Self {
        let (ip, sp, bp);
        // SAFETY: This copies three registers into three others, and touches no memory. The outputs
        // are named so that none of them can be `rbp`.
        unsafe {
            asm!(
                "lea rax, [rip]",
                "mov rcx, rsp",
                "mov rdx, rbp",
                out("rax") ip,
                out("rcx") sp,
                out("rdx") bp,
                options(nomem, nostack, preserves_flags),
            );
        }
        Self { ip, sp, bp }
    }
}

/// The addresses of the stack that the thread was started with.
pub(super) struct ThreadStack {
    /// How far it may grow. Under `ulimit -s unlimited` the heap can grow into this range too.
    low: usize,
    /// From here up to `high`, every page has been seen to be mapped.
    mapped: usize,
    high: usize,
}

impl ThreadStack {
    pub(super) fn of_this_thread() -> Option<Self> {
        let mut attributes = MaybeUninit::<libc::pthread_attr_t>::uninit();
        let (mut low, mut size) = (ptr::null_mut(), 0);
        // SAFETY: It has no preconditions.
        let thread = unsafe { libc::pthread_self() };
        // SAFETY: The thread is alive, and the pointer is to room for one attributes object.
        if unsafe { libc::pthread_getattr_np(thread, attributes.as_mut_ptr()) } != 0 {
            return None;
        }
        // SAFETY: The call above initialised the attributes, and the other pointers are to locals.
        let failed =
            unsafe { libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size) };
        // SAFETY: The attributes are initialised, and are not used again.
        unsafe { libc::pthread_attr_destroy(attributes.as_mut_ptr()) };
        let high = low.addr().checked_add(size)?;
        (failed == 0).then_some(Self {
            low: low.addr(),
            mapped: high.checked_next_multiple_of(PAGE)?,
            high,
        })
    }

    /// The part in use, or `None` if `sp` is on some other stack: a coroutine's, or a signal's.
    #[inline]
    pub(super) fn above(&mut self, sp: usize) -> Option<LiveStack> {
        let is_ours =
            (self.low..self.high).contains(&sp) && (sp >= self.mapped || self.reaches(sp));
        is_ours.then_some(LiveStack { low: sp, high: self.high })
    }

    /// Whether no page is missing down to `sp`. The kernel keeps a gap below a stack that can grow, so
    /// no other memory is reached this way.
    #[cold]
    fn reaches(&mut self, sp: usize) -> bool {
        let mut pages = [0_u8; 256];
        while sp < self.mapped {
            let start = (sp - sp % PAGE).max(self.mapped.saturating_sub(pages.len() * PAGE));
            let (address, len) = (ptr::without_provenance_mut(start), self.mapped - start);
            // SAFETY: It only looks the range up, and writes one byte for each page of it.
            if unsafe { libc::mincore(address, len, pages.as_mut_ptr()) } != 0 {
                return false;
            }
            self.mapped = start;
        }
        true
    }
}

/// The thread's stack from a live frame up to its top.
pub(super) struct LiveStack {
    low: usize,
    high: usize,
}

impl LiveStack {
    /// The word at `address`, or `None` if any of it is outside the stack.
    #[inline]
    pub(super) fn read(&self, address: usize) -> Option<usize> {
        if address < self.low || address.checked_add(size_of::<usize>())? > self.high {
            return None;
        }
        let word;
        // SAFETY: The word lies between this thread's stack pointer and the top of its stack, all of
        // which `above` has seen to be mapped. It is a saved register, which no Rust pointer may reach, so the load is
        // written in assembly.
        unsafe {
            asm!(
                "mov {word}, [{address}]",
                word = lateout(reg) word,
                address = in(reg) address,
                options(readonly, nostack, preserves_flags),
            );
        }
        Some(word)
    }
}
