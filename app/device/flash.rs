//! Putting the firmware on a board, through its ROM loader.

use std::fmt;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use espflash::Error;
use espflash::connection::{Connection, ResetAfterOperation, ResetBeforeOperation};
use espflash::flasher::{FlashData, FlashSettings, Flasher};
use espflash::image_format::Segment;
use espflash::image_format::idf::IdfBootloaderFormat;
use espflash::target::ProgressCallbacks;
use link::chip::Chip;
use serialport::{SerialPort, UsbPortInfo};

use super::firmware::{Image, tool_name};
use super::{Task, ports, wire, wiring};

const LOADER_BAUD: u32 = 115_200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flashed {
    chip: Chip,
    was_restarted: bool,
}

impl fmt::Display for Flashed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let advice = if self.was_restarted { "" } else { "; press its reset button" };
        write!(f, "flashed the {}{advice}", wiring::chip_name(self.chip))
    }
}

/// Replaces the program on the board with the `given` one, or else with Blipsmith's own. `progress`
/// goes from 0 to 1 for each task.
pub fn flash(
    port: &str,
    given: Option<Image>,
    mut progress: impl FnMut(Task, f32),
) -> Result<Flashed> {
    let connected = Loader::connect(port)?;
    let (chip, mut loader) = (connected.chip(), Some(connected));
    let written = chip.and_then(|chip| {
        let while_building = |done| {
            // Compiling takes minutes, so the board runs its old program until that is done.
            if 0.0 < done && done < 1.0 {
                loader.take().map(Loader::restart);
            }
            progress(Task::Build, done);
        };
        let image = given.map_or_else(|| Image::own(chip, while_building), Ok)?;
        let connected = loader.take().map_or_else(|| Loader::connect(port), Ok)?;
        loader.insert(connected).write(&image, |done| progress(Task::Flash, done))?;
        Ok(chip)
    });
    // Restart the board even after an error. If nothing was written, it then runs its old program
    // again.
    let was_restarted = loader.is_some_and(Loader::restart);
    written.map(|chip| Flashed { chip, was_restarted })
}

/// A connection to a chip's ROM loader.
struct Loader {
    flasher: Flasher,
    /// True for a bridge chip, whose control lines go to the board's reset circuit.
    has_reset_circuit: bool,
}

impl Loader {
    fn connect(name: &str) -> Result<Self> {
        let port = serialport::new(name, LOADER_BAUD).timeout(Duration::from_secs(3)).open_native();
        let mut port = port.map_err(|error| wire::explain(&error))?;
        let has_control_lines = port.write_request_to_send(false).is_ok();
        let before = match has_control_lines {
            true => ResetBeforeOperation::DefaultReset,
            false => ResetBeforeOperation::NoReset,
        };
        // The product number tells espflash how to reset a chip on its own USB port.
        let unknown =
            UsbPortInfo { vid: 0, pid: 0, serial_number: None, manufacturer: None, product: None };
        let usb = ports::usb_details(name).unwrap_or(unknown);
        let has_reset_circuit = has_control_lines && !ports::is_native_usb(&usb);
        let connection =
            Connection::new(port, usb, ResetAfterOperation::NoResetNoStub, before, LOADER_BAUD);

        let (use_stub, verify, skip_if_same) = (true, true, false);
        let flasher = Flasher::connect(connection, use_stub, verify, skip_if_same, None, None);
        let advice = "hold the board's BOOT button, press its reset button, and flash again";
        let flasher =
            flasher.map_err(|error| anyhow!("no ESP32 loader answers ({error}); {advice}"))?;
        Ok(Self { flasher, has_reset_circuit })
    }

    fn chip(&self) -> Result<Chip> {
        let found = self.flasher.chip().to_string();
        wiring::CHIPS.into_iter().find(|&chip| tool_name(chip) == found).ok_or_else(|| {
            anyhow!("the board's chip is an {found}, which has no firmware; use an ESP32-C3, ESP32 or ESP32-S3, or connect to your game (see docs/live-game.md)")
        })
    }

