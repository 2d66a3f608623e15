//! Converts tracks for the piano roll. The engine stores a track as a sequence of notes and rests.
//! The piano roll needs each note with its start time.

mod bars;
mod intro;

pub use bars::BarEdit;
pub use intro::Repeat;
use serde::{Deserialize, Serialize};
use synth::pr32::{Generation, Instrument, Pitch, Wave};

use super::song::TICKS_PER_BEAT;
use super::{Bank, Note, Song, Track};
use crate::bank::Name;

/// In ticks.
pub const BEAT: u32 = 4;
pub const BAR: u32 = 4 * BEAT;

/// The longest note or rest. It stays within the duration limit of 600, in beats or in seconds.
const MAX_NOTE_TICKS: u32 = 1_024;

/// A note with its start and length. Both are in ticks, before the tempo factor is applied.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TimedNote {
    pub start: u32,
    pub length: u32,
    pub note: Note,
}

/// The row of the piano roll that shows a note.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Row {
    Key(u8),
    Drum(Name),
}

impl TimedNote {
    pub fn end(&self) -> u32 {
        self.start + self.length
    }

    pub fn row(&self) -> Row {
        match (self.note.key(), &self.note.instrument) {
            (None, Some(drum)) => Row::Drum(drum.clone()),
            (key, _) => Row::Key(key.unwrap_or(0)),
        }
    }
}

/// Converts one song's tracks to and from placed notes.
#[derive(Clone, Copy)]
pub struct Roll<'a> {
    pub bank: &'a Bank,
    pub song: &'a Song,
}

impl Roll<'_> {
    /// The duration of one tick: in beats, or in seconds on the four-channel engine.
    fn tick(self) -> f32 {
        (if self.bank.target.has_shaping() { 1.0 } else { 60.0 / self.song.bpm }) / TICKS_PER_BEAT
    }

    /// Whether a drum hit can start on the same tick as another note of its track.
    fn stacks(self) -> bool {
        self.bank.target.engine == Generation::V2
    }

    fn ticks(self, note: &Note) -> u32 {
        let rounding = if self.bank.target.has_shaping() { 0.0 } else { 0.5 };
        ((note.duration / self.tick() + rounding) as u32)
            .max((note.duration > 0.0 || !self.stacks()).into())
    }

    fn drum(self, track: &Track, note: &Note) -> Option<Instrument> {
        Some(self.bank.instruments.of(&note.instrument))
            .filter(|it| it.is_drum() && track.wave == Wave::Noise)
    }

    pub fn track_length(self, track: &Track) -> u32 {
        track.notes.iter().map(|note| self.ticks(note)).sum()
    }

    pub fn length(self) -> u32 {
        self.song.tracks.iter().map(|track| self.track_length(track)).max().unwrap_or(0)
    }

    pub fn notes(self, track: &Track) -> Vec<TimedNote> {
        let (mut all, mut start) = (Vec::new(), 0);
        for note in &track.notes {
            let (ticks, drum) = (self.ticks(note), self.drum(track, note));
            if drum.is_some() || note.pitch != Pitch::Rest {
                // The engine ignores a drum hit's pitch. It also ignores the hit's length if the
                // drum has its own.
                let pitch = if drum.is_some() { Pitch::Rest } else { note.pitch };
                let length = if drum.is_some_and(|drum| drum.default_duration > 0.0) {
                    1
                } else {
                    ticks.max(1)
                };
                all.push(TimedNote { start, length, note: Note { pitch, ..note.clone() } });
            }
            start += ticks;
        }
        all
    }

    /// The song with `notes` in track number `index`. If two notes can't start on the same tick,
    /// the later one in the list is kept. Tracks that were as long as the song are resized with it.
    pub fn with(self, index: usize, notes: Vec<TimedNote>) -> Song {
        let (track, old_length) = (&self.song.tracks[index], self.length());
        let end = notes.iter().map(TimedNote::end).max().unwrap_or(0);
        let own_length = if track.notes.is_empty() { old_length } else { self.track_length(track) };
        let least = if track.looping { old_length } else { 0 };
        let length =
            if end > own_length { end.next_multiple_of(BAR).max(least) } else { own_length };
        let mut song = self.resized(old_length.max(length));
        song.tracks[index].notes = self.queue(track, notes, length);
        song
    }

    /// The song resized to `length` ticks. If its notes don't fit, it gets the fewest bars that
    /// hold them.
    pub fn resized(self, length: u32) -> Song {
        let (old_length, mut song) = (self.length(), self.song.clone());
        let ends =
            song.tracks.iter().filter_map(|track| self.notes(track).last().map(TimedNote::end));
        let length =
            ends.filter(|&end| end > length).max().map_or(length, |end| end.next_multiple_of(BAR));
        let is_empty = old_length == 0;
        for (index, track) in song.tracks.iter_mut().enumerate() {
            let own = self.track_length(track);
            let follows = if is_empty { index == 0 } else { own == old_length || own > length };
            if follows && own != length {
                track.notes = self.queue(track, self.notes(track), length);
            }
        }
        song
    }

    /// `notes` in time order, with rests added to fill `length` ticks. No note may start after
    /// `length`.
    pub fn queue(self, track: &Track, mut notes: Vec<TimedNote>, length: u32) -> Vec<Note> {
        let is_stacked =
            |timed: &TimedNote| self.stacks() && self.drum(track, &timed.note).is_some();
        // Drum hits come first on their tick, because only they can have zero duration.
        let sort_key = |timed: &TimedNote| {
            (timed.start, !is_stacked(timed), is_stacked(timed).then(|| timed.row()))
        };
        notes.reverse();
        notes.sort_by_key(sort_key);
        notes.dedup_by_key(|timed| sort_key(timed));

        let mut queue = self.rests(notes.first().map_or(length, |first| first.start));
        for (index, timed) in notes.iter().enumerate() {
            let room = notes.get(index + 1).map_or(length, |next| next.start) - timed.start;
            // On engine 1.5 each rest of a noise track uses a voice. So a drum with its own length
            // is stretched to the next note, and no rest is added.
            let has_own_length =
                self.drum(track, &timed.note).is_some_and(|drum| drum.default_duration > 0.0);
            let ticks =
                (if has_own_length { room } else { timed.length.min(room) }).min(MAX_NOTE_TICKS);
            queue.push(self.with_ticks(timed.note.clone(), ticks));
            queue.extend(self.rests(room - ticks));
        }
        queue
    }

    fn rests(self, ticks: u32) -> Vec<Note> {
        let starts = (0..ticks).step_by(MAX_NOTE_TICKS as usize);
        starts
            .map(|start| self.with_ticks(Note::rest(), (ticks - start).min(MAX_NOTE_TICKS)))
            .collect()
    }

    /// Sets the note's duration to `ticks`. A duration that already rounds to `ticks` is kept
    /// exactly, because engine 1.5 also reads it as seconds.
    fn with_ticks(self, note: Note, ticks: u32) -> Note {
        let is_kept = note.duration > 0.0 && self.ticks(&note) == ticks;
        Note { duration: if is_kept { note.duration } else { ticks as f32 * self.tick() }, ..note }
    }

    /// Each note's start in `track` and the track's end, as a tick and as a sample.
    pub fn clock(self, track: &Track) -> Vec<[f32; 2]> {
        let mut now = [0, 0];
        let ends = track.notes.iter().map(|note| {
            now = [
                now[0] + u64::from(self.ticks(note)),
                now[1] + self.song.spacing(note, &self.bank.target),
            ];
            now.map(|time| time as f32)
        });
        [[0.0; 2]].into_iter().chain(ends).collect()
    }
}

