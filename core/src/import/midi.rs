//! Imports a standard MIDI file as a song.
//!
//! A file has many parts, which play chords. A song has four tracks, which play one note at a time.

mod choice;
mod grid;
mod line;
mod score;
mod song;
mod tempo;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
pub use choice::Tracks;
use score::Score;
pub use score::{MidiNote, Part};
use tempo::TempoMap;

use super::report::shorten;
use super::{Remark, Report, sound_name};
use crate::bank::export_names::ExportNames;
use crate::bank::keyword::Keyword;
use crate::bank::names::composed;
use crate::bank::units::key_name;
use crate::bank::{self, EngineBank, Kind, counted, limits, pr32};
use crate::files::text;

/// The word that leaves a track empty.
const NO_PART: &str = "none";

/// The user's choice of a part for a track.
#[derive(Clone, Debug, PartialEq)]
pub struct PartChoice {
    /// Counted from 1.
    pub track: usize,
    /// A part's number from 1, its name, a piece of its name, or `none`.
    pub part: String,
}

/// A file that has been read, and can be arranged in any way.
pub struct Midi {
    name: String,
    score: Score,
}

impl Midi {
    /// None if the file is not MIDI.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let read = || Self::from_bytes(&text::read_bytes(path)?, &sound_name(path));
        if path.is_file() { read().with_context(|| path.display().to_string()) } else { Ok(None) }
    }

    pub(super) fn is_one(bytes: &[u8]) -> bool {
        without_riff(bytes).starts_with(b"MThd")
    }

    /// The song will be called `name`.
    pub(super) fn from_bytes(bytes: &[u8], name: &str) -> Result<Option<Self>> {
        let name = name.chars().take(limits::MAX_NAME_CHARS).collect();
        let score = Self::is_one(bytes).then(|| Score::read(without_riff(bytes))).transpose()?;
        Ok(score.map(|score| Self { name, score }))
    }

    pub fn parts(&self) -> &[Part] {
        &self.score.parts
    }

    pub fn seconds(&self) -> f64 {
        self.score.last_note_end
    }

    /// A file that has only one part, and starts at that part's first note.
    pub fn solo(&self, part: usize) -> Self {
        let Part { name, is_drums, notes } = &self.parts()[part];
        let early = |note: &MidiNote| MidiNote {
            start: note.start - notes[0].start,
            end: note.end - notes[0].start,
            ..*note
        };
        let notes: Vec<_> = notes.iter().map(early).collect();
        let end = notes.iter().map(|note| note.end).fold(0.0, f64::max);
        let (parts, tempo) = (
            vec![Part { name: name.clone(), is_drums: *is_drums, notes }],
            TempoMap::new(vec![[0.0, self.score.tempo.prevailing]], 1.0),
        );
        Self {
            name: name.clone(),
            score: Score { parts, tempo, last_note_end: end, last_bar_end: end, ..self.score },
        }
    }

    /// The tracks that `choices` name are as chosen. The others get the parts that suit them best.
    pub fn tracks(&self, bank: &bank::Bank, choices: &[PartChoice]) -> Result<Tracks> {
        let target = pr32_of(bank)?.target;
        let mut given: Vec<Option<Vec<_>>> = vec![None; target.tracks()];
        for PartChoice { track, part } in choices {
            let parts = track.checked_sub(1).and_then(|index| given.get_mut(index));
            let parts = parts.with_context(|| {
                format!(
                    "there is no track {track}; this engine has {}",
                    counted(target.tracks(), "track")
                )
            })?;
            parts.get_or_insert_default().extend(self.find(part)?);
        }
        Ok(choice::complete(&self.score, given, target.has_shaping()))
    }

    fn find(&self, wanted: &str) -> Result<Option<usize>> {
        let (words, all) = (composed(wanted.trim()).to_lowercase(), 0..self.parts().len());
        let name = |part: usize| composed(&self.parts()[part].name).to_lowercase();
        let ways: [&dyn Fn(&usize) -> bool; 3] =
            [&|part| words.parse() == Ok(part + 1), &|&part| name(part) == words, &|&part| {
                words.parse::<usize>().is_err() && words != NO_PART && name(part).contains(&words)
            }];
        let mut found = ways.iter().map(|fits| all.clone().filter(fits).collect::<Vec<_>>());
        let list = |parts: Vec<usize>| {
            parts
                .iter()
                .map(|&it| format!("\n  {} {}", it + 1, self.parts()[it].name))
                .collect::<String>()
        };
        match found.find(|parts| !parts.is_empty()) {
            Some(parts) if parts.len() == 1 => Ok(Some(parts[0])),
            Some(parts) => bail!(
                "{:?} could be any of these parts, so give its number:{}",
                shorten(wanted),
                list(parts)
            ),
            None if words == NO_PART => Ok(None),
            None => bail!(
                "there is no part {:?}; the file has{}",
                shorten(wanted),
                list(all.clone().collect())
            ),
        }
    }

    /// Returns `bank` with the song added.
    pub fn import(&self, tracks: &Tracks, to: &bank::Bank) -> Result<(bank::Bank, Report)> {
        let mut bank = pr32_of(to)?.clone();
        ensure!(bank.has_room_for(Kind::Song), "the bank has as many songs as it can hold");
        for (parts, number) in tracks.iter().zip(1..) {
            let drums = parts.iter().filter(|&&part| self.parts()[part].is_drums).count();
            ensure!(
                drums == 0 || bank.target.has_shaping(),
                "the four-channel engine has no drums"
            );
            ensure!(
                [0, parts.len()].contains(&drums),
                "track {number} can't play both drums and notes"
            );
        }
        ensure!(
            tracks.iter().any(|parts| !parts.is_empty()),
            "no track has a part that this engine can play"
        );

        let (name, instruments) = (bank.free_name(Kind::Song, &self.name), bank.instruments.len());
        let (song, remarks) = song::arrange(&self.score, tracks, &mut bank, name)?;
        bank.songs.push(song.into());
        bank::file::ensure_valid(&bank)?;
        ExportNames::of(&**to).keep_in(&mut bank);
        let drums = (instruments..bank.instruments.len()).map(|index| Kind::Instrument.at(index));
        let added = drums.chain([Kind::Song.at(bank.songs.len() - 1)]).collect();
        let remarks = remarks.into_iter().map(|text| Remark::new(0, text)).collect();
        Ok((bank.into(), Report { added, remarks, ..Report::default() }))
    }
}

/// The MIDI file inside an `.rmi` file, or else `bytes`.
fn without_riff(bytes: &[u8]) -> &[u8] {
    let is_wrapped = bytes.starts_with(b"RIFF") && bytes.get(8..16) == Some(b"RMIDdata");
    bytes.get(20..).filter(|_| is_wrapped).unwrap_or(bytes)
}

fn pr32_of(bank: &bank::Bank) -> Result<&pr32::Bank> {
    match bank {
        bank::Bank::Pr32(bank) => Ok(bank),
        other => {
            bail!("this is a MIDI file, which a bank for {} can't import", other.engine().label())
        }
    }
}

impl Part {
    /// Such as `96 notes, C4 to E6`.
    pub fn summary(&self) -> String {
        let keys = || self.notes.iter().map(|note| usize::from(note.key));
        let [low, high] = [keys().min(), keys().max()].map(|key| key_name(key.unwrap_or(0)));
        match self.is_drums {
            true => counted(self.notes.len(), "drum hit"),
            false => format!("{}, {low} to {high}", counted(self.notes.len(), "note")),
        }
    }
}
