//! Frames: a header, a postcard body and a CRC-32, in COBS between two zero bytes.

use heapless::Vec;
use serde::{Deserialize, Serialize};

/// The protocol's version. Additions that an older peer can ignore or refuse don't change it.
pub const VERSION: u8 = 1;

/// The speed of a UART link.
pub const BAUD: u32 = 460_800;

/// The longest frame, with both zeros. It fits the chips' UART FIFO, and only one is in flight, so
/// a board that is busy with audio loses no byte.
const FRAME_BYTES: usize = 128;

/// The longest frame without its two zeros.
pub const STUFFED_BYTES: usize = FRAME_BYTES - 2;

pub(crate) static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

/// A frame as it goes on the wire.
pub type Frame = Vec<u8, FRAME_BYTES>;

/// A frame's header. It is the same in every protocol version, so that each end can always read the
/// other's version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// The sender's [`VERSION`].
    pub version: u8,
    /// True in a reply. It lets each end ignore an echo of its own frame.
    pub from_board: bool,
    /// Picked at random by the host for each greeting.
    #[serde(with = "postcard::fixint::le")]
    pub session: u32,
    /// Counts the session's requests, and wraps. A retry and a reply repeat it.
    pub sequence: u8,
}

/// None if `body` is too long for a frame.
pub fn encode(header: Header, body: &impl Serialize) -> Option<Frame> {
    let mut plain = [0; STUFFED_BYTES - 1];
    let length = postcard::to_slice(&(header, body), &mut plain).ok()?.len();
    let checksum = CRC.checksum(&plain[..length]).to_le_bytes();
    plain.get_mut(length..length + 4)?.copy_from_slice(&checksum);
    let mut frame = [0; FRAME_BYTES];
    let stuffed = cobs::try_encode(&plain[..length + 4], &mut frame[1..]).ok()?;
    Vec::from_slice(frame.get(..stuffed + 2)?).ok()
}

/// Decodes a frame's body. Bytes after it are ignored: a later release may have appended fields.
pub fn body<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}

/// The bytes between two zeros were not a valid frame.
#[derive(Debug, PartialEq, Eq)]
pub struct Damaged;

/// Finds frames in a stream of bytes. After noise or a damaged frame, it still finds the next
/// complete frame.
pub struct Deframer {
    bytes: [u8; STUFFED_BYTES],
    /// Bytes since the last zero, counting those that didn't fit.
    length: usize,
}

impl Default for Deframer {
    fn default() -> Self {
        Self { bytes: [0; STUFFED_BYTES], length: 0 }
    }
}

impl Deframer {
    /// Returns the header and the body of the frame that `byte` ends, if it ends one.
    pub fn push(&mut self, byte: u8) -> Option<Result<(Header, &[u8]), Damaged>> {
        if byte != 0 {
            if let Some(place) = self.bytes.get_mut(self.length) {
                *place = byte;
            }
            self.length = self.length.saturating_add(1);
            return None;
        }
        let length = core::mem::take(&mut self.length);
        (length > 0).then(|| self.bytes.get_mut(..length).and_then(decode).ok_or(Damaged))
    }
}

fn decode(stuffed: &mut [u8]) -> Option<(Header, &[u8])> {
    let length = cobs::decode_in_place(stuffed).ok()?;
    let (plain, checksum) = stuffed[..length].split_last_chunk()?;
    let is_whole = CRC.checksum(plain) == u32::from_le_bytes(*checksum);
    postcard::take_from_bytes(plain).ok().filter(|_| is_whole)
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::vec::Vec;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::Index;
    use proptest::test_runner::RngSeed;

    use super::*;

    const HEADER: Header = Header { version: 1, from_board: false, session: 7, sequence: 3 };

    /// A slice's body is its length and its bytes.
    const LONGEST: usize = 113;

    fn frames_in(stream: &[u8]) -> Vec<(Header, Vec<u8>)> {
        let mut deframer = Deframer::default();
        let whole = |&byte: &u8| {
            let (header, body) = deframer.push(byte)?.ok()?;
            Some((header, super::body::<&[u8]>(body).unwrap().to_vec()))
        };
        stream.iter().filter_map(whole).collect()
    }

    #[test]
    fn the_longest_body_fills_the_fifo_and_a_longer_one_is_refused() {
        assert_eq!(encode(HEADER, &&[1_u8; LONGEST][..]).unwrap().len(), 128);
        assert_eq!(encode(HEADER, &&[1_u8; LONGEST + 1][..]), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1_000,
            rng_seed: RngSeed::Fixed(5),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_frame_is_found_after_any_noise(
            noise in vec(any::<u8>(), 0..600),
            body in vec(any::<u8>(), 0..=LONGEST),
        ) {
            let frame = encode(HEADER, &&body[..]).unwrap();
            prop_assert_eq!(frames_in(&[&noise[..], &frame].concat()), [(HEADER, body)]);
        }

        #[test]
        fn a_damaged_frame_is_dropped_and_the_next_is_kept(
            body in vec(any::<u8>(), 0..=LONGEST),
            place: Index,
            byte in 1_u8..,
            damage in 0..3,
        ) {
            let mut stream = encode(HEADER, &&body[..]).unwrap().to_vec();
            let inside = 1 + place.index(stream.len() - 2);
            match damage {
                0 => stream[inside] ^= byte,
                1 => drop(stream.remove(inside)),
                _ => stream.insert(inside, byte),
            }
            let next = Header { sequence: 4, ..HEADER };
            stream.extend(encode(next, &&body[..]).unwrap());
            prop_assert_eq!(frames_in(&stream), [(next, body)]);
        }
    }
}
