//! One of the board's serial ports.

use embedded_storage::nor_flash::NorFlash;

use super::Server;
use crate::frame::{Deframer, Frame};

/// The most bytes that one update reads. Even with the shortest frames, that is at most three
/// requests.
const MAX_BYTES_PER_UPDATE: usize = 32;

/// A stream of bytes. Neither call may block, even if nobody is at the other end.
pub trait Serial {
    /// Returns how many bytes it put in `bytes`.
    fn read(&mut self, bytes: &mut [u8]) -> usize;

    /// Returns how many of `bytes` it took.
    fn write(&mut self, bytes: &[u8]) -> usize;
}

/// Turns a [`Serial`] stream into requests, and sends their replies back on it.
pub struct Port<S> {
    serial: S,
    deframer: Deframer,
    /// The reply that is being sent. A newer reply replaces it, even if it has not been sent
    /// completely.
    reply: Frame,
    sent: usize,
}

impl<S: Serial> Port<S> {
    /// A port with nothing received or to send.
    pub fn new(serial: S) -> Self {
        Self { serial, deframer: Deframer::default(), reply: Frame::new(), sent: 0 }
    }

    /// Moves a few bytes each way. `now` is in microseconds.
    pub fn update<F: NorFlash>(&mut self, server: &mut Server<F>, now: u64) {
        let mut bytes = [0; MAX_BYTES_PER_UPDATE];
        let count = self.serial.read(&mut bytes);
        for &byte in &bytes[..count] {
            if let Some(frame) = self.deframer.push(byte)
                && let Some(reply) = server.receive(frame, now)
            {
                (self.reply, self.sent) = (reply, 0);
            }
        }
        if self.sent < self.reply.len() {
            self.sent += self.serial.write(&self.reply[self.sent..]);
        }
    }
}
