//! Converts `MusicTrack`s to songs.

use std::collections::{HashMap, HashSet};
use std::mem;

use super::Reader;
use super::record::{Record, Type};
use super::value::{Unknown, Value};
use crate::bank::pr32::{Note, Song, Track, limits};
use crate::import::report::shorten;

const LINKS: [&str; 3] = ["secondVoice", "thirdVoice", "percussion"];

impl<'a> Reader<'a, '_> {
    /// Runs at the end of the file, because only then is it known which tracks are parts of other
    /// tracks.
    pub(super) fn collect_songs(&mut self) {
        let music = mem::take(&mut self.music);
        let links =
            |record: &Record| if record.kind == Type::Song { &["track"][..] } else { &LINKS };
        let linked = music.iter().flat_map(|(_, it)| links(it).iter().map(|link| it.get(link)));
        let parts: HashSet<_> = linked.filter_map(Value::as_variable).collect();
        // A header's song is declared once in each unit that includes it.
        let mut seen = HashSet::new();
        let has_links =
            |it: &Record| it.kind == Type::Track && LINKS.iter().any(|link| it.has(link));
        let leads: HashMap<_, _> = (music.iter().filter(|(_, it)| has_links(it)))
            .filter_map(|(index, it)| Some((it.get("notes").as_variable()?, *index)))
            .collect();
        for (index, record) in music.iter().filter(|(index, _)| !parts.contains(index)) {
            let variable = &self.scopes.variables[*index];
            if !seen.insert((variable.site, variable.name)) {
                continue;
            }
            let notes =
                (record.kind == Type::Track && !has_links(record)).then(|| record.get("notes"));
            if let Some(&song) = notes.and_then(|notes| leads.get(&notes.as_variable()?)) {
                let [name, song] = [*index, song].map(|it| shorten(self.scopes.variables[it].name));
                let text = format!(
                    "`{name}` is not a song of its own: its notes are the first track of `{song}`"
                );
                self.merger.remark(record.line, text);
                continue;
            }
            let outcome = self.song(*index, record).map(|song| self.merger.song(record.line, song));
            self.report(outcome, &format!("`{}`", shorten(self.scopes.variables[*index].name)));
        }
    }

    fn song(&mut self, index: usize, record: &Record<'a>) -> Result<Song, Unknown> {
        let id = self.scopes.variables[index].name;
        let mut song = Song::new(self.exported_name(index, id, "song").0);
        let main = match record.kind {
            Type::Song => self.record(Type::Track, record.get("track"), record.line)?,
            _ => record.clone(),
        };
        song.tracks.push(self.track(&main)?);
        for link in LINKS.into_iter().filter(|link| main.has(link)) {
            let other = self.record(Type::Track, main.get(link), main.line)?;
            song.tracks.push(self.track(&other)?);
        }
        if record.kind == Type::Song {
            (song.bpm, song.tempo_factor) = (record.float("bpm")?, record.float("tempoFactor")?);
            song.intro_bars = record.integer("introBars")?;
        } else {
            let text = format!(
                "`{}` is given {} BPM: a track doesn't say its tempo",
                shorten(id),
                song.bpm
            );
            self.merger.remark(record.line, text);
        }
        Ok(song)
    }

    fn track(&mut self, it: &Record<'a>) -> Result<Track, Unknown> {
        let (wave, duty, looping) =
            (it.enumerator("channelType")?, it.float("duty")?, it.integer("loop")? != 0);
        let notes = self.counted_elements(
            it,
            ["notes", "count"],
            Type::Note,
            limits::MAX_NOTES_PER_TRACK + 1,
        )?;
        let notes = notes.iter().map(|note| self.note(note)).collect::<Result<_, _>>()?;
        Ok(Track { wave, duty, looping, notes })
    }

    fn note(&mut self, it: &Record<'a>) -> Result<Note, Unknown> {
        Ok(Note {
            pitch: it.enumerator("note")?,
            octave: it.integer("octave")? as u8,
            duration: it.float("duration")?,
            volume: it.float("volume")?,
            instrument: self.preset_of(it)?,
        })
    }
}
