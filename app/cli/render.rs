//! `render` and `replay`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use blipsmith_core::bank::file::ensure_no_bank_at;
use blipsmith_core::bank::program::Length;
use blipsmith_core::bank::{Bank, Item, Kind, limits, picotron};
use blipsmith_core::export::wav;
use blipsmith_core::scene::{Scene, Script};

use super::{RouteName, ensure_distinct, note, open_bank};

#[derive(clap::Args)]
pub struct Render {
    /// The bank file
    bank: PathBuf,
    /// The name of a sound or a song. Picotron: "track 3", "pattern 0", "song" or an instrument
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    sound: String,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav", value_parser = super::output_path())]
    output: PathBuf,
    /// The engine's arithmetic [default: that of the bank's chip, which is float unless it is a C3]
    #[arg(long)]
    route: Option<RouteName>,
    /// Render exactly this long, however long the sound is
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    length: Option<f32>,
    /// A Picotron instrument's note [default: C4]
    #[arg(long, value_parser = picotron::words::parse_note)]
    note: Option<u8>,
    /// How long that note is held [default: 1]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    hold: Option<f32>,
}

pub fn seconds(text: &str) -> Result<f32, String> {
    let is_allowed = |seconds: &f32| *seconds > 0.0 && *seconds <= limits::MAX_SONG_SECONDS as f32;
    let seconds = text.parse().ok().filter(is_allowed);
    seconds.ok_or_else(|| format!("give a number above 0 and up to {}", limits::MAX_SONG_SECONDS))
}

impl Render {
    pub fn run(self) -> Result<()> {
        ensure_distinct(&self.bank, &self.output)?;
        ensure_no_bank_at(&self.output)?;
        let mut bank = open_bank(&self.bank)?;
        if let (Some(route), Bank::Pr32(bank)) = (self.route, &mut bank) {
            bank.target = bank.target.on_route(route.into());
        }
        let mut item = find(&bank, &self.bank, &self.sound)?;
        if self.note.is_some() || self.hold.is_some() {
            // An effect's track and its instrument may have the same name.
            let is_named = |&item: &Item| **bank.name(item) == *self.sound;
            item = bank.items(Kind::Instrument).find(is_named).unwrap_or(item);
        }
        let mut program = match (&bank, item.kind) {
            (Bank::Picotron(bank), Kind::Instrument) => bank.preview(item, self.note, self.hold),
            _ if self.note.is_none() && self.hold.is_none() => bank.program(item),
            _ => bail!("--note and --hold go only with an instrument of a Picotron bank"),
        };
        if let Some(seconds) = self.length {
            program.length = Length::Exactly(program.format.frames(seconds));
        }
        wav::write_program(&self.output, &program)?;
        if let Some(seconds) = program.cut_at().filter(|_| self.length.is_none()) {
            note_cut(&self.sound, seconds, "--length");
        }
        Ok(())
    }
}

/// Tells of a sound that doesn't end by itself. `setting` is what gives it another length.
pub fn note_cut(name: &str, seconds: f32, setting: &str) {
    note(format_args!("{name:?} never ends, so it is cut at {seconds} s; {setting} sets that"));
}

/// The sound or song called `name` in the bank that was read from `path`.
pub fn find(bank: &Bank, path: &Path, name: &str) -> Result<Item> {
    bank.find_playable(name).with_context(|| path.display().to_string())
}

#[derive(clap::Args)]
pub struct Replay {
    /// The scene file
    scene: PathBuf,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav", value_parser = super::output_path())]
    output: PathBuf,
    /// The engine's arithmetic
    #[arg(long, default_value = "float")]
    route: RouteName,
}

impl Replay {
    pub fn run(self) -> Result<()> {
        ensure_distinct(&self.scene, &self.output)?;
        ensure_no_bank_at(&self.output)?;
        let mut scene = Scene::open(&self.scene)?;
        if let Script::Pr32(script) = &mut scene.script {
            script.route = self.route.into();
        }
        wav::write(&self.output, scene.format, |sink| scene.replay(sink))
    }
}
