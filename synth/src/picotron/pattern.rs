//! A pattern: up to eight tracks played together.

use bytemuck::{Pod, Zeroable};

use super::Bits;

/// The default has no tracks, and ends a song.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Pattern {
    /// A track number for each channel. A channel that is turned off keeps its track number.
    pub tracks: [u8; Pattern::CHANNELS],
    /// See the constants.
    pub flow: Bits,
    /// Bit 0 turns channel 0 on.
    pub channels: Bits,
    /// The length, little-endian. It counts rows at the default speed, or ticks if the top bit is
    /// set. If it is zero, the tracks decide the length.
    pub length: [u8; 2],
    spare: [u8; 8],
}

impl Pattern {
    /// The channels that music plays on.
    pub const CHANNELS: usize = 8;
    /// Flow flag: a later pattern with [`Self::LOOP_END`] jumps back to this one.
    pub const LOOP_START: u8 = 0x01;
    /// Flow flag: after this pattern, jump back to the last loop start.
    pub const LOOP_END: u8 = 0x02;
    /// Flow flag: after this pattern, stop.
    pub const STOP: u8 = 0x04;

    /// The track that a channel plays, if it is on.
    pub fn track(&self, channel: usize) -> Option<usize> {
        let track = *self.tracks.get(channel)?;
        self.channels.has(1 << channel).then_some(track.into())
    }

    /// Gives a channel a track, or turns it off. A channel past the last is ignored.
    pub fn set_track(&mut self, channel: usize, track: Option<u8>) {
        if let Some(number) = self.tracks.get_mut(channel) {
            *number = track.unwrap_or(*number);
            self.channels.set(1 << channel, track.is_some());
        }
    }

    /// The tracks that it plays, in channel order.
    pub fn playing(&self) -> impl Iterator<Item = usize> {
        (0..Self::CHANNELS).filter_map(|channel| self.track(channel))
    }
}
