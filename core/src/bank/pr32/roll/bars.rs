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
    /// A note that crosses the edge of an edit is cut there. The intro keeps its music.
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
        let (mut notes, mut length) = (Vec::new(), 0);
        for stretch in stretches {
            match stretch {
                Stretch::Empty(ticks) => length += ticks,
                Stretch::Old(ticks) => {
                    let moved = |timed: TimedNote| TimedNote {
                        start: timed.start - ticks.start + length,
                        length: timed.length.min(ticks.end - timed.start),
                        ..timed
                    };
                    notes.extend(self.notes_in(track, ticks.clone()).into_iter().map(moved));
                    length += ticks.len() as u32;
                }
            }
        }
        Track { notes: self.queue(track, notes, length), ..*track }
    }

    /// The notes that start in `ticks`, with the repeats of a track that is shorter than the song.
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
        laps.flat_map(later).filter(|timed| ticks.contains(&timed.start)).collect()
    }
}
