//! The chip's serial ports. Only the HAL's non-blocking calls are used.

use esp_hal::Blocking;
use esp_hal::gpio::interconnect::{PeripheralInput, PeripheralOutput};
use esp_hal::peripherals::UART0;
use esp_hal::uart::{Config, Uart};
use link::board::Serial;

pub struct Uart0(Uart<'static, Blocking>);

impl Uart0 {
    pub fn new(
        uart: UART0<'static>,
        rx: impl PeripheralInput<'static>,
        tx: impl PeripheralOutput<'static>,
    ) -> Self {
        let config = Config::default().with_baudrate(link::frame::BAUD);
        Self(Uart::new(uart, config).expect("a baud rate in range").with_rx(rx).with_tx(tx))
    }
}

// Errors are ignored. The frame's checksum detects the lost bytes, and the host retries.
impl Serial for Uart0 {
    fn read(&mut self, bytes: &mut [u8]) -> usize {
        self.0.read_buffered(bytes).unwrap_or(0)
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        if self.0.write_ready() { self.0.write(bytes).unwrap_or(0) } else { 0 }
    }
}

#[cfg(not(feature = "esp32"))]
pub use usb::Usb;

#[cfg(not(feature = "esp32"))]
mod usb {
    use esp_hal::peripherals::USB_DEVICE;
    use esp_hal::usb::usb_serial_jtag::UsbSerialJtag;

    use super::{Blocking, Serial};

    pub struct Usb(UsbSerialJtag<'static, Blocking>);

    impl Usb {
        pub fn new(device: USB_DEVICE<'static>) -> Self {
            Self(UsbSerialJtag::new(device))
        }
    }

    impl Serial for Usb {
        fn read(&mut self, bytes: &mut [u8]) -> usize {
            let read = |place: &mut u8| self.0.read_byte().map(|byte| *place = byte).ok();
            bytes.iter_mut().map_while(read).count()
        }

        fn write(&mut self, bytes: &[u8]) -> usize {
            let taken = bytes.iter().map_while(|&byte| self.0.write_byte_nb(byte).ok()).count();
            if taken > 0 {
                // This sends the packet. An error only means that the host has not read it yet.
                let _ = self.0.flush_tx_nb();
            }
            taken
        }
    }
}
