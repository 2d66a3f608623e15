//! A byte that holds several fields.

use bytemuck::{Pod, Zeroable};

/// A field is selected by its mask. Setting a field does not change any other bit, even an unknown
/// one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Bits(pub u8);

impl Bits {
    pub(super) const LOW: u8 = 0x0f;
    pub(super) const HIGH: u8 = 0xf0;

    /// Whether a flag is on.
    pub fn has(self, flag: u8) -> bool {
        self.0 & flag != 0
    }

    /// Turns a flag on or off.
    pub fn set(&mut self, flag: u8, is_on: bool) {
        self.put(flag, is_on.into());
    }

    pub(super) fn get(self, mask: u8) -> u8 {
        (self.0 & mask) >> mask.trailing_zeros()
    }

    pub(super) fn put(&mut self, mask: u8, value: u8) {
        self.0 = self.0 & !mask | value << mask.trailing_zeros() & mask;
    }
}
