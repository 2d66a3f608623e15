//! Chooses the song's tempo, and moves notes to the sequencer's ticks.
//!
//! A song has one tempo. Notes are placed by their time in seconds, so a stretch of the file that
//! has another tempo still plays at its own speed.

use anyhow::{Result, bail};

use super::score::MidiNote;
use super::tempo::TempoMap;
use crate::bank::pr32::params::BPM;

/// What the file's tempo may be multiplied by, the most natural first. With 2 a tick is a
/// thirty-second note, and with 1.5 and 3 triplets fit.
const FINER: [f64; 5] = [1.0, 2.0, 1.5, 3.0, 4.0];

/// These are used only if the file is faster than the engine can go.
const COARSER: [f64; 2] = [0.5, 0.25];

/// A note that moves by less than this many seconds counts as on time. On a fine grid every note
/// is that near to a tick, so it must also move by less than a fifth of a tick.
const TOLERANCE: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Grid<'a> {
    tempo: &'a TempoMap,
    /// What the prevailing tempo is multiplied by.
    pub factor: f64,
    /// How many seconds late the notes usually are, as when they were played by hand.
    lag: f64,
}

impl<'a> Grid<'a> {
    /// The most natural grid that the notes fit about as well as any other.
    pub fn fitting(tempo: &'a TempoMap, starts: &[f64]) -> Result<Self> {
        let ([slowest, fastest], written) =
            (BPM.param.limits.map(f64::from), 60.0 / tempo.prevailing);
        let is_playable = |factor: &f64| (slowest..=fastest).contains(&(written * factor).round());
        let factors = FINER.into_iter().filter(is_playable);
        let coarser = COARSER.into_iter().find(is_playable).filter(|_| written.round() > fastest);
        let grids = factors.chain(coarser).map(|factor| Self::new(tempo, factor, starts));
        let best = grids.map(|grid| (grid, grid.moved(starts))).reduce(|best, finer| {
            let is_much_better = 2 * finer.1 <= best.1 && 20 * (best.1 - finer.1) > starts.len();
            if is_much_better { finer } else { best }
        });
        let Some((grid, _)) = best else {
            bail!(
                "its tempo of {written:.0} BPM is too far from the engine's {slowest} to {fastest}"
            )
        };
        Ok(grid)
    }

    fn new(tempo: &'a TempoMap, factor: f64, starts: &[f64]) -> Self {
        let grid = Self { tempo, factor, lag: 0.0 };
        let mut errors: Vec<_> = starts.iter().map(|&start| grid.error(start)).collect();
        errors.sort_by(f64::total_cmp);
        let lagging = Self { lag: errors.get(errors.len() / 2).copied().unwrap_or(0.0), ..grid };
        if lagging.moved(starts) < grid.moved(starts) { lagging } else { grid }
    }

    pub fn bpm(self) -> f64 {
        60.0 / self.tempo.prevailing * self.factor
    }

    fn tick_seconds(self) -> f64 {
        self.tempo.prevailing / self.factor / 4.0
    }

    /// The time in ticks, not yet rounded.
    pub fn ticks(self, seconds: f64) -> f64 {
        let (section, tick) = (self.tempo.section_at(seconds), self.tick_seconds());
        // Each section moves by less than a tick, so that its first beat is on one.
        let first_beat = section.seconds(section.first_beat.ceil()) / tick;
        ((seconds - self.lag) / tick + first_beat.round() - first_beat).max(0.0)
    }

    /// How many seconds after its nearest tick a time is.
    fn error(self, seconds: f64) -> f64 {
        let ticks = self.ticks(seconds);
        (ticks - ticks.round()) * self.tick_seconds()
    }

    /// How many notes would move by more than the tolerance.
    pub fn moved(self, starts: &[f64]) -> usize {
        let tolerance = TOLERANCE.min(self.tick_seconds() / 5.0);
        starts.iter().filter(|&&start| self.error(start).abs() > tolerance).count()
    }

    /// Gives each note of a line its own tick, as `[start, end]`. If two are nearest to the same
    /// tick, one moves to the tick beside it. If that is taken too, the shorter note is left out.
    pub fn place(self, line: &[MidiNote]) -> Vec<([u32; 2], MidiNote)> {
        let tick = |seconds| self.ticks(seconds).round() as u32;
        let mut placed: Vec<(u32, MidiNote)> = Vec::new();
        for &note in line {
            let (wanted, count) = (tick(note.start), placed.len());
            let Some(&(last, before)) = placed.last().filter(|last| last.0 >= wanted) else {
                placed.push((wanted, note));
                continue;
            };
            let has_room_before = last > 0 && (count < 2 || placed[count - 2].0 + 1 < last);
            let [earlier, later] = [
                self.ticks(before.start) - f64::from(last) + 1.0,
                f64::from(last) + 1.0 - self.ticks(note.start),
            ];
            if has_room_before && earlier <= later {
                placed[count - 1].0 -= 1;
                placed.push((last, note));
            } else if later < 1.5 {
                placed.push((last + 1, note));
            } else if note.end - note.start > before.end - before.start {
                placed[count - 1].1 = note;
            }
        }
        placed
            .into_iter()
            .map(|(start, note)| ([start, tick(note.end).max(start.saturating_add(1))], note))
            .collect()
    }
}
