//! Putting the firmware on a board, through its ROM loader.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use blipsmith_core::files::plain_error;
use espflash::Error;
use espflash::connection::{Connection, ResetAfterOperation, ResetBeforeOperation};
use espflash::flasher::{FlashData, FlashSettings, Flasher};
use espflash::image_format::idf::IdfBootloaderFormat;
use espflash::image_format::{Metadata, Segment};
use espflash::target::{self, ProgressCallbacks};
use link::chip::Chip;
use serialport::{SerialPort, UsbPortInfo};

use super::{ports, wire, wiring};

const C3_FIRMWARE: &[u8] = include_bytes!("../../firmware/images/esp32c3.elf");

const LOADER_BAUD: u32 = 115_200;

#[derive(Clone, Debug, PartialEq)]
pub enum Firmware {
    /// The built-in firmware for the ESP32-C3.
    Embedded,
    Elf(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flashed {
    pub chip: Chip,
    /// False on a port without control lines: someone has to press the board's reset button.
    pub was_restarted: bool,
}

/// The command, run in Blipsmith's sources, that builds a chip's firmware.
pub fn build_command(chip: Chip) -> String {
    format!("firmware/build {}", loader_chip(chip))
}

fn loader_chip(chip: Chip) -> target::Chip {
    match chip {
        Chip::Esp32 => target::Chip::Esp32,
        Chip::Esp32S3 => target::Chip::Esp32s3,
        Chip::Esp32C3 => target::Chip::Esp32c3,
    }
}

/// A firmware that has been read and checked, before any board is touched.
pub struct Image {
    elf: Cow<'static, [u8]>,
    chip: Chip,
}

impl Image {
    pub fn load(firmware: &Firmware) -> Result<Self> {
        match firmware {
            Firmware::Embedded => Ok(Self { elf: C3_FIRMWARE.into(), chip: Chip::Esp32C3 }),
            Firmware::Elf(path) => Self::read(path).with_context(|| path.display().to_string()),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let elf = std::fs::read(path).map_err(|error| plain_error(&error))?;
        let metadata = Metadata::from_bytes(Some(&elf));
        let is_for = |&chip: &Chip| metadata.chip_name() == Some(&loader_chip(chip).to_string());
        let chip = wiring::CHIPS.into_iter().find(is_for).context(
            "this is not a firmware for an ESP32, S3 or C3; give the ELF file that `firmware/build` makes",
        )?;
        Ok(Self { elf: elf.into(), chip })
    }

    /// Replaces the program on the board. `progress` goes from 0 to 1.
    pub fn flash(&self, port: &str, progress: impl FnMut(f32)) -> Result<Flashed> {
        let (mut flasher, has_control_lines) = connect(port)?;
        let written =
            self.check_chip(flasher.chip()).and_then(|()| self.write(&mut flasher, progress));
        // Reset the board even after an error. If nothing was written, it then runs its old program
        // again.
        let was_restarted = has_control_lines && flasher.connection().reset().is_ok();
        written.map(|()| Flashed { chip: self.chip, was_restarted })
    }

    fn check_chip(&self, found: target::Chip) -> Result<()> {
        let Some(found) = wiring::CHIPS.into_iter().find(|&chip| loader_chip(chip) == found) else {
            bail!(
                "the board's chip is an {found}, which has no firmware; use an ESP32-C3, ESP32 or ESP32-S3"
            );
        };
        let advice = match found {
            Chip::Esp32C3 => "flash the built-in firmware instead".into(),
            _ => format!("build one with `{}` and flash that ELF file", build_command(found)),
        };
        let [board, image] = [found, self.chip].map(wiring::chip_name);
        ensure!(
            found == self.chip,
            "the board is an {board}, but this firmware is for the {image}; {advice}"
        );
        Ok(())
    }

    fn write(&self, flasher: &mut Flasher, report: impl FnMut(f32)) -> Result<()> {
        let flash_error =
            |error| anyhow!("flashing failed ({error}); check the cable and flash again");
        let chip = flasher.chip();
        let crystal = chip.xtal_frequency(flasher.connection()).map_err(flash_error)?;
        let settings = FlashSettings::new(None, flasher.flash_detect().map_err(flash_error)?, None);
        let data = FlashData::new(settings, 0, None, chip, crystal);
        let image = IdfBootloaderFormat::new(&self.elf, &data, None, None, None, None)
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

/// Connects to the ROM loader. Also returns whether the port has the control lines that reset a
/// board.
fn connect(name: &str) -> Result<(Flasher, bool)> {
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
    let connection =
        Connection::new(port, usb, ResetAfterOperation::NoResetNoStub, before, LOADER_BAUD);

    let (use_stub, verify, skip_if_same) = (true, true, false);
    let flasher = Flasher::connect(connection, use_stub, verify, skip_if_same, None, None);
    let flasher = flasher.map_err(|error| {
        anyhow!(
            "no ESP32 loader answers ({error}); hold the board's BOOT button, press its reset button, and flash again"
        )
    })?;
    Ok((flasher, has_control_lines))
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
