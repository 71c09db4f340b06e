//! The registers and instructions of x86-64.

use crate::backtrace::fast::registers::Registers;
use std::arch::asm;

/// DWARF's numbers for `rsp` and `rbp`.
pub(crate) const STACK_POINTER: u64 = 7;
pub(crate) const FRAME_POINTER: u64 = 6;

/// `mov rax, SYS_rt_sigreturn; syscall`
pub(crate) const SIGRETURN: &[u8] = &[0x48, 0xc7, 0xc0, 0x0f, 0, 0, 0, 0x0f, 0x05];

/// Always inlined, so that they describe the caller's frame, which outlives the walk.
#[inline(always)]
pub(crate) fn registers() -> Registers {
    let (ip, sp, fp);
    // SAFETY: This copies three registers into three others, and touches no memory. The outputs
    // are named so that none of them can be `rbp`.
    unsafe {
        asm!(
            "lea rax, [rip]",
            "mov rcx, rsp",
            "mov rdx, rbp",
            out("rax") ip,
            out("rcx") sp,
            out("rdx") fp,
            options(nomem, preserves_flags),
        );
    }
    Registers { ip, sp, fp }
}

/// Reads a saved register. No Rust pointer may reach one, so the load is written in assembly.
///
/// # Safety
///
/// The word at `address` must be readable.
#[inline]
pub(crate) unsafe fn load(address: usize) -> usize {
    let word;
    // SAFETY: The caller promises that the one word which this reads is there.
    unsafe {
        asm!(
            "mov {word}, [{address}]",
            word = lateout(reg) word,
            address = in(reg) address,
            options(readonly, nostack, preserves_flags),
        );
    }
    word
}

/// Return addresses are not signed here.
#[inline]
pub(crate) fn without_signature(return_address: usize) -> usize {
    return_address
}
