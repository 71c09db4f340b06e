//! Reduces the DWARF rules at one address to a few offsets, which fit in one word.

use super::entry::Tables;
use super::machine::{FRAME_POINTER, STACK_POINTER};
use super::row::{Row, Saved};
use std::num::NonZeroU16;

/// How to get from a frame to its caller's: a [`Step`], or one of the constants.
///
/// It is one word, so that it can be shared atomically, and stays in a register during a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Recipe {
    /// Never zero. A step has its offset in the low half, with its base in a bit that the offset
    /// leaves free, and its two depths in the high half. The other recipes are small numbers.
    pub(super) bits: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    /// The return address is at this register plus `offset`, which is a multiple of eight. Each frame
    /// waits for that word of the one before, so it is the quickest to find.
    pub(super) base: Base,
    pub(super) offset: u32,
    /// How many words that is below the caller's stack pointer.
    pub(super) return_address: NonZeroU16,
    /// The same for the caller's frame pointer, unless it is still in its register.
    pub(super) frame_pointer: Option<NonZeroU16>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Base {
    StackPointer,
    FramePointer,
}

impl Recipe {
    /// The tables say that there is no caller.
    pub(super) const OUTERMOST: Self = Self { bits: 1 };
    /// The function has no tables, so no unwinder gets past it. musl's threads start in such code.
    pub(super) const NO_TABLES: Self = Self { bits: 2 };
    /// Only the system's unwinder can tell.
    pub(super) const UNSUPPORTED: Self = Self { bits: 3 };

    /// `None` if the rules at `address` can't be read, or can't be put this simply.
    pub(super) fn at(address: usize, tables: &Tables<'_>) -> Option<Self> {
        let row = Row::at(address.checked_sub(tables.start)? as u64, &tables.program()?)?;
        if row.return_address == Saved::Undefined {
            return Some(Self::OUTERMOST);
        }
        if row.stack_pointer != Saved::Unchanged || row.offset % 8 != 0 {
            return None;
        }
        let return_address = words_below(row.return_address)?;
        Some(Self::from(Step {
            base: match row.base?.into() {
                STACK_POINTER => Base::StackPointer,
                FRAME_POINTER => Base::FramePointer,
                _ => return None,
            },
            offset: row.offset.checked_sub(8 * u32::from(return_address.get()))?,
            return_address,
            frame_pointer: match row.frame_pointer {
                Saved::Unchanged => None,
                saved => Some(words_below(saved)?),
            },
        }))
    }

    #[inline]
    pub(super) fn step(self) -> Option<Step> {
        Some(Step {
            base: if self.bits & 1 == 0 { Base::StackPointer } else { Base::FramePointer },
            offset: self.bits as u32 & !1,
            return_address: NonZeroU16::new((self.bits >> 32) as u16)?,
            frame_pointer: NonZeroU16::new((self.bits >> 48) as u16),
        })
    }
}

impl From<Step> for Recipe {
    fn from(Step { base, offset, return_address, frame_pointer }: Step) -> Self {
        let bits = u64::from(offset | u32::from(base == Base::FramePointer))
            | u64::from(return_address.get()) << 32
            | u64::from(frame_pointer.map_or(0, NonZeroU16::get)) << 48;
        Self { bits }
    }
}

fn words_below(saved: Saved) -> Option<NonZeroU16> {
    match saved {
        Saved::At(offset) if offset % 8 == 0 => NonZeroU16::new((offset / -8).try_into().ok()?),
        _ => None,
    }
}
