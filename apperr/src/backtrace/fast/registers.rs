//! All that a walk needs to know of a frame.

#[derive(Clone, Copy)]
pub(crate) struct Registers {
    /// Just past the instruction that the frame is at, as a return address is.
    pub(super) ip: usize,
    pub(super) sp: usize,
    pub(super) fp: usize,
}
