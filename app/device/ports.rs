//! Serial ports: finding and opening them.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, anyhow, bail};
use serialport::{ClearBuffer, SerialPort, SerialPortType, UsbPortInfo};

use super::session::Wire;

/// Espressif, and the makers of the bridges on ESP32 boards: Silicon Labs, WCH and FTDI.
const BOARD_VENDORS: [u16; 4] = [0x303a, 0x10c4, 0x1a86, 0x0403];

/// The longest that a read waits for its first byte.
const READ_WAIT: Duration = Duration::from_millis(10);

/// Names a port that the search would not find, such as an emulator's or a computer's own UART.
const PORT_VARIABLE: &str = "BLIPSMITH_PORT";

#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    /// Such as `/dev/ttyACM0` or `COM3`.
    pub name: String,
    /// None if it is only known from the environment.
    pub(super) usb: Option<UsbPortInfo>,
}

impl Port {
    /// The product name that the USB device reports, or another description if it has none.
    pub fn description(&self) -> String {
        match &self.usb {
            Some(UsbPortInfo { product: Some(product), .. }) => product.clone(),
            Some(UsbPortInfo { vid, pid, .. }) => format!("USB serial port {vid:04x}:{pid:04x}"),
            None => format!("named by {PORT_VARIABLE}"),
        }
    }

    pub fn may_be_a_board(&self) -> bool {
        self.usb.as_ref().is_none_or(|usb| BOARD_VENDORS.contains(&usb.vid))
    }

    /// Compares the USB details, because a board may get another port name when it is plugged in
    /// again.
    #[cfg(feature = "editor")]
    pub(super) fn is_same_device(&self, other: &Self) -> bool {
        self.usb.as_ref().is_some_and(|usb| usb.serial_number.is_some()) && self.usb == other.usb
    }
}

/// The ports to offer, with likely boards first. No port is opened, because that can reset a board.
pub fn list() -> Vec<Port> {
    let all = serialport::available_ports().unwrap_or_default().into_iter();
    let usb = all.filter_map(|port| match port.port_type {
        SerialPortType::UsbPort(usb) => Some(Port { name: port.port_name, usb: Some(usb) }),
        _ => None,
    });
    // macOS lists each port twice, and its `tty.` twin is meant for incoming calls.
    let mut ports: Vec<_> = usb.filter(|port| !port.name.starts_with("/dev/tty.")).collect();
    ports.sort_by_key(|port| (!port.may_be_a_board(), port.name.clone()));
    let is_new = |name: &String| !name.is_empty() && ports.iter().all(|port| port.name != *name);
    if let Some(name) = std::env::var(PORT_VARIABLE).ok().filter(is_new) {
        ports.insert(0, Port { name, usb: None });
    }
    ports
}

/// The port to use when none is named.
pub fn only_board(ports: &[Port]) -> Result<&Port> {
    let boards: Vec<_> = ports.iter().filter(|port| port.may_be_a_board()).collect();
    match boards[..] {
        [board] => Ok(board),
        [] => bail!(
            "no board was found; plug one in with a cable that carries data, or give its port with --port"
        ),
        _ => {
            let names: Vec<_> = boards.iter().map(|port| &*port.name).collect();
            bail!("{} could each be the board; pick one with --port", names.join(" and "))
        }
    }
}

/// Says what to do about a port that didn't open.
pub(super) fn explain(error: &serialport::Error) -> Error {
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
    opened: Instant,
}

impl SerialWire {
    pub fn open(name: &str) -> Result<Self> {
        let port = serialport::new(name, link::frame::BAUD).timeout(READ_WAIT).open();
        let mut port = port.map_err(|error| explain(&error))?;
        // Opening the port raises RTS and DTR, which holds some boards in reset. Lower RTS first,
        // because the opposite order resets other boards. A port without these lines returns an
        // error, which is safe to ignore.
        let _ =
            port.write_request_to_send(false).and_then(|()| port.write_data_terminal_ready(false));
        Ok(Self { port, opened: Instant::now() })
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
    }
}

fn is_transient(error: &io::Error) -> bool {
    // On Windows, a write that times out writes nothing and has no error of its own.
    use ErrorKind::{Interrupted, TimedOut, WouldBlock, WriteZero};
    matches!(error.kind(), TimedOut | WouldBlock | Interrupted | WriteZero)
}

impl Wire for SerialWire {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // The write times out if the chip isn't reading its USB port. The session treats that as a
        // lost frame.
        self.port.write_all(bytes).or_else(|error| is_transient(&error).then_some(()).ok_or(error))
    }

    fn receive(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.port.read(bytes) {
            Ok(0) if cfg!(unix) => Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if is_transient(&error) => Ok(0),
            outcome => outcome,
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str, vid: u16) -> Port {
        let usb =
            UsbPortInfo { vid, pid: 1, serial_number: None, manufacturer: None, product: None };
        Port { name: name.into(), usb: Some(usb) }
    }

    #[test]
    fn a_board_is_picked_only_when_it_is_the_only_one() {
        let ports = [port("modem", 0x1199), port("c3", 0x303a), port("devkit", 0x10c4)];
        assert_eq!(only_board(&ports[..2]).unwrap().name, "c3");
        assert!(only_board(&ports[..1]).unwrap_err().to_string().contains("no board"));
        assert!(only_board(&ports).unwrap_err().to_string().contains("c3 and devkit"));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_port_without_permission_names_the_group() {
        let denied = io::Error::from(ErrorKind::PermissionDenied);
        assert!(explain(&denied.into()).to_string().contains("dialout"));
    }
}
