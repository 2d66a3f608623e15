//! Edits that work on whole bars, in all tracks together.

use std::ops::Range;

use super::{BAR, Roll, TimedNote};
use crate::bank::pr32::{Song, Track};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BarEdit {
    /// Puts as many empty bars before them.
    Insert,
    Delete,
    /// Puts a copy after them.
    Repeat,
}

/// A part of a new song: some ticks of the old one, or a number of empty ticks.
enum Stretch {
    Old(Range<u32>),
    Empty(u32),
}

impl Roll<'_> {
    /// A note that is held through the edit gets shorter or longer with it. The intro keeps its music.
    pub fn with_bars_edited(self, edit: BarEdit, bars: &Range<u32>) -> Song {
        let (start, end, length) = (bars.start * BAR, bars.end * BAR, self.length());
        let stretches = match edit {
            BarEdit::Insert => vec![
                Stretch::Old(0..start),
                Stretch::Empty(end - start),
                Stretch::Old(start..length),
            ],
            BarEdit::Delete if end - start >= length => vec![Stretch::Empty(BAR)],
            BarEdit::Delete => vec![Stretch::Old(0..start), Stretch::Old(end..length)],
            BarEdit::Repeat => vec![Stretch::Old(0..end), Stretch::Old(start..length)],
        };
        let mut song = self.song.clone();
        for track in &mut song.tracks {
            // A short loop that fits the edit goes on as it is.
            let lap = self.track_length(track);
            let fits = track.looping
                && lap > 0
                && lap < length - (end - start).min(length)
                && start % lap == 0
                && end % lap == 0;
            if !fits {
                *track = self.joined(track, &stretches);
            }
        }
        let (intro, count) = (song.intro_bars, bars.end - bars.start);
        song.intro_bars = match edit {
            BarEdit::Insert if bars.start < intro => intro + count,
            BarEdit::Repeat if bars.end <= intro => intro + count,
            BarEdit::Delete => intro - (bars.end.min(intro) - bars.start.min(intro)),
            _ => intro,
        };
        song
    }

    /// Only these bars, as a song that loops.
    pub fn excerpt(self, bars: &Range<u32>) -> Song {
        let stretch = [Stretch::Old(bars.start * BAR..bars.end * BAR)];
        let tracks = self
            .song
            .tracks
            .iter()
            .map(|track| Track { looping: true, ..self.joined(track, &stretch) });
        Song { tracks: tracks.collect(), intro_bars: 0, name: self.song.name.clone(), ..*self.song }
    }

    fn joined(self, track: &Track, stretches: &[Stretch]) -> Track {
        if track.notes.is_empty() {
            return track.clone();
        }
        // `last_start` is where the last note started in the old song.
        let (mut notes, mut length, mut last_start) = (Vec::<TimedNote>::new(), 0, None);
        for stretch in stretches {
            let (ticks, old_notes) = match stretch {
                Stretch::Empty(ticks) => (0..*ticks, Vec::new()),
                Stretch::Old(ticks) => (ticks.clone(), self.notes_in(track, ticks.clone())),
            };
            for timed in old_notes {
                let [start, end] = [timed.start, timed.end()]
                    .map(|tick| tick.clamp(ticks.start, ticks.end) - ticks.start + length);
                let goes_on = last_start.replace(timed.start) == Some(timed.start)
                    && timed.start < ticks.start;
                match notes.last_mut().filter(|last| goes_on && last.end() == start) {
                    Some(last) => last.length += end - start,
                    None => notes.push(TimedNote { start, length: end - start, ..timed }),
                }
            }
            length += ticks.len() as u32;
        }
        Track { notes: self.queue(track, notes, length), ..*track }
    }

    /// The repeats of a looping track that is shorter than the song, if a note of `added` lies past
    /// the track's end. The track must then grow, and these keep it sounding as it did.
    pub fn repeats_under(self, track: &Track, added: &[TimedNote]) -> Vec<TimedNote> {
        let lap = self.track_length(track);
        let grows = track.looping && added.iter().any(|timed| timed.end() > lap);
        let repeats = if grows { self.notes_in(track, lap..self.length()) } else { Vec::new() };
        let cut = |timed: TimedNote| TimedNote {
            length: timed.length.min(self.length() - timed.start),
            ..timed
        };
        repeats.into_iter().filter(|timed| timed.start >= lap).map(cut).collect()
    }

    /// The notes that sound in `ticks`, with the repeats of a track that is shorter than the song.
    fn notes_in(self, track: &Track, ticks: Range<u32>) -> Vec<TimedNote> {
        let (notes, lap) = (self.notes(track), self.track_length(track).max(1));
        let laps = if track.looping {
            ticks.start / lap..ticks.end.min(self.length()).div_ceil(lap)
        } else {
            0..1
        };
        let later = |round: u32| {
            notes
                .iter()
                .map(move |timed| TimedNote { start: timed.start + round * lap, ..timed.clone() })
        };
        let is_held_into = |timed: &TimedNote| {
            timed.note.key().is_some() && (timed.start + 1..timed.end()).contains(&ticks.start)
        };
        let sounds = |timed: &TimedNote| {
            ticks.contains(&timed.start) || (is_held_into(timed) && !ticks.is_empty())
        };
        laps.flat_map(later).filter(sounds).collect()
    }
}
