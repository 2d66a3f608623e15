//! The text that a game prints between the link's frames.

use std::collections::VecDeque;

use anstream::adapter::strip_bytes;
use link::frame::STUFFED_BYTES;

pub const MAX_LINES: usize = 500;
const MAX_LINE_BYTES: usize = 1_000;

/// A reply's second byte is the protocol's version, and its third is 1. Text has no such bytes.
const IN_EVERY_REPLY: u8 = 1;

/// The newest lines, without colour codes and control characters.
#[derive(Default)]
pub struct Log {
    lines: VecDeque<String>,
    line: Vec<u8>,
    /// The last byte, which is not text if a frame begins with it.
    undecided: Option<u8>,
    /// How many more bytes may belong to the frame that has begun.
    frame_left: usize,
}

impl Log {
    pub fn push(&mut self, byte: u8) {
        match byte {
            0 => {
                self.frame_left = 0;
                self.flush();
            }
            _ if self.frame_left > 0 => self.frame_left -= 1,
            IN_EVERY_REPLY => (self.undecided, self.frame_left) = (None, STUFFED_BYTES),
            _ => {
                self.flush();
                self.undecided = Some(byte);
            }
        }
    }

    /// Call this when no more bytes are coming for now.
    pub fn flush(&mut self) {
        let Some(byte) = self.undecided.take() else { return };
        self.line.push(byte);
        if byte == b'\n' || self.line.len() == MAX_LINE_BYTES {
            let bytes: Vec<_> = strip_bytes(&self.line).flatten().copied().collect();
            let text = String::from_utf8_lossy(&bytes).replace('\t', "    ");
            self.lines.push_back(text.chars().filter(|letter| !letter.is_control()).collect());
            self.lines.drain(..self.lines.len().saturating_sub(MAX_LINES));
            self.line.clear();
        }
    }

    /// The lines that have ended since the last call.
    pub fn take(&mut self) -> VecDeque<String> {
        std::mem::take(&mut self.lines)
    }
}

#[cfg(test)]
mod tests {
    use link::frame::{self, Header};
    use link::message::{Reply, Status};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn lines_in(stream: &[u8]) -> Vec<String> {
        let mut log = Log::default();
        stream.iter().for_each(|&byte| log.push(byte));
        log.flush();
        log.take().into()
    }

    #[test]
    fn colours_and_control_characters_are_removed_and_other_languages_are_kept() {
        let text = "\x1b[0;32mI (31) boot:\tok\x1b[0m\r\n\x07прыжок\n";
        assert_eq!(lines_in(text.as_bytes()), ["I (31) boot:    ok", "прыжок"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn a_reply_in_the_middle_of_a_line_leaves_no_trace(
            before in "[ -~]{0,40}", after in "[ -~]{0,40}", session: u32, position: u32,
        ) {
            let header = Header { version: frame::VERSION, from_board: true, session, sequence: 10 };
            let reply = frame::encode(header, &Reply::Done(Status { position, ..Status::default() }));
            let stream = [before.as_bytes(), &reply.unwrap(), after.as_bytes(), b"\n"].concat();
            prop_assert_eq!(lines_in(&stream), [before + &after]);
        }

        #[test]
        fn any_bytes_give_plain_text(noise in vec(any::<u8>(), 0..3_000)) {
            prop_assert!(!lines_in(&noise).concat().contains(char::is_control));
        }
    }
}
