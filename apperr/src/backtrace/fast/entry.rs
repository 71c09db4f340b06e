//! Reads the headers of a function's entries in `.eh_frame`.
//!
//! The format is DWARF's call frame information, as the Linux Standard Base amends it. A function
//! has an entry of its own (an FDE), and shares another (a CIE) with functions like it.

use super::bytes::Bytes;

/// The two entries of one function, each from just after its length and its id.
pub(super) struct Tables<'a> {
    pub(super) shared: &'a [u8],
    pub(super) own: &'a [u8],
    /// The address of the function.
    pub(super) start: usize,
}

/// The instructions that say how to unwind a function, and what it takes to read them.
pub(super) struct Program<'a> {
    pub(super) shared: Bytes<'a>,
    pub(super) own: Bytes<'a>,
    /// The units of distances in the code, and of offsets in the stack.
    pub(super) code_unit: u64,
    pub(super) data_unit: i64,
    /// The number that stands for the return address, among those of the registers.
    pub(super) return_address: u64,
}

impl<'a> Tables<'a> {
    /// `None` for a signal frame, and for any header that is not understood.
    pub(super) fn program(&self) -> Option<Program<'a>> {
        let (mut shared, mut own) = (Bytes::new(self.shared), Bytes::new(self.own));
        let version = shared.byte()?;
        let augmentation = shared.text()?.strip_prefix(b"z")?;
        let (code_unit, data_unit) = (shared.unsigned()?, shared.signed()?);
        let return_address = match version {
            1 => shared.byte()?.into(),
            3 => shared.unsigned()?,
            _ => return None,
        };
        let address_size = address_size(augmentation, shared.block()?)?;
        // The function's start and length, and then data that only exceptions need.
        own.take(2 * address_size)?;
        own.block()?;
        Some(Program { shared, own, code_unit, data_unit, return_address })
    }
}

/// The size of an address in a function's own entry. Each letter says what comes next in `data`.
fn address_size(augmentation: &[u8], mut data: Bytes<'_>) -> Option<usize> {
    let mut size = size_of::<usize>();
    for letter in augmentation {
        match letter {
            b'R' => size = encoded_size(data.byte()?)?,
            // How the function's exception table is pointed to.
            b'L' => _ = data.byte()?,
            // The personality routine.
            b'P' => _ = encoded_size(data.byte()?).and_then(|size| data.take(size))?,
            // Return addresses are signed with AArch64's second key.
            b'B' => {}
            _ => return None,
        }
    }
    Some(size)
}

/// The size of a pointer with a `DW_EH_PE_*` encoding, if that is fixed.
fn encoded_size(encoding: u8) -> Option<usize> {
    const ALIGNED: u8 = 0x50;
    match encoding & 0x0f {
        _ if encoding & 0x70 == ALIGNED => None,
        0x02 | 0x0a => Some(2),
        0x03 | 0x0b => Some(4),
        0x00 | 0x04 | 0x0c => Some(8),
        _ => None,
    }
}
