//! Reduces the DWARF rules at one address to a few offsets, which fit in one word.

use super::entry::Tables;
use super::machine::{FRAME_POINTER, STACK_POINTER};
use super::row::{Row, Saved};
use std::num::NonZeroU16;

/// How to get from a frame to its caller's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Step(Step),
    /// The tables say that there is no caller.
    Outermost,
    /// The function has no tables, so no unwinder gets past it. musl's threads start in such code.
    NoTables,
    /// Only the system's unwinder can tell.
    Unsupported,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    /// The caller's stack pointer is this register plus `offset`, which is a multiple of eight.
    pub(super) base: Base,
    pub(super) offset: u32,
    /// How many words below that the return address is.
    pub(super) return_address: NonZeroU16,
    /// The same for the caller's frame pointer, unless it is still in its register.
    pub(super) frame_pointer: Option<NonZeroU16>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Base {
    StackPointer,
    FramePointer,
}

impl Rule {
    /// `None` if the rules at `address` can't be read, or can't be put this simply.
    pub(super) fn at(address: usize, tables: &Tables<'_>) -> Option<Self> {
        let row = Row::at(address.checked_sub(tables.start)? as u64, &tables.program()?)?;
        if row.return_address == Saved::Undefined {
            return Some(Self::Outermost);
        }
        if row.stack_pointer != Saved::Unchanged || row.offset % 8 != 0 {
            return None;
        }
        Some(Self::Step(Step {
            base: match row.base?.into() {
                STACK_POINTER => Base::StackPointer,
                FRAME_POINTER => Base::FramePointer,
                _ => return None,
            },
            offset: row.offset,
            return_address: words_below(row.return_address)?,
            frame_pointer: match row.frame_pointer {
                Saved::Unchanged => None,
                saved => Some(words_below(saved)?),
            },
        }))
    }

    /// Never zero. A step has its offset in the low half, with its base in a bit that the offset
    /// leaves free, and its two depths in the high half. The other rules are small numbers.
    pub(super) fn to_bits(self) -> u64 {
        match self {
            Self::Step(Step { base, offset, return_address, frame_pointer }) => {
                u64::from(offset | u32::from(base == Base::FramePointer))
                    | u64::from(return_address.get()) << 32
                    | u64::from(frame_pointer.map_or(0, NonZeroU16::get)) << 48
            }
            Self::Outermost => 1,
            Self::NoTables => 2,
            Self::Unsupported => 3,
        }
    }

    /// The reverse of [`Self::to_bits`], and `None` for zero.
    #[inline]
    pub(super) fn from_bits(bits: u64) -> Option<Self> {
        Some(match (NonZeroU16::new((bits >> 32) as u16), bits) {
            (Some(return_address), _) => Self::Step(Step {
                base: if bits & 1 == 0 { Base::StackPointer } else { Base::FramePointer },
                offset: bits as u32 & !1,
                return_address,
                frame_pointer: NonZeroU16::new((bits >> 48) as u16),
            }),
            (None, 1) => Self::Outermost,
            (None, 2) => Self::NoTables,
            (None, 3) => Self::Unsupported,
            (None, _) => return None,
        })
    }
}

fn words_below(saved: Saved) -> Option<NonZeroU16> {
    match saved {
        Saved::At(offset) if offset % 8 == 0 => NonZeroU16::new((offset / -8).try_into().ok()?),
        _ => None,
    }
}
