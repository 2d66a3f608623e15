//! Imports files and pasted text. Each format has its own module.

mod audio;
mod blipsmith;
mod blit;
mod cartridge;
mod convert;
mod cpp;
mod json_lines;
mod lexer;
mod matched;
mod merge;
pub mod midi;
mod numbering;
mod picotron;
mod report;
mod script;
mod several;
mod sfx;
mod sfxr;
#[cfg(test)]
mod tests;
mod tool_suite;
mod zzfx;

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
pub use audio::{is_audio, read as read_audio};
use cartridge::Cartridge;
pub use cartridge::{BankSummary, banks_in};
pub use convert::convert_sound;
use matched::Found;
pub use matched::add_match;
use merge::Merger;
use midi::{Midi, PartChoice};
pub use report::{Remark, Report};
use serde::Deserialize;
use serde::de::IgnoredAny;
pub use several::files;
use sfxr::Sfxr;

use crate::bank::export_names::ExportNames;
use crate::bank::{self, Bank, Engine, Kind, pr32};
use crate::files::encoding::Decoded;
use crate::files::json::Source;
use crate::files::text;
use crate::matching::Progress;

/// Which part of a file is imported.
pub struct ImportOptions<'a> {
    /// The part of an audio file to use, in seconds. None uses all of it.
    pub stretch: Option<Range<f32>>,
    /// The path of a bank inside a Picotron cartridge. None takes the main one.
    pub sfx: Option<&'a str>,
    /// Which parts of a MIDI file go to which track.
    pub parts: &'a [PartChoice],
    pub progress: Progress<'a>,
}

impl Default for ImportOptions<'_> {
    fn default() -> Self {
        Self { stretch: None, sfx: None, parts: &[], progress: &|_| true }
    }
}

/// Where a file's contents go.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Bank(&'a Bank),
    /// The engine, if given, overrides the file's.
    New(Option<Engine>),
}

impl Destination<'_> {
    /// The bank to add to, for a file that has no settings of its own.
    fn bank(self) -> Bank {
        match self {
            Self::Bank(bank) => bank.clone(),
            Self::New(engine) => engine.unwrap_or_default().empty_bank(),
        }
    }
}

/// Returns the bank with the file's items added. The file's format is detected from its contents.
pub fn file(path: &Path, to: Destination) -> Result<(Bank, Report)> {
    file_with(path, to, &ImportOptions::default())
}

/// [`file()`], with options.
pub fn file_with(path: &Path, to: Destination, options: &ImportOptions) -> Result<(Bank, Report)> {
    let (mut bank, report) =
        read_file(path, to, options).with_context(|| path.display().to_string())?;
    if let Destination::Bank(before) = to {
        ExportNames::of(&**before).keep_in(&mut *bank);
    }
    Ok((bank, report))
}

/// The name for a sound that comes from the file at `path`.
pub fn sound_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn read_file(path: &Path, to: Destination, options: &ImportOptions) -> Result<(Bank, Report)> {
    let name = &sound_name(path);

    if is_audio(path) && options.sfx.is_none() && options.parts.is_empty() {
        return matched::recording(&read_audio(path)?, name, to.bank(), options);
    }
    ensure!(options.stretch.is_none(), "a stretch can be chosen only in an audio file");
    if path.is_dir() {
        return match Cartridge::from_folder(path)? {
            Some(cartridge) => picotron::from_file(cartridge.bank(options.sfx)?, to),
            None => {
                let sources = cpp::files_in(path)?;
                ensure!(
                    !sources.is_empty(),
                    "this folder has no C++ file and no Picotron .sfx file"
                );
                ensure!(
                    options.sfx.is_none() && options.parts.is_empty(),
                    "a folder of C++ has no banks or parts to choose"
                );
                several::program(&sources, to)
            }
        };
    }
    let bytes = text::read_bytes(path)?;
    ensure!(
        options.parts.is_empty() || Midi::is_one(&bytes),
        "parts can be chosen only in a MIDI file"
    );
    if let Some(unpacked) = picotron::unpack(&bytes, options.sfx)? {
        return picotron::from_file(unpacked, to);
    }
    if let Some(midi) = Midi::from_bytes(&bytes, name)? {
        let bank = to.bank();
        return midi.import(&midi.tracks(&bank, options.parts)?, &bank);
    }
    if let Some(sound) = Sfxr::from_bytes(&bytes) {
        let found = Found { name: None, line: 0, sound: Ok(Box::new(sound?)) };
        return matched::tool_sounds(vec![found], name, to.bank(), options);
    }
    let Decoded { text, guess } = decoded(&bytes)?;
    let (bank, mut report) = read_text(&text, Some(path), to, options)?;
    // A bank has names besides those of its items.
    let matters = report.has_foreign_names(&*bank) || text.contains(bank::file::FORMAT);
    if let Some((line, text)) = guess.filter(|_| matters) {
        report.remarks.insert(0, Remark::new(line, text));
    }
    Ok((bank, report))
}

