//! Where a chip's firmware comes from: this program, a file, or a build.

mod build;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use blipsmith_core::files::plain_error;
use espflash::image_format::Metadata;
use link::chip::Chip;

use super::wiring;

#[derive(Clone, Debug, PartialEq)]
pub enum Firmware {
    /// Blipsmith's own, for whichever chip the board has.
    Own,
    Elf(PathBuf),
}

/// The chip's name in Espressif's tools, and in the firmware's features.
pub fn tool_name(chip: Chip) -> &'static str {
    match chip {
        Chip::Esp32 => "esp32",
        Chip::Esp32S3 => "esp32s3",
        Chip::Esp32C3 => "esp32c3",
    }
}

/// Empty unless this program is a release. See `build.rs`.
fn embedded(chip: Chip) -> &'static [u8] {
    match chip {
        Chip::Esp32 => include_bytes!(concat!(env!("OUT_DIR"), "/blipsmith-esp32.elf")),
        Chip::Esp32S3 => include_bytes!(concat!(env!("OUT_DIR"), "/blipsmith-esp32s3.elf")),
        Chip::Esp32C3 => include_bytes!("../../firmware/images/esp32c3.elf"),
    }
}

/// A firmware that has been read and checked.
pub struct Image {
    pub elf: Cow<'static, [u8]>,
    pub chip: Chip,
}

impl Image {
    /// Reads a file that the user gave, so that a wrong one is refused before any board is touched.
    pub fn given(firmware: &Firmware) -> Result<Option<Self>> {
        match firmware {
            Firmware::Own => Ok(None),
            Firmware::Elf(path) => Self::read(path).map(Some),
        }
    }

    /// Builds the firmware if this program doesn't hold it. `progress` is for that, from 0 to 1.
    pub fn own(chip: Chip, progress: impl FnMut(f32)) -> Result<Self> {
        match embedded(chip) {
            [] => Self::read(&build::build(chip, progress)?),
            elf => Ok(Self { elf: elf.into(), chip }),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let read = || {
            let elf = std::fs::read(path).map_err(|error| plain_error(&error))?;
            let metadata = Metadata::from_bytes(Some(&elf));
            let is_for = |&chip: &Chip| metadata.chip_name() == Some(tool_name(chip));
            let chip = wiring::CHIPS.into_iter().find(is_for).context(
                "this is not a firmware for an ESP32, S3 or C3; give the ELF file that `firmware/build` makes",
            )?;
            anyhow::Ok(Self { elf: elf.into(), chip })
        };
        read().with_context(|| path.display().to_string())
    }
}
