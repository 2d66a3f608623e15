//! Blipsmith's companion firmware. The logic is in `link::board`, and this crate connects it to the
//! hardware.

#![no_std]
#![no_main]
#![deny(clippy::undocumented_unsafe_blocks)]

#[cfg(not(feature = "esp32c3"))]
mod flash;
mod serial;
mod speaker;

use esp_hal::clock::CpuClock;
use esp_hal::gpio::{Input, InputConfig, Pull};
use esp_hal::time::Instant;
use esp_storage::FlashStorage;
use link::board::{Memory, Port};
use link::chip::Chip;
use static_cell::ConstStaticCell;

use speaker::Outputs;

esp_bootloader_esp_idf::esp_app_desc!();

const CHIP: Chip = cfg_select! {
    feature = "esp32" => Chip::Esp32,
    feature = "esp32s3" => Chip::Esp32S3,
    feature = "esp32c3" => Chip::Esp32C3,
};

// The classic ESP32 has 192 KB for this memory, the HAL and two stacks. Its firmware is only
// type-checked, not linked, so the size is checked here.
const _: () = assert!(size_of::<Memory>() <= 144 * 1024, "too large for a classic ESP32");

static MEMORY: ConstStaticCell<Memory> = ConstStaticCell::new(Memory::new());

#[esp_hal::main]
fn main() -> ! {
    let chip = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let (button, rx, tx) = cfg_select! {
        feature = "esp32" => (chip.GPIO0, chip.GPIO3, chip.GPIO1),
        feature = "esp32s3" => (chip.GPIO0, chip.GPIO44, chip.GPIO43),
        feature = "esp32c3" => (chip.GPIO9, chip.GPIO20, chip.GPIO21),
    };
    let button = Input::new(button, InputConfig::default().with_pull(Pull::Up));
    let mut uart = Port::new(serial::Uart0::new(chip.UART0, rx, tx));
    #[cfg(not(feature = "esp32"))]
    let mut usb = Port::new(serial::Usb::new(chip.USB_DEVICE));

    let flash = FlashStorage::new(chip.FLASH);
    #[cfg(not(feature = "esp32c3"))]
    let flash = flash::SharedWithAudio::new(flash);
    let (mut server, mut audio) = MEMORY.take().start(CHIP, flash);

    #[cfg(feature = "esp32c3")]
    let mut outputs = Outputs::new();
    #[cfg(not(feature = "esp32c3"))]
    let _audio_core = {
        use esp_hal::system::{CpuControl, Stack};
        static STACK: ConstStaticCell<Stack<{ 24 * 1024 }>> = ConstStaticCell::new(Stack::new());
        let run = move || {
            // Created here, so that the DAC's interrupt runs on this core.
            let mut outputs = Outputs::new();
            loop {
                audio.update(&mut outputs, micros);
            }
        };
        CpuControl::new(chip.CPU_CTRL).start_app_core(STACK.take(), run).expect("an idle core")
    };

    loop {
        #[cfg(feature = "esp32c3")]
        audio.update(&mut outputs, micros);
        let now = micros();
        uart.update(&mut server, now);
        #[cfg(not(feature = "esp32"))]
        usb.update(&mut server, now);
        server.update(button.is_low(), now);
    }
}

fn micros() -> u64 {
    let read = || Instant::now().duration_since_epoch().as_micros();
    // The ESP32's cores share the timer's latch. When the timer's low word wraps, one reading can
    // be minutes too high, so the lower of two readings is used.
    if cfg!(feature = "esp32") { read().min(read()) } else { read() }
}

/// A panic restarts the board, which makes no sound. The host notices the restart and opens a new
/// session.
#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    esp_hal::system::software_reset()
}
