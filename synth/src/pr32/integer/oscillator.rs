//! Phase and waveform on the integer route.

use super::pitch::per_sample_q32;
use super::scale;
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
    pub fn waveform(
        &mut self,
        run: &Run,
        steady_step: Option<u32>,
        buffer: &mut [i32],
        volume: i32,
    ) {
        match steady_step {
            Some(step) => self.shape(run, buffer, volume, |_| step),
            None => self.shape(run, buffer, volume, |step| step as u32),
        }
    }

    fn shape(&mut self, run: &Run, buffer: &mut [i32], volume: i32, step: impl Fn(i32) -> u32) {
        let (high, low) = (scale(PEAK, volume), scale(-PEAK, volume));
        let Self { phase, mut duty, duty_step, mut noise } = *self;
        let phase = match run.wave {
            Wave::Pulse => tone(buffer, phase, step, |phase| {
                let x = if phase < duty { high } else { low };
                duty = duty.wrapping_add_signed(duty_step);
                x
            }),
            Wave::Triangle if run.config.rules().stepped_triangle => {
                tone(buffer, phase, step, |phase| scale(sixteen_levels(triangle(phase)), volume))
            }
            Wave::Triangle => tone(buffer, phase, step, |phase| scale(triangle(phase), volume)),
            Wave::Sine => {
                tone(buffer, phase, step, |phase| scale(SINE[phase as usize >> 24].into(), volume))
            }
            Wave::Saw => {
                tone(buffer, phase, step, |phase| scale((phase >> 16) as i32 - 32_768, volume))
            }
            Wave::Noise => {
                for x in buffer {
                    *x = if noise.next(|| step(*x)) { high } else { low };
                }
                phase
            }
        };
        *self = Self { phase, duty, duty_step, noise };
    }
}

/// Returns the phase after the last sample.
fn tone(
    buffer: &mut [i32],
    mut phase: u32,
    step: impl Fn(i32) -> u32,
    mut value_at: impl FnMut(u32) -> i32,
) -> u32 {
    for x in buffer {
        let next = phase.wrapping_add(step(*x));
        *x = value_at(phase);
        phase = next;
    }
    phase
}

fn triangle(phase: u32) -> i32 {
    let double = (phase >> 16) as i32 * 2;
    if double < 65_536 { double - 32_768 } else { 98_304 - double }
}

fn sixteen_levels(x: i32) -> i32 {
    const STEP: u32 = 4_369;
    // The triangle's peak of 32 768 gives level 15, so the engine's clamp has nothing to do.
    ((x + 34_952) as u32 / STEP * STEP) as i32 - 32_768
}
