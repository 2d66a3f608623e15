//! A channel's position in a track, and how it advances.

use crate::picotron::Track;

/// Where a channel is in a track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The track's number.
    pub track: usize,
    /// The row that is playing.
    pub row: usize,
}

#[derive(Clone, Copy)]
pub struct Cursor {
    pub track: usize,
    /// Counted without the track's delay, which can be edited while it plays.
    row: isize,
    /// How many ticks of this row have been played.
    played: u32,
}

pub enum Step {
    Waiting,
    Playing { row: usize, tick: u32 },
    Ended,
}

impl Cursor {
    pub fn new(track: usize, row: usize) -> Self {
        Self { track, row: row.min(Track::ROWS) as isize, played: 0 }
    }

    /// Moves on by a tick.
    pub fn step(&mut self, track: &Track) -> Step {
        if self.played >= track.row_ticks() {
            (self.row, self.played) = (self.row + 1, 0);
        }
        self.played += 1;
        let Ok(mut row) = usize::try_from(self.row - isize::from(track.delay)) else {
            return Step::Waiting;
        };
        if row >= track.length() {
            let Some(rows) = track.looped() else { return Step::Ended };
            row = rows.start + (row - rows.start) % rows.len();
            self.row = row as isize + isize::from(track.delay);
        }
        Step::Playing { row, tick: self.played - 1 }
    }
}