    /// A reset through a chip's own USB port does not read the BOOT pin again. So after "hold BOOT,
    /// press reset", the chip would stay in its loader. A reset by its watchdog does read the pin.
    fn restart(mut self) -> bool {
        let (chip, connection) = (self.flasher.chip(), self.flasher.connection());
        let uses_watchdog =
            !self.has_reset_circuit && chip.can_rtc_wdt_reset(connection).unwrap_or(false);
        (uses_watchdog && chip.rtc_wdt_reset(connection).is_ok()) || connection.reset().is_ok()
    }

    fn write(&mut self, image: &Image, report: impl FnMut(f32)) -> Result<()> {
        let [board, built_for] = [self.chip()?, image.chip].map(wiring::chip_name);
        ensure!(
            board == built_for,
            "the board is an {board}, but this firmware is for the {built_for}; flash Blipsmith's own firmware instead"
        );
        let flasher = &mut self.flasher;
        let flash_error =
            |error| anyhow!("flashing failed ({error}); check the cable and flash again");
        let chip = flasher.chip();
        let crystal = chip.xtal_frequency(flasher.connection()).map_err(flash_error)?;
        let settings = FlashSettings::new(None, flasher.flash_detect().map_err(flash_error)?, None);
        let data = FlashData::new(settings, 0, None, chip, crystal);
        let image = IdfBootloaderFormat::new(&image.elf, &data, None, None, None, None)
            .map_err(|error| anyhow!("the firmware cannot be flashed ({error}); build it again"))?;
        let segments: Vec<_> = image.flash_segments().collect();
        let oldest = segments.iter().filter_map(min_revision).max().unwrap_or(0);
        flasher.verify_minimum_revision(oldest).map_err(|error| match error {
            Error::UnsupportedChipRevision { major, minor, found_major, found_minor } => anyhow!(
                "the board's chip is revision {found_major}.{found_minor}, and this firmware starts only on {major}.{minor} or later; use a newer board"
            ),
            other => flash_error(other),
        })?;
        let mut progress = FlashProgress { segments: &segments, report, bytes: [0; 2], blocks: 1 };
        flasher.write_bins_to_flash(&segments, &mut progress).map_err(flash_error)
    }
}

/// The lowest chip revision that a bootloader or a program runs on, as 100 × major + minor. Without
/// this check, an older chip would be flashed and then fail to boot.
fn min_revision(segment: &Segment) -> Option<u16> {
    const IMAGE_MAGIC: u8 = 0xE9;
    const MIN_CHIP_REV_FULL: usize = 15;
    let image = segment.data();
    let field = image.get(MIN_CHIP_REV_FULL..)?.first_chunk()?;
    (image[0] == IMAGE_MAGIC).then(|| u16::from_le_bytes(*field))
}

/// Converts espflash's block count for each segment into overall progress from 0 to 1.
struct FlashProgress<'a, F> {
    segments: &'a [Segment<'a>],
    report: F,
    /// The bytes in all earlier segments, and the bytes in the current one.
    bytes: [u32; 2],
    blocks: usize,
}

impl<F: FnMut(f32)> ProgressCallbacks for FlashProgress<'_, F> {
    fn init(&mut self, address: u32, blocks: usize) {
        let segment = self.segments.iter().find(|segment| segment.addr == address);
        self.bytes = [self.bytes[0] + self.bytes[1], segment.map_or(0, Segment::size)];
        self.blocks = blocks.max(1);
    }

    fn update(&mut self, blocks: usize) {
        let done = self.bytes[0] as f32 + self.bytes[1] as f32 * blocks as f32 / self.blocks as f32;
        (self.report)(done / self.segments.iter().map(Segment::size).sum::<u32>() as f32);
    }

    fn verifying(&mut self) {}

    fn finish(&mut self, _was_skipped: bool) {}
}
