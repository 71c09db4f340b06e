//! Reduces the DWARF unwinding rules at one address to two offsets.

use super::loader::Tables;
use gimli::{
    BaseAddresses, CfaRule, EhFrame, EhFrameOffset, NativeEndian, RegisterRule, UnwindContext,
    UnwindSection, X86_64,
};
use std::num::NonZeroI16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    StackPointer,
    FramePointer,
}

/// How to get from a frame to its caller's. It fits in a register.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// The caller's stack pointer is `base + offset`. The return address is the word below that,
    /// and the caller's `rbp`, unless it is unchanged, is at `saved_bp` from it.
    Step {
        base: Base,
        offset: i32,
        saved_bp: Option<NonZeroI16>,
    },
    Outermost,
    Unsupported,
}

impl Rule {
    /// `None` if the tables have no rules for `address`, or they can't be put this simply.
    pub(super) fn at(address: usize, tables: &Tables<'_>) -> Option<Self> {
        let bases = BaseAddresses::default().set_eh_frame(tables.bytes.as_ptr().addr() as u64);
        let (rules, address) = (EhFrame::new(tables.bytes, NativeEndian), address as u64);
        let function =
            rules.fde_from_offset(&bases, EhFrameOffset(tables.entry), EhFrame::cie_from_offset);
        let function = function.ok().filter(|function| !function.is_signal_trampoline())?;
        let mut context = UnwindContext::new();
        let row = function.unwind_info_for_address(&rules, &bases, &mut context, address).ok()?;

        let rule = |wanted| row.registers().find(|it| it.0 == wanted).map(|it| it.1.clone());
        match rule(X86_64::RA) {
            None | Some(RegisterRule::Undefined) => return Some(Self::Outermost),
            Some(RegisterRule::Offset(-8)) if rule(X86_64::RSP).is_none() => {}
            _ => return None,
        }
        let (base, offset) = match *row.cfa() {
            CfaRule::RegisterAndOffset { register: X86_64::RSP, offset } => {
                (Base::StackPointer, offset)
            }
            CfaRule::RegisterAndOffset { register: X86_64::RBP, offset } => {
                (Base::FramePointer, offset)
            }
            _ => return None,
        };
        let saved_bp = match rule(X86_64::RBP) {
            None | Some(RegisterRule::SameValue) => None,
            Some(RegisterRule::Offset(offset)) => Some(NonZeroI16::new(offset.try_into().ok()?)?),
            Some(_) => return None,
        };
        Some(Self::Step { base, offset: offset.try_into().ok()?, saved_bp })
    }
}
