//! Glides and vibrato on the integer route.

use super::line::Line;
use super::{ONE, lfo_values, scale};
use crate::pr32::voice::{Onset, Run, Segment};
use crate::pr32::{Config, Curve, LfoTarget, Wave, noise};
use crate::tables::OCTAVE;

const CYCLE: f64 = 4_294_967_296.0;

/// Added to a Q16 logarithm so that a [`Line`] can carry it unsigned.
const LOG_BIAS: i32 = 1 << 30;

/// A "step" is a tone's phase increment, or the period of noise.
#[derive(Clone, Copy, Default)]
pub(super) struct Pitch {
    /// The step before vibrato.
    base: u32,
    /// The start and end of the current segment: steps if it is linear, biased logarithms if not.
    from: u32,
    to: u32,
}

impl Pitch {
    pub fn new(note: &Onset) -> Self {
        let base = match note.event.wave {
            Wave::Noise => note.noise_period,
            wave => step_for(note.frequency, wave, note.config),
        };
        Self { base, from: base, to: base }
    }

    pub fn begin_segment(&mut self, segment: &Segment, wave: Wave, config: &Config) {
        let step = |hz| step_for(hz, wave, config);
        (self.from, self.to) = match (segment.curve, wave) {
            (Curve::Linear, _) if segment.is_envelope => (step(segment.from), step(segment.to)),
            // A noise sweep starts from the period as given, not from a period computed from its
            // frequency.
            (Curve::Linear, _) => (self.base, step(segment.to)),
            (Curve::Exponential, Wave::Noise) => (log2(segment.from), log2(segment.to)),
            (Curve::Exponential, _) => {
                (log2(step(segment.from) as f32), log2(step(segment.to) as f32))
            }
        };
    }

    /// Returns the step if it is the same all through the run; if not, writes each to `buffer`.
    pub fn steps(&mut self, run: &Run, lfo_depth: i32, buffer: &mut [i32]) -> Option<u32> {
        // A pitch envelope takes effect on the same sample, except for a triangle or noise. Every
        // other pitch change is heard one sample later, with the vibrato added.
        let immediate = run.segment.is_some_and(|segment| segment.is_envelope)
            && !matches!(run.wave, Wave::Triangle | Wave::Noise);
        let vibrato = run.lfo.target == LfoTarget::Pitch && run.wave != Wave::Noise && !immediate;
        if let Some(segment) = run.segment {
            self.glide(segment, run, immediate, buffer);
            if vibrato {
                add_vibrato(run, lfo_depth, buffer, |base| base as u32);
            }
        } else if vibrato {
            add_vibrato(run, lfo_depth, buffer, |_| self.base);
        } else {
            return Some(self.base);
        }
        None
    }

    fn glide(&mut self, segment: &Segment, run: &Run, immediate: bool, buffer: &mut [i32]) {
        let mut line = Line::new(self.from, self.to, segment.position, segment.length);
        let rate = run.config.sample_rate;
        match (segment.curve, run.wave) {
            _ if segment.position == segment.length => buffer.fill(self.to as i32),
            (Curve::Linear, _) => buffer.fill_with(|| line.next() as i32),
            (Curve::Exponential, Wave::Noise) => {
                buffer.fill_with(|| (rate / exp2(line.next()).max(1)).max(1) as i32);
            }
            (Curve::Exponential, _) => buffer.fill_with(|| exp2(line.next()) as i32),
        }
        let last = buffer.len() - 1;
        let previous = core::mem::replace(&mut self.base, buffer[last] as u32);
        if !immediate {
            buffer.copy_within(..last, 1);
            buffer[0] = previous as i32;
        }
    }

    pub fn hz(&self, wave: Wave, config: &Config) -> f32 {
        match wave {
            Wave::Noise => config.rate() / self.base as f32,
            _ => self.base as f32 / CYCLE as f32 * config.rate(),
        }
    }
}

/// Replaces each value with its step after vibrato. `base` converts a value to its step before
/// vibrato.
fn add_vibrato(run: &Run, depth: i32, buffer: &mut [i32], base: impl Fn(i32) -> u32) {
    let mut lfo = lfo_values(run.lfo);
    if (0..ONE / 2).contains(&depth) {
        // The same result, with fewer 64-bit steps. A bend of less than a half fits in 32 bits as a
        // fraction of 2³², and can't make a step negative.
        for x in buffer {
            let (base, bend) = (base(*x), scale(lfo(), depth) << 17);
            *x = base.wrapping_add(((i64::from(base) * i64::from(bend)) >> 32) as u32) as i32;
        }
        return;
    }
    for x in buffer {
        let base = i64::from(base(*x));
        let bend = ((i64::from(lfo()) * i64::from(depth)) >> 15) as i32;
        *x = (base + ((base * i64::from(bend)) >> 15)).max(0) as i32;
    }
}

fn step_for(hz: f32, wave: Wave, config: &Config) -> u32 {
    match wave {
        Wave::Noise => noise::period(hz, config.rate()),
        _ => per_sample_q32(hz, config) as u32,
    }
}

/// A rate per second, as 2³² parts of a cycle per sample.
pub(super) fn per_sample_q32(per_second: f32, config: &Config) -> f64 {
    f64::from(per_second) * CYCLE / f64::from(config.sample_rate)
}

fn log2(x: f32) -> u32 {
    let log = if x > 0.0 { libm::log2f(x).min(1024.0) } else { -32.0 };
    ((log * 65_536.0) as i32 + LOG_BIAS) as u32
}

/// The table is not interpolated, so a glide moves in steps of 4.7 cents.
fn exp2(biased_log: u32) -> u32 {
    let log = biased_log as i32 - LOG_BIAS;
    let mantissa = u64::from(OCTAVE[usize::from((log >> 8) as u8)]);
    match log >> 16 {
        ..0 => 0,
        octave @ 0..32 => ((mantissa << octave) >> 15) as u32,
        _ => u32::MAX,
    }
}
