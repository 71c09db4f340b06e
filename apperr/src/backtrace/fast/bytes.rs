//! Reads the numbers that DWARF is written in.

/// The bytes that are still to be read. Each method gives `None` if there are too few.
#[derive(Clone, Copy)]
pub(super) struct Bytes<'a> {
    rest: &'a [u8],
}

impl<'a> Bytes<'a> {
    pub(super) fn new(rest: &'a [u8]) -> Self {
        Self { rest }
    }

    pub(super) fn byte(&mut self) -> Option<u8> {
        self.array().map(|[byte]| byte)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub(super) fn take(&mut self, len: usize) -> Option<&'a [u8]> {
        let taken;
        (taken, self.rest) = self.rest.split_at_checked(len)?;
        Some(taken)
    }

    /// Text that ends with a zero, without the zero.
    pub(super) fn text(&mut self) -> Option<&'a [u8]> {
        let text = self.take(self.rest.iter().position(|&byte| byte == 0)?)?;
        self.byte().map(|_| text)
    }

    /// Bytes that follow their length.
    pub(super) fn block(&mut self) -> Option<Self> {
        let len = self.unsigned()?.try_into().ok()?;
        self.take(len).map(Self::new)
    }

    pub(super) fn unsigned(&mut self) -> Option<u64> {
        self.leb128().map(|(value, _)| value)
    }

    pub(super) fn signed(&mut self) -> Option<i64> {
        let (value, bits) = self.leb128()?;
        Some((value << (64 - bits)) as i64 >> (64 - bits))
    }

    /// A number in groups of seven bits, and how many bits it has. Over 63 is too many.
    fn leb128(&mut self) -> Option<(u64, u32)> {
        let mut value = 0;
        for group in 0..9 {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << (7 * group);
            if byte < 0x80 {
                return Some((value, 7 * (group + 1)));
            }
        }
        None
    }
}