/// Adds `added` to `others`. A note of `others` is removed if it starts during an added pitched
/// note.
pub fn insert_notes(mut others: Vec<TimedNote>, added: &[TimedNote]) -> Vec<TimedNote> {
    let mut spans: Vec<_> = added
        .iter()
        .filter(|timed| timed.note.key().is_some())
        .map(|timed| (timed.start, timed.end()))
        .collect();
    spans.sort_unstable();
    others.retain(|other| {
        let latest = spans.partition_point(|span| span.0 <= other.start).checked_sub(1);
        latest.is_none_or(|index| spans[index].1 <= other.start)
    });
    others.extend_from_slice(added);
    others
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{bank_from, song_bank};

    fn durations(song: &Song, track: usize) -> Vec<f32> {
        song.tracks[track].notes.iter().map(|note| note.duration).collect()
    }

    #[test]
    fn a_track_that_is_placed_and_queued_again_is_unchanged() {
        let bank = song_bank("pr32-1.5");
        let roll = Roll { bank: &bank, song: &bank.songs[0] };
        let notes = roll.notes(&roll.song.tracks[0]);
        assert_eq!(
            notes.iter().map(|it| (it.start, it.length)).collect::<Vec<_>>(),
            [(0, 1), (4, 4)]
        );
        assert_eq!(roll.with(0, notes), *roll.song);
    }

    #[test]
    fn a_new_note_cuts_the_one_before_and_the_song_grows_by_bars() {
        let bank = song_bank("pr32-2");
        let roll = Roll { bank: &bank, song: &bank.songs[0] };
        let notes = roll.notes(&roll.song.tracks[0]);
        let added = [TimedNote { start: 6, length: 3, ..notes[0].clone() }];
        let song = roll.with(0, insert_notes(notes, &added));
        assert_eq!(durations(&song, 0), [0.25, 0.75, 0.5, 0.75, 1.75]);
        assert_eq!(durations(&song, 1), [0.5], "a short loop stays short");
        let shortened = Roll { bank: &bank, song: &song }.resized(0);
        assert_eq!(shortened, song);
    }

    #[test]
    fn hits_on_one_tick_stack_on_2_x_and_the_newest_wins_on_1_5() {
        let body = r#""instruments": {"a": {"duty": 0, "default_duration": 0.1}, "b": {"duty": 0, "default_duration": 0.1}},
            "songs": [{"name": "s", "tracks": [{"wave": "noise"}]}]"#;
        let hit = |drum: &str| TimedNote {
            start: 4,
            length: 1,
            note: Note { instrument: Some(drum.into()), ..Note::rest() },
        };
        for (engine, expected) in [("pr32-2", &[1.0, 0.0, 3.0][..]), ("pr32-1.5", &[1.0, 3.0])] {
            let bank = bank_from(engine, body).unwrap();
            let song = Roll { bank: &bank, song: &bank.songs[0] }.with(0, vec![hit("a"), hit("b")]);
            assert_eq!(durations(&song, 0), expected);
            assert_eq!(song.tracks[0].notes.last().unwrap().instrument.as_deref(), Some("b"));
        }
    }
}
