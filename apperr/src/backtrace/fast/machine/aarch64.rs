//! The registers and instructions of AArch64.

use crate::backtrace::fast::registers::Registers;
use std::arch::asm;

/// DWARF's numbers for `sp` and `x29`.
pub(crate) const STACK_POINTER: u64 = 31;
pub(crate) const FRAME_POINTER: u64 = 29;

/// `mov x8, SYS_rt_sigreturn; svc 0`
pub(crate) const SIGRETURN: &[u8] = &[0x68, 0x11, 0x80, 0xd2, 0x01, 0, 0, 0xd4];

/// Always inlined, so that they describe the caller's frame, which outlives the walk.
#[inline(always)]
pub(crate) fn registers() -> Registers {
    let (ip, sp, fp);
    // SAFETY: This copies three registers into three others, and touches no memory. The outputs
    // are named so that none of them can be `x29`. As one is the link register, the function has
    // saved its return address on the stack by now.
    unsafe {
        asm!(
            "mov x9, sp",
            "mov x10, x29",
            "adr x30, .",
            out("x9") sp,
            out("x10") fp,
            out("x30") ip,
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
            "ldr {word}, [{address}]",
            word = lateout(reg) word,
            address = in(reg) address,
            options(readonly, nostack, preserves_flags),
        );
    }
    word
}

/// Clears the bits in which pointer authentication keeps a signature. A plain address has none
/// of them set, so there is no need to know whether this one was signed.
#[inline]
pub(crate) fn without_signature(mut return_address: usize) -> usize {
    // SAFETY: This is `xpaclri`, which changes only `x30`. It is encoded as a hint, so a processor
    // without pointer authentication skips it.
    unsafe {
        asm!("hint #7", inout("x30") return_address, options(pure, nomem, nostack, preserves_flags));
    }
    return_address
}