/// Whether the file is a whole bank in an engine's own format. A game refers to the items of such a
/// file by number.
pub fn is_whole_bank(path: &Path) -> bool {
    banks_in(path).is_ok_and(|banks| banks.is_some())
        || text::read_bytes(path).is_ok_and(|bytes| sfx::is_sfx(&bytes))
}

fn decoded(bytes: &[u8]) -> Result<Decoded> {
    let advice = "WAV, MP3, Ogg, FLAC, sfxr, ZzFX, C++, Tool Suite, MIDI and Picotron files and banks can be imported";
    text::decode(bytes).map_err(|error| anyhow!("{error}; {advice}"))
}

/// Adds what `text` holds to `bank`, whose own items and settings stay as they are.
///
/// On an error, which includes finding nothing to add, `bank` is untouched.
pub fn into(bank: &mut Bank, text: &str) -> Result<Report> {
    into_with(bank, text, &ImportOptions::default())
}

/// [`into`], with options.
pub fn into_with(bank: &mut Bank, text: &str, options: &ImportOptions) -> Result<Report> {
    let (mut added, report) = read_text(text, None, Destination::Bank(bank), options)?;
    ExportNames::of(&**bank).keep_in(&mut *added);
    *bank = added;
    Ok(report)
}

/// `path` is the file that `text` comes from. None for pasted text.
fn read_text(
    text: &str,
    path: Option<&Path>,
    to: Destination,
    options: &ImportOptions,
) -> Result<(Bank, Report)> {
    let text = &clean_pasted_text(text)?;
    // A link in such a file is only a note of where a sound came from.
    let own_words =
        [bank::file::FORMAT, "WaveType::", "AudioEvent", "InstrumentPreset", "MusicTrack"];
    let is_own = own_words.iter().any(|word| text.contains(word));
    ensure!(is_own || !is_32blit_source(text), NO_32BLIT_SOURCE);
    let tool_sounds = if is_own { Vec::new() } else { script::find(text)? };
    match to {
        _ if !tool_sounds.is_empty() => {
            let name = path.map_or_else(|| Kind::Sound.noun().into(), sound_name);
            matched::tool_sounds(tool_sounds, &name, to.bank(), options)
        }
        Destination::Bank(bank) => with_text_added(bank, text, path),
        Destination::New(engine) => into_new(text, path, engine),
    }
}

fn with_text_added(bank: &Bank, text: &str, path: Option<&Path>) -> Result<(Bank, Report)> {
    match bank {
        Bank::Pr32(bank) => read(text, path, Merger::adding_to(bank.clone())).map(as_any_bank),
        Bank::Blit(bank) => blit::read(text, Some(bank)).map(as_any_bank),
        Bank::Picotron(bank) => picotron::from_text(text, Some(bank)).map(as_any_bank),
    }
}

fn as_any_bank((bank, report): (impl Into<Bank>, Report)) -> (Bank, Report) {
    (bank.into(), report)
}

