//! `import`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::{self, Bank, Engine, counted};
use blipsmith_core::export::wav;
use blipsmith_core::import::midi::{Midi, PartChoice};
use blipsmith_core::import::{self, BankSummary, Destination, ImportOptions, Report};

use super::{ensure_distinct, existing_bank, note, say};

#[derive(clap::Args)]
pub struct Import {
    /// A WAV, FLAC, MP3 or Ogg file to match; sfxr, jsfxr, sfxr-qt, rFXGen or ZzFX sounds; C++ source, or a game's folder; a Tool Suite project; MIDI; .sfx, .p64, .p64.png or a folder cartridge; a bank or a copied sound. Give several to import them all
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The bank to add to. It is created if it doesn't exist
    #[arg(short, long, value_name = "BANK", value_parser = super::output_path(), required_unless_present_any = ["list", "preview"])]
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
    /// In a MIDI file, a part for a track, such as 1=Melody, 3=7 or 2=none. Repeat it for other tracks, or for parts that fill a track's rests [default: the tune, the bass, the drums and one more]
    #[arg(long = "track", value_name = "N=PART", value_parser = part_choice)]
    parts: Vec<PartChoice>,
    /// List the parts of a MIDI file or the banks of a Picotron cartridge, and import nothing
    #[arg(long, conflicts_with_all = ["output", "sfx", "preview"])]
    list: bool,
    /// Write the imported song, or else the first sound, as a WAV file. Without -o, no bank is changed
    #[arg(long, value_name = "OUT.wav", value_parser = super::output_path())]
    preview: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (0.0..1e6).contains(seconds))
        .ok_or("it must be a number of seconds, 0 or more")
}

fn part_choice(text: &str) -> Result<PartChoice, &'static str> {
    let read = || {
        let (track, part) = text.split_once('=').filter(|it| !it.1.trim().is_empty())?;
        Some(PartChoice { track: track.trim().parse().ok()?, part: part.to_owned() })
    };
    read().ok_or("give a track's number and a part, such as 1=Melody")
}

impl Import {
    pub fn run(self) -> Result<()> {
        if self.list {
            return self.list();
        }
        for output in self.output.iter().chain(&self.preview) {
            self.files.iter().try_for_each(|file| ensure_distinct(file, output))?;
        }
        let existing = self
            .output
            .as_ref()
            .map(|path| existing_bank(path, self.engine))
            .transpose()?
            .flatten();
        let to = existing.as_ref().map_or(Destination::New(self.engine), Destination::Bank);
        let start = self.start.unwrap_or(0.0);
        let stretch = self.start.or(self.length).map(|_| start..start + self.length.unwrap_or(1e6));
        let options = ImportOptions {
            stretch,
            sfx: self.sfx.as_deref(),
            parts: &self.parts,
            ..Default::default()
        };
        let (bank, report) = import::files(&self.files, to, &options)?;
        if let Some(path) = &self.preview {
            write_preview(path, &bank, &report)?;
        }
        // An unchanged bank is not saved, because saving drops the file's comments.
        if let Some(path) = self.output.as_ref().filter(|_| existing.as_ref() != Some(&bank)) {
            bank::file::save(&bank, path)?;
        }
        self.tell(&bank, &report);
        Ok(())
    }

    fn tell(&self, bank: &Bank, report: &Report) {
        let only = if let [only] = &self.files[..] { Some(only) } else { None };
        let file = only.map(|file| format!("{}: ", file.display())).unwrap_or_default();
        for (item, matches) in &report.matches {
            let (name, best) = (bank.name(*item), &matches.found[0]);
            say(format_args!(
                "{file}{name:?} is a {} match in {}; it differs by {:.1} dB",
                best.distance.in_words(),
                counted(best.patches.len(), "layer"),
                best.distance.spectrum
            ));
        }
        for remark in &report.remarks {
            say(format_args!("{}{remark}", if remark.file.is_some() { "" } else { &file }));
        }
        if let Some(output) = &self.output {
            say(format_args!("{}: {}", output.display(), report.summary()));
        }
        let has_choice = |banks: Option<Vec<_>>| banks.is_some_and(|banks| banks.len() > 1);
        if self.sfx.is_none()
            && bank.engine() == Engine::Picotron
            && only.is_some_and(|file| import::banks_in(file).is_ok_and(has_choice))
        {
            note("--sfx PATH takes another bank of this cartridge");
        }
    }

    fn list(&self) -> Result<()> {
        let [file] = &self.files[..] else { bail!("--list takes one file") };
        if let Some(midi) = Midi::open(file)? {
            let tracks = midi.tracks(&self.engine.unwrap_or_default().empty_bank(), &self.parts)?;
            for (index, part) in midi.parts().iter().enumerate() {
                // The song has no empty tracks, so the later ones move up.
                let on = (1..)
                    .zip(tracks.iter().filter(|parts| !parts.is_empty()))
                    .filter(|(_, parts)| parts.contains(&index));
                let on: Vec<_> = on.map(|(number, _)| format!("track {number}")).collect();
                let on = if on.is_empty() { "left out".to_owned() } else { on.join(" and ") };
                say(format_args!("{} {} ({}): {on}", index + 1, part.name, part.summary()));
            }
            return Ok(());
        }
        let banks = import::banks_in(file)?.with_context(|| {
            format!("{}: only a MIDI file or a Picotron cartridge can be listed", file.display())
        })?;
        for BankSummary { path, contents } in banks {
            say(format_args!("{}: {contents}", path.escape_debug()));
        }
        Ok(())
    }
}

fn write_preview(path: &Path, bank: &Bank, report: &Report) -> Result<()> {
    bank::file::ensure_no_bank_at(path)?;
    let item = report.main_item().context("nothing was added, so there is nothing to preview")?;
    wav::write_program(path, &bank.program(item))
}
