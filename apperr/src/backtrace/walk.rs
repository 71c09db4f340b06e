//! The return addresses that an unwinder has found so far.

/// The most frames that are kept. A deeper stack loses its outermost frames, and says so.
const MAX_FRAMES: usize = 128;

pub(super) struct Walk {
    /// Frames at or below this address are left out.
    pub(super) anchor: usize,
    addresses: [usize; MAX_FRAMES],
    len: usize,
    pub(super) is_cut: bool,
}

impl Walk {
    #[inline]
    pub(super) fn new(anchor: usize) -> Self {
        Self { anchor, addresses: [0; MAX_FRAMES], len: 0, is_cut: false }
    }

    pub(super) fn addresses(&self) -> &[usize] {
        &self.addresses[..self.len]
    }

    /// Forgets all but the first `len` frames.
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Takes the next frame outwards, and says whether there is room for more.
    #[inline]
    pub(super) fn visit(&mut self, address: usize, stack_pointer: usize) -> bool {
        // Some platforms report no stack pointer. Our frames are then dropped by name instead.
        let is_ours = self.len == 0 && (1..=self.anchor).contains(&stack_pointer);
        if is_ours || address == 0 {
            return true;
        }
        let Some(slot) = self.addresses.get_mut(self.len) else {
            self.is_cut = true;
            return false;
        };
        (*slot, self.len) = (address, self.len + 1);
        true
    }
}
