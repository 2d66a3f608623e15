//! Clicks on each beat of a song. They are added after the engine, so they take no voice, and a
//! board doesn't play them.

use std::f32::consts::TAU;
use std::ops::Range;

use super::roll::{BAR, BEAT, Roll};

const CLICK_SECONDS: f32 = 0.025;
const CLICK_PEAK: f32 = 9_000.0;
/// The first beat of a bar, and the others.
const CLICK_HERTZ: [f32; 2] = [1_760.0, 1_320.0];

#[derive(Clone, Debug, PartialEq)]
pub struct Metronome {
    sample_rate: f32,
    beat_samples: u64,
    /// The samples that the song repeats, or plays once.
    lap: Range<u64>,
    loops: bool,
}

impl Metronome {
    pub fn new(roll: Roll, lap: Range<u64>) -> Self {
        let beat_samples = (lap.end * u64::from(BEAT) / u64::from(roll.length().max(1))).max(1);
        Self {
            sample_rate: roll.bank.target.sample_rate as f32,
            beat_samples,
            lap,
            loops: roll.song.loops(),
        }
    }

    /// `out` starts `position` samples after the song did.
    pub fn add_to(&self, out: &mut [i16], position: u64) {
        let Range { start, end } = self.lap;
        for (sample, now) in out.iter_mut().zip(position..) {
            let now = match now.checked_sub(end) {
                None => now,
                Some(later) if self.loops && start < end => start + later % (end - start),
                Some(_) => return,
            };
            let seconds = (now % self.beat_samples) as f32 / self.sample_rate;
            if seconds < CLICK_SECONDS {
                let is_offbeat = !(now / self.beat_samples).is_multiple_of((BAR / BEAT).into());
                let wave = (TAU * CLICK_HERTZ[usize::from(is_offbeat)] * seconds).sin();
                *sample = sample
                    .saturating_add((wave * CLICK_PEAK * (1.0 - seconds / CLICK_SECONDS)) as i16);
            }
        }
    }
}
