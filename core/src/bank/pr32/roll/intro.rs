//! Where each track goes back to in a song that has an intro.
//!
//! The engine can only loop a whole track. So Blipsmith's players watch the sequencer, and give it
//! the loop's notes when the intro is over.

use super::{BAR, Roll};
use crate::bank::pr32::{Note, Track};

/// How a track repeats after the song's first pass.
#[derive(Clone, Debug, PartialEq)]
pub enum Repeat {
    /// It does what its own loop setting says. A track that is shorter than the song goes round by
    /// itself, through the intro too.
    AsWritten,
    /// No note starts after the intro.
    Never,
    /// It plays `rests`, and then goes back to the note at index `first`. The rests stand for the
    /// end of a note that starts in the intro.
    From { first: usize, rests: Vec<Note> },
}

impl Roll<'_> {
    /// The tick that the song goes back to. It is zero if the intro can't be played as one.
    pub fn loop_start(self) -> u32 {
        let (intro, can) =
            (self.song.intro_bars.saturating_mul(BAR), self.bank.target.has_exact_player());
        if intro > 0 && can && self.song.loops() && intro < self.length() { intro } else { 0 }
    }

    /// [`Self::loop_start`] in samples.
    pub fn loop_start_samples(self) -> u64 {
        let samples = |notes: &[Note]| {
            notes.iter().map(|note| self.song.spacing(note, &self.bank.target)).sum::<u64>()
        };
        let of_track = |track: &Track| match self.repeat(track) {
            Repeat::From { first, rests } => {
                Some(samples(&track.notes[..first]).saturating_sub(samples(&rests)))
            }
            _ => None,
        };
        self.song.tracks.iter().find_map(of_track).unwrap_or(0)
    }

    pub fn repeat(self, track: &Track) -> Repeat {
        let intro = self.loop_start();
        if intro == 0 || !track.looping || self.track_length(track) < self.length() {
            return Repeat::AsWritten;
        }
        let mut start = 0;
        for (first, note) in track.notes.iter().enumerate() {
            if start >= intro {
                return Repeat::From { first, rests: self.rests(start - intro) };
            }
            start += self.ticks(note);
        }
        Repeat::Never
    }
}

impl Repeat {
    pub fn rests(&self) -> &[Note] {
        if let Self::From { rests, .. } = self { rests } else { &[] }
    }
}
