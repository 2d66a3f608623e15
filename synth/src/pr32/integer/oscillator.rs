//! Phase and waveform on the integer route.

use super::pitch::per_sample_q32;
use super::{ONE, scale};
use crate::pr32::Wave;
use crate::pr32::noise::Noise;
use crate::pr32::voice::{Onset, Run};
use crate::tables::SINE;

const PEAK: i32 = 32_767;
const CYCLE: f32 = 4_294_967_296.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Oscillator {
    phase: u32,
    duty: u32,
    duty_step: i32,
    noise: Noise,
}

impl Oscillator {
    pub fn new(note: &Onset) -> Self {
        let mut oscillator = Self {
            duty_step: per_sample_q32(note.duty_sweep, note.config) as i32,
            noise: Noise::new(note.event, note.config),
            ..Self::default()
        };
        oscillator.set_duty(note.duty);
        oscillator
    }

    pub fn set_duty(&mut self, duty: f32) {
        self.duty = (duty * CYCLE) as u32;
    }

    pub fn duty(&self) -> f32 {
        self.duty as f32 / CYCLE
    }

    /// Fills `buffer` with the waveform at `volume`. If there is no steady step, `buffer` must hold
    /// the step of each sample on entry.
    pub fn fill(&mut self, run: &Run, steady_step: Option<u32>, buffer: &mut [i32], volume: i32) {
        let samples = buffer.iter_mut().map(|x| (*x as u32, |value| *x = value));
        self.with_steps(run, steady_step, samples, |x| scale(x, volume));
    }

    /// Adds the waveform to `bus` in one pass. `gain` must be the same function for every sample.
    pub fn add(
        &mut self,
        run: &Run,
        steady_step: Option<u32>,
        steps: &[i32],
        bus: &mut [i32],
        gain: impl Fn(i32) -> i32,
    ) {
        let samples =
            steps.iter().zip(bus).map(|(&step, sum)| (step as u32, |value| *sum += value));
        self.with_steps(run, steady_step, samples, gain);
    }

    fn with_steps(
        &mut self,
        run: &Run,
        steady_step: Option<u32>,
        samples: impl Samples,
        gain: impl Fn(i32) -> i32,
    ) {
        match steady_step {
            Some(step) => self.shape(run, samples.map(|(_, put)| (step, put)), gain),
            None => self.shape(run, samples, gain),
        }
    }

    fn shape(&mut self, run: &Run, samples: impl Samples, gain: impl Fn(i32) -> i32) {
        let (high, low) = (gain(PEAK), gain(-PEAK));
        let Self { phase, mut duty, duty_step, mut noise } = *self;
        let phase = match run.wave {
            Wave::Pulse => tone(samples, phase, |phase| {
                let x = if phase < duty { high } else { low };
                duty = duty.wrapping_add_signed(duty_step);
                x
            }),
            Wave::Triangle if run.config.rules().stepped_triangle => {
                tone(samples, phase, |phase| gain(sixteen_levels(triangle(phase))))
            }
            Wave::Triangle => tone(samples, phase, |phase| gain(triangle(phase))),
            Wave::Sine => tone(samples, phase, |phase| gain(SINE[phase as usize >> 24].into())),
            Wave::Saw => tone(samples, phase, |phase| gain(saw(phase))),
            Wave::Noise => {
                for (period, put) in samples {
                    put(if noise.next(|| period) { high } else { low });
                }
                phase
            }
        };
        *self = Self { phase, duty, duty_step, noise };
    }
}

/// Each sample's step, and a function that stores its value.
trait Samples: Iterator<Item = (u32, Self::Put)> {
    type Put: FnOnce(i32);
}

impl<I: Iterator<Item = (u32, Put)>, Put: FnOnce(i32)> Samples for I {
    type Put = Put;
}

/// Returns the phase after the last sample.
fn tone(samples: impl Samples, mut phase: u32, mut value_at: impl FnMut(u32) -> i32) -> u32 {
    for (step, put) in samples {
        put(value_at(phase));
        phase = phase.wrapping_add(step);
    }
    phase
}

/// From −1 up to 1. Flipping the top bit subtracts half the range. For Xtensa, LLVM 22 crashes on
/// a plain `x - 32_768` if `x` has just been doubled.
fn saw(phase: u32) -> i32 {
    (phase ^ 1 << 31).cast_signed() >> 16
}

fn triangle(phase: u32) -> i32 {
    ONE - 2 * saw(phase).abs()
}

fn sixteen_levels(x: i32) -> i32 {
    const STEP: u32 = 4_369;
    // The triangle's peak of 32 768 gives level 15, so the engine's clamp has nothing to do.
    saw(((x + 34_952) as u32 / STEP * STEP) << 16)
}
