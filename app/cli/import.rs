//! `import`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Engine, counted};
use blipsmith_core::import::{self, BankSummary, Destination, ImportOptions};

use super::{ensure_distinct, existing_bank, note, say};

#[derive(clap::Args)]
pub struct Import {
    /// A WAV, FLAC, MP3 or Ogg file to match; sfxr, jsfxr, sfxr-qt, rFXGen or ZzFX sounds; C++ source; a Tool Suite project; MIDI; .sfx, .p64, .p64.png or a folder cartridge; a bank or a copied sound
    file: PathBuf,
    /// The bank to add to. It is created if it doesn't exist
    #[arg(short, long, value_name = "BANK", value_parser = super::output_path(), required_unless_present = "list")]
    output: Option<PathBuf>,
    /// A new bank's engine, such as pr32-1.5 [default: the file's, or pr32-2]
    #[arg(long, value_parser = Engine::from_word)]
    engine: Option<Engine>,
    /// In an audio file, where the stretch to match starts [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    start: Option<f32>,
    /// How long that stretch is, up to 10 seconds [default: to the end]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    length: Option<f32>,
    /// In a Picotron cartridge, the bank to take, such as sfx/level1.sfx or level1 [default: sfx/0.sfx]
    #[arg(long, value_name = "PATH")]
    sfx: Option<String>,
    /// List the banks of a Picotron cartridge, and import nothing
    #[arg(long, conflicts_with_all = ["output", "sfx"])]
    list: bool,
}

fn seconds(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.0..1e6).contains(seconds))
        .ok_or("it must be a number of seconds, 0 or more")
}

impl Import {
    pub fn run(self) -> Result<()> {
        let Some(path) = &self.output else { return self.list() };
        ensure_distinct(&self.file, path)?;
        let (file, output) = (self.file.display(), path.display());
        let existing = existing_bank(path, self.engine)?;
        let to = existing.as_ref().map_or(Destination::New(self.engine), Destination::Bank);
        let start = self.start.unwrap_or(0.0);
        let stretch = self.start.or(self.length).map(|_| start..start + self.length.unwrap_or(1e6));
        let (bank, report) = import::file_with(
            &self.file,
            to,
            &ImportOptions { stretch, sfx: self.sfx.as_deref(), ..Default::default() },
        )?;
        // An unchanged bank is not saved, because saving drops the file's comments.
        if existing.as_ref() != Some(&bank) {
            bank::file::save(&bank, path)?;
        }
        for (item, matches) in &report.matches {
            let (name, distance, layers) = (
                bank.name(*item),
                matches.found[0].distance,
                counted(matches.found[0].patches.len(), "layer"),
            );
            say(format_args!(
                "{file}: {name:?} is a {} match in {layers}; it differs by {:.1} dB",
                distance.in_words(),
                distance.spectrum
            ));
        }
        report.remarks.iter().for_each(|remark| say(format_args!("{file}: {remark}")));
        say(format_args!("{output}: {}", report.summary()));
        if self.sfx.is_none()
            && bank.engine() == Engine::Picotron
            && import::banks_in(&self.file).is_ok_and(|banks| banks.is_some_and(|it| it.len() > 1))
        {
            note("--sfx PATH takes another bank of this cartridge");
        }
        Ok(())
    }

    fn list(&self) -> Result<()> {
        let banks = import::banks_in(&self.file)?.with_context(|| {
            format!("{}: only a Picotron cartridge can be listed", self.file.display())
        })?;
        for BankSummary { path, contents } in banks {
            say(format_args!("{}: {contents}", path.escape_debug()));
        }
        Ok(())
    }
}
