//! The byte stream to a board or a game: a serial port, or a socket on this computer.

mod serial;
mod socket;

use std::io::{self, ErrorKind};
use std::time::Duration;

use anyhow::Result;
pub use serial::explain;
pub use socket::is_socket;

/// The longest that a read waits for its first byte.
const READ_WAIT: Duration = Duration::from_millis(10);

/// Bytes in both directions, and a clock.
pub trait Wire: Send {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits a few milliseconds at most, and returns 0 if nothing came.
    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize>;

    fn now(&self) -> Duration;

    /// A wire that is not a serial port ignores this.
    fn set_baud(&mut self, _baud: u32) -> io::Result<()> {
        Ok(())
    }
}

/// `port` is a serial port's name, or an address such as `127.0.0.1:23320`.
pub fn open(port: &str) -> Result<Box<dyn Wire>> {
    Ok(match is_socket(port) {
        true => Box::new(socket::SocketWire::open(port)?),
        false => Box::new(serial::SerialWire::open(port)?),
    })
}

/// A read or a write that only ran out of time has moved no bytes, and is not an error.
fn ignore_timeout<T: Default>(outcome: io::Result<T>) -> io::Result<T> {
    // On Windows, a write that times out writes nothing and has no error of its own.
    use ErrorKind::{Interrupted, TimedOut, WouldBlock, WriteZero};
    outcome.or_else(|error| match error.kind() {
        TimedOut | WouldBlock | Interrupted | WriteZero => Ok(T::default()),
        _ => Err(error),
    })
}
