//! Blipsmith's companion firmware. The logic is in `link::board`, and this crate connects it to the
//! hardware.

#![no_std]
#![no_main]
#![deny(clippy::undocumented_unsafe_blocks)]

#[cfg(not(feature = "esp32c3"))]
mod flash;
mod serial;
mod speaker;
mod watchdog;

use esp_hal::clock::CpuClock;
use esp_hal::gpio::{Input, InputConfig, Pull};
use esp_hal::time::Instant;
use esp_storage::FlashStorage;
use link::board::{Audio, Clock, Memory, Port};
use link::chip::Chip;
use static_cell::ConstStaticCell;

use speaker::Outputs;
use watchdog::Watchdog;

esp_bootloader_esp_idf::esp_app_desc!();

const CHIP: Chip = cfg_select! {
    feature = "esp32" => Chip::Esp32,
    feature = "esp32s3" => Chip::Esp32S3,
    feature = "esp32c3" => Chip::Esp32C3,
};

static MEMORY: ConstStaticCell<Memory> = ConstStaticCell::new(Memory::new());

#[esp_hal::main]
fn main() -> ! {
    let chip = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::max()));
    let mut watchdog = Watchdog::start(chip.TIMG1);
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
    let (mut server, audio) = MEMORY.take().start(CHIP, flash);

    #[cfg(feature = "esp32c3")]
    let mut update_audio = audio_task(audio);
    #[cfg(not(feature = "esp32c3"))]
    let _audio_core = {
        use esp_hal::system::{CpuControl, Stack};
        static STACK: ConstStaticCell<Stack<{ 16 * 1024 }>> = ConstStaticCell::new(Stack::new());
        let run = move || {
            let mut update_audio = audio_task(audio);
            loop {
                update_audio();
            }
        };
        CpuControl::new(chip.CPU_CTRL).start_app_core(STACK.take(), run).expect("an idle core")
    };

    let clock = Clock::default();
    loop {
        #[cfg(feature = "esp32c3")]
        update_audio();
        let now = micros(&clock);
        uart.update(&mut server, now);
        #[cfg(not(feature = "esp32"))]
        usb.update(&mut server, now);
        server.update(button.is_low(), now);
        watchdog.update(now);
    }
}

/// Returns the body of the audio's loop.
fn audio_task(mut audio: Audio) -> impl FnMut() {
    let (clock, mut outputs) = (Clock::default(), Outputs::default());
    move || {
        audio.update(&mut outputs, || micros(&clock));
        Watchdog::note_audio();
    }
}

fn micros(clock: &Clock) -> u64 {
    clock.now(Instant::now().duration_since_epoch().as_micros())
}

/// A panic restarts the board, which makes no sound. The host notices the restart and opens a new
/// session.
#[panic_handler]
fn restart(_: &core::panic::PanicInfo) -> ! {
    esp_hal::system::software_reset()
}