/// A new bank made from `text`. It uses the settings in `text` if there are any. `engine` overrides
/// the engine that `text` names.
fn into_new(text: &str, path: Option<&Path>, engine: Option<Engine>) -> Result<(Bank, Report)> {
    let stated = || Some(Source::new(text).ok()?.parse::<bank::file::Target>().ok()?.engine);
    match engine.or_else(stated).unwrap_or_default().empty_bank() {
        Bank::Pr32(empty) => {
            read(text, path, Merger::creating(empty, engine.is_some())).map(as_any_bank)
        }
        Bank::Blit(_) => blit::read(text, None).map(as_any_bank),
        Bank::Picotron(_) => picotron::from_text(text, None).map(as_any_bank),
    }
}

fn read(text: &str, path: Option<&Path>, mut merger: Merger) -> Result<(pr32::Bank, Report)> {
    let json = Source::new(text)?;
    if !is_json(text, &json) {
        ensure_importable_export(text)?;
        cpp::read(text, path, &mut merger)?;
        return merger.finish();
    }
    match json.parse()? {
        FormatKeys { format: Some(format), .. } if format == bank::file::FORMAT => {
            blipsmith::read(text, &mut merger)?
        }
        FormatKeys { project: Some(_), .. } | FormatKeys { effects: Some(_), .. } => {
            tool_suite::read(text, &json, &mut merger)?
        }
        _ => bail!("this is JSON, but not a Blipsmith bank, a Tool Suite project or an sfxr sound"),
    }
    merger.finish()
}

/// Parses `text` as a bank. An invalid bank gets its own error. Text that is not a bank gets `rule`
/// as its error.
fn parse_bank_or(text: &str, rule: &'static str) -> Result<Bank> {
    let parsed = bank::file::parse(text);
    if text.contains(bank::file::FORMAT) { parsed } else { parsed.context(rule) }
}

/// Rejects an exported 32blit header or Rust module. These have too little information to rebuild a
/// bank.
fn ensure_importable_export(text: &str) -> Result<()> {
    let banner = text.trim_start().lines().next().unwrap_or_default();
    let is_export = banner.starts_with("// Sounds for") && banner.contains("exported by Blipsmith");
    let what = match banner.contains("32blit") {
        true => Some("a header for 32blit"),
        false => text.contains("\nuse blipsmith_synth").then_some("a Rust module"),
    };
    if let Some(what) = what.filter(|_| is_export) {
        bail!(
            "this is {what}, which cannot be imported; import the bank that it was exported from"
        );
    }
    Ok(())
}

const NO_32BLIT_SOURCE: &str = "this is C++ for 32blit, which cannot be imported; only C++ for PixelRoot32 can. To copy a sound, record it and import the recording";

fn is_32blit_source(text: &str) -> bool {
    ["32blit.hpp", "namespace blit", "blit::channels"].iter().any(|word| text.contains(word))
        && !text.contains("exported by Blipsmith")
}

/// The keys that show which kind of JSON file this is.
#[derive(Deserialize)]
struct FormatKeys {
    format: Option<String>,
    project: Option<IgnoredAny>,
    effects: Option<IgnoredAny>,
}

/// C++ can begin with a brace too, but not with a string after it.
fn is_json(text: &str, json: &Source) -> bool {
    json.is_object()
        && lexer::code(text).nth(1).is_none_or(|word| word.text.starts_with(['"', '}']))
}

/// Removes what copying and pasting adds to text: a byte-order mark, carriage returns and a
/// Markdown code fence. Line numbers do not change.
fn clean_pasted_text(text: &str) -> Result<String> {
    text::ensure_size(text.len())?;
    let mut text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    // Only the first and last lines are checked. A fence anywhere else is part of a comment.
    let last = text.trim_end().rfind('\n').map_or(0, |at| at + 1);
    if text[last..].trim_start().starts_with("```") {
        text.truncate(last);
    }
    let first = text.len() - text.trim_start().len();
    if text[first..].starts_with("```") {
        let end = text[first..].find('\n').map_or(text.len(), |length| first + length);
        text.replace_range(first..end, "");
    }
    ensure!(!text.trim().is_empty(), "there is no text to import");
    Ok(text)
}
