//! The early engine's signal path: no envelope, no filter, and hard clipping.
//!
//! It follows that engine's document and is not checked against an engine.

use super::float::{advance, triangle};
use super::mixer::Output;
use super::voice::{Lfo, Onset, Reading, Run, Segment, Signal};
use super::{Config, Wave};

/// A channel's peak at full volume.
const CHANNEL_PEAK: f32 = 12_000.0;

/// The real engine takes its noise from `rand()`. Here every note uses the same series, so that a
/// sound renders the same every time.
const NOISE_SEED: u32 = 0x9E37_79B9;

#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    phase: f32,
    frequency: f32,
    volume: f32,
    duty: f32,
    noise: u32,
}

impl Signal for Channel {
    type Sample = i32;

    const UPDATES_LATE: bool = false;

    fn start(&mut self, note: &Onset) {
        let (frequency, volume) = (note.event.frequency, note.event.volume);
        *self = Self { phase: 0.0, frequency, volume, duty: note.duty, noise: NOISE_SEED };
    }

    fn begin_segment(&mut self, _: &Segment, _: Wave, _: &Config) {}

    fn set_volume(&mut self, volume: f32) {
        self.volume = volume;
    }

    fn set_duty(&mut self, duty: f32) {
        self.duty = duty;
    }

    fn render(&mut self, run: &Run, bus: &mut [i32], _: &mut [i32]) -> Option<usize> {
        let step = self.frequency / run.config.rate();
        for sum in bus {
            // A choice between the constants 1 and -1 would crash LLVM when it compiles for Xtensa.
            let square = |is_high| if is_high { self.volume } else { -self.volume };
            let x = match run.wave {
                Wave::Triangle => triangle(self.phase) * self.volume,
                Wave::Noise => square(self.noise & 1 == 1),
                _ => square(self.phase < self.duty),
            };
            *sum += i32::from((x * run.master_volume * CHANNEL_PEAK) as i16);
            if self.phase + step >= 1.0 {
                self.noise = xorshift(self.noise);
            }
            self.phase = advance(self.phase, step);
        }
        None
    }

    fn reading(&self, _: Wave, _: &Lfo, _: &Config) -> Reading {
        let Self { volume, frequency, duty, .. } = *self;
        Reading { level: 1.0, volume, frequency, duty, lfo: 0.0 }
    }
}

fn xorshift(mut x: u32) -> u32 {
    x ^= x << 13;
    x ^= x >> 17;
    x ^ (x << 5)
}

#[derive(Default)]
pub(super) struct HardClip;

impl Output for HardClip {
    type Signal = Channel;

    fn finish(&mut self, bus: &mut [i32], out: &mut [i16], _: f32, _: &Config) {
        for (sample, &sum) in out.iter_mut().zip(&*bus) {
            *sample = sum.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        }
    }

    fn is_settled(&self, _: &Config) -> bool {
        true
    }
}
