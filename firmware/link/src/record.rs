//! The bytes of a stored bank, which the host makes and the board keeps as they are.

use serde::{Deserialize, Serialize};

use crate::chip::Output;
use crate::frame::CRC;
use crate::message::MAX_CHUNK_BYTES;

/// The longest record, padded.
pub(crate) const RECORD_BYTES: usize = MAX_CHUNK_BYTES + 4;

/// A stored bank is a run of these, each padded with zeros to a multiple of four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Record<'a> {
    /// The first record: the output to use until a host configures one.
    Output(Output),
    /// As in a [`Request::Load`](crate::message::Request::Load).
    Parts(&'a [u8]),
    /// Ends a sound or a song.
    End,
}

impl Record<'_> {
    /// Its bytes, padded.
    ///
    /// # Panics
    ///
    /// If it has more parts than a frame could carry.
    pub fn bytes(self) -> impl Iterator<Item = u8> + use<> {
        let mut bytes = [0; RECORD_BYTES];
        let length = postcard::to_slice(&self, &mut bytes).expect("a chunk fits in a record").len();
        bytes.into_iter().take(length.next_multiple_of(4))
    }
}

/// What [`Request::CommitBank`](crate::message::Request::CommitBank) takes.
pub fn checksum(bank: &[u8]) -> u32 {
    CRC.checksum(bank)
}
