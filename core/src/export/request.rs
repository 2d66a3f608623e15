//! The settings of one export. They can be saved, and run again on any thread.

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};

use super::{blit, cpp, formats, rust, sfx, wav};
use crate::bank::keyword::Keyword;
use crate::bank::{Bank, Item, Kind, Name};
use crate::files::atomic;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExportRequest {
    pub format: ExportFormat,
    /// A file, or a folder for WAV files. One sound may go to a file whose name ends in `.wav`.
    pub destination: PathBuf,
    /// Other formats ignore these.
    pub wav: wav::Options,
}

/// What an export writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ExportFormat {
    /// One C++ header, for PixelRoot32 or 32blit.
    Cpp,
    /// A Rust module for the `blipsmith-synth` crate, from a PixelRoot32 bank.
    Rust,
    /// A Picotron `.sfx` file.
    Sfx,
    /// A folder with a 16-bit WAV file for each sound and song.
    Wav,
}

impl Keyword for ExportFormat {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Cpp, "cpp", "C++ header"),
        (Self::Rust, "rust", "Rust constants"),
        (Self::Sfx, "sfx", "Picotron .sfx"),
        (Self::Wav, "wav", "WAV files"),
    ];
}

#[doc(hidden)]
impl ExportFormat {
    /// The format's file extensions. The usual one is first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Cpp => &["h", "hpp"],
            Self::Rust => &["rs"],
            Self::Sfx => &["sfx"],
            Self::Wav => &["wav"],
        }
    }
}

/// A callback that gets the progress, from 0 to 1, and returns `Break` to cancel.
///
/// It is always called with 1 before the destination changes. That is the last chance to cancel.
pub type Progress<'a> = &'a mut dyn FnMut(f32) -> ControlFlow<()>;

/// The error returned when the [`Progress`] callback cancels an export.
#[derive(Debug)]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        to.write_str("the export was cancelled")
    }
}

impl std::error::Error for Cancelled {}

pub(super) fn report(progress: Progress, done: f32) -> Result<()> {
    Ok(progress(done).continue_value().ok_or(Cancelled)?)
}

impl ExportRequest {
    /// The sounds that never end, each with the number of seconds that this export writes.
    pub fn cut_sounds(&self, bank: &Bank) -> Vec<(Name, f32)> {
        let is_cut = self.format == ExportFormat::Wav && bank.layered().is_some();
        let is_written = |&item: &Item| {
            is_cut && self.wav.only.as_ref().is_none_or(|only| only == bank.name(item))
        };
        let cut = |item| Some((bank.name(item).clone(), bank.program(item).cut_at()?));
        bank.items(Kind::Sound).filter(is_written).filter_map(cut).collect()
    }

    /// A sentence about the songs whose intro this format would repeat.
    pub fn intro_warning(&self, bank: &Bank) -> Option<String> {
        match (self.format, bank) {
            (ExportFormat::Rust, Bank::Pr32(bank)) => bank.intro_warning("the Rust module"),
            _ => None,
        }
    }

    /// Returns how many files it wrote. On an error, the destination is as it was.
    pub fn run(&self, bank: &Bank, progress: Progress) -> Result<usize> {
        let bytes = match (self.format, bank) {
            (ExportFormat::Wav, _) => {
                return wav::export(bank, &self.wav, &self.destination, progress);
            }
            (ExportFormat::Cpp, Bank::Pr32(bank)) => cpp::header(bank)?.into_bytes(),
            (ExportFormat::Cpp, Bank::Blit(bank)) => blit::header(bank)?.into_bytes(),
            (ExportFormat::Rust, Bank::Pr32(bank)) => rust::module(bank)?.into_bytes(),
            (ExportFormat::Sfx, Bank::Picotron(bank)) => sfx::file(bank),
            _ => bail!(
                "a bank for {} has no `{}` export; it has {}",
                bank.engine().label(),
                self.format.word(),
                formats(bank).iter().map(|it| it.word()).collect::<Vec<_>>().join(", ")
            ),
        };
        report(progress, 1.0)?;
        atomic::write(&self.destination, &bytes)?;
        Ok(1)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::testing::pr32_starter;

    #[test]
    fn progress_rises_to_the_end_and_cancelling_changes_nothing() {
        let (folder, bank) = (tempfile::tempdir().unwrap(), Bank::Pr32(pr32_starter()));
        let request = |format, name| ExportRequest {
            format,
            destination: folder.path().join(name),
            wav: Default::default(),
        };
        let mut seen = Vec::new();
        let written = request(ExportFormat::Wav, "old").run(&bank, &mut |done| {
            seen.push(done);
            ControlFlow::Continue(())
        });
        assert_eq!(written.unwrap(), bank.playable().count());
        assert!(seen.is_sorted() && seen[0] < 0.2 && seen.last() == Some(&1.0), "{seen:?}");

        let first = fs::read_dir(folder.path().join("old")).unwrap().next().unwrap().unwrap();
        fs::write(first.path(), "kept").unwrap();
        let one =
            wav::Options { only: Some(bank.name(Kind::Sound.at(0)).clone()), ..Default::default() };
        for request in [
            request(ExportFormat::Wav, "old"),
            request(ExportFormat::Wav, "new"),
            ExportRequest { wav: one, ..request(ExportFormat::Wav, "one.wav") },
            request(ExportFormat::Cpp, "new.h"),
        ] {
            let mut stop = |done| match done {
                ..0.9 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            };
            assert!(request.run(&bank, &mut stop).unwrap_err().is::<Cancelled>(), "{request:?}");
        }
        assert_eq!(fs::read(first.path()).unwrap(), b"kept");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
