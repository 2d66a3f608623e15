//! Finds the ports that a board or a game may be on.

use std::path::Path;

use anyhow::{Result, bail};
use serialport::{SerialPortType, UsbPortInfo};

use super::wire::is_socket;

/// Espressif, and the makers of the bridges on ESP32 boards: Silicon Labs, WCH and FTDI.
const BOARD_VENDORS: [u16; 4] = [0x303a, 0x10c4, 0x1a86, 0x0403];

/// The numbers that a chip's own USB port has: those of Espressif, Adafruit, Seeed and Arduino.
const NATIVE_USB_VENDORS: [u16; 4] = [0x303a, 0x239a, 0x2886, 0x2341];
const ESPRESSIFS_BRIDGE: (u16, u16) = (0x303a, 0x1002);

/// Where a desktop game listens, unless it was built with another `BLIPSMITH_LIVE_PORT`.
const DESKTOP_GAME: &str = "127.0.0.1:23320";

/// Names a port that the search would not find, such as an emulator's or a computer's own UART.
const PORT_VARIABLE: &str = "BLIPSMITH_PORT";

#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    /// Such as `/dev/ttyACM0` or `COM3`.
    pub name: String,
    /// None for a socket, and for a port that is only known from the environment.
    pub(super) usb: Option<UsbPortInfo>,
}

impl Port {
    #[cfg(feature = "editor")]
    pub(super) fn desktop_game() -> Self {
        Self { name: DESKTOP_GAME.into(), usb: None }
    }

    /// The product name that the USB device reports, or another description if it has none.
    pub fn description(&self) -> String {
        match &self.usb {
            Some(UsbPortInfo { product: Some(product), .. }) => product.clone(),
            Some(UsbPortInfo { vid, pid, .. }) => format!("USB serial port {vid:04x}:{pid:04x}"),
            None if is_socket(&self.name) => "a desktop game".into(),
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

/// The USB details of the port that `name` is, or is a link to.
pub(super) fn usb_details(name: &str) -> Option<UsbPortInfo> {
    let real_name = std::fs::canonicalize(name).unwrap_or_else(|_| name.into());
    let is_this = |port: &Port| port.name == name || real_name == Path::new(&port.name);
    list().into_iter().filter(is_this).find_map(|port| port.usb)
}

/// Whether it is a chip's own USB port, and not a bridge to its UART.
pub(super) fn is_native_usb(usb: &UsbPortInfo) -> bool {
    NATIVE_USB_VENDORS.contains(&usb.vid) && (usb.vid, usb.pid) != ESPRESSIFS_BRIDGE
}

/// The port to use when none is named.
pub fn only_board(ports: &[Port]) -> Result<&Port> {
    let boards: Vec<_> = ports.iter().filter(|port| port.may_be_a_board()).collect();
    match boards[..] {
        [board] => Ok(board),
        [] => bail!(
            "no board was found; plug one in with a cable that carries data, or give its port with --port, which is {DESKTOP_GAME} for a desktop game"
        ),
        _ => {
            let names: Vec<_> = boards.iter().map(|port| &*port.name).collect();
            bail!("{} could each be the board; pick one with --port", names.join(" and "))
        }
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
}
