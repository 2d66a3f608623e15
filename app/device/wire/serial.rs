//! A serial port, opened in a way that avoids resetting the board.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, anyhow};
use serialport::{ClearBuffer, SerialPort};

use super::{READ_WAIT, Wire, ignore_timeout};
use crate::device::ports;

/// Says what to do about a port that didn't open.
pub fn explain(error: &serialport::Error) -> Error {
    match error.kind {
        serialport::ErrorKind::Io(ErrorKind::PermissionDenied) if cfg!(target_os = "linux") => {
            anyhow!(
                "you have no permission to use this port; join the dialout group (uucp on Arch) \
                 with `sudo usermod -aG dialout $USER`, then log out and in again"
            )
        }
        serialport::ErrorKind::Io(ErrorKind::NotFound) => {
            anyhow!("there is no such port; check that the board is plugged in")
        }
        // Windows reports a port that is missing in the same way as one that is busy.
        serialport::ErrorKind::NoDevice => anyhow!(
            "the port is busy{}; close the serial monitor, IDE or other Blipsmith that has it open",
            if cfg!(windows) { " or unplugged" } else { "" }
        ),
        _ => anyhow!("it cannot be opened as a serial port: {}", error.description.to_lowercase()),
    }
}

/// When the port closes, unsent bytes get this many times [`READ_WAIT`] to be sent.
const MAX_CLOSE_WAITS: usize = 20;

pub struct SerialWire {
    port: Box<dyn SerialPort>,
    /// Whether it is the chip's own USB port.
    is_native: bool,
    opened: Instant,
}

impl SerialWire {
    pub fn open(name: &str) -> Result<Self> {
        let port = serialport::new(name, link::frame::BAUD).timeout(READ_WAIT).open();
        let port = port.map_err(|error| explain(&error))?;
        let is_native = ports::usb_details(name).is_some_and(|usb| ports::is_native_usb(&usb));
        let mut wire = Self { port, is_native, opened: Instant::now() };
        wire.set_lines();
        Ok(wire)
    }

    /// A board resets while RTS is up and DTR is down, so the lines never pass through that state. A
    /// port without control lines returns an error, which is safe to ignore.
    fn set_lines(&mut self) {
        let _ = if self.is_native { self.raise_lines() } else { self.lower_lines() };
    }

    /// Arduino's TinyUSB `Serial` writes nothing while DTR is down.
    fn raise_lines(&mut self) -> serialport::Result<()> {
        self.port.write_data_terminal_ready(true)?;
        self.port.write_request_to_send(true)
    }

    /// Opening a port can raise both lines, which holds some boards with a bridge chip in reset.
    fn lower_lines(&mut self) -> serialport::Result<()> {
        self.port.write_request_to_send(false)?;
        self.port.write_data_terminal_ready(false)
    }
}

impl Drop for SerialWire {
    /// Discards bytes that the chip is not reading. Otherwise closing the port blocks for up to 30
    /// seconds.
    fn drop(&mut self) {
        let is_stuck = |_| {
            std::thread::sleep(READ_WAIT);
            self.port.bytes_to_write().is_ok_and(|waiting| waiting > 0)
        };
        if (0..MAX_CLOSE_WAITS).all(is_stuck) {
            let _ = self.port.clear(ClearBuffer::Output);
        }
        // The system might lower them in the other order.
        let _ = self.lower_lines();
    }
}

impl Wire for SerialWire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // The write times out if the chip isn't reading its USB port. The channel treats that as a
        // lost frame.
        ignore_timeout(self.port.write_all(bytes))
    }

    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.port.read(bytes) {
            Ok(0) if cfg!(unix) => Err(ErrorKind::UnexpectedEof.into()),
            outcome => ignore_timeout(outcome),
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        // A chip's own USB port has no speed. On Windows a change also sets the control lines.
        if !self.is_native && self.port.baud_rate()? != baud {
            self.port.set_baud_rate(baud)?;
            self.port.clear(ClearBuffer::Input)?;
            self.set_lines();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_port_without_permission_names_the_group() {
        let denied = io::Error::from(ErrorKind::PermissionDenied);
        assert!(explain(&denied.into()).to_string().contains("dialout"));
    }
}
