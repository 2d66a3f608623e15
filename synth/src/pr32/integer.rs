//! The integer route, for chips without an FPU. It uses floats only at the start of a note or of a
//! glide segment.
//!
//! Levels are Q15 and phases Q32. Products wrap where the engine's 32-bit ones do.

mod line;
mod oscillator;
mod output;
mod pitch;

use line::Line;
use oscillator::Oscillator;
pub(super) use output::IntegerOutput;
use pitch::Pitch;

use super::voice::{Lfo, Onset, Reading, Run, Segment, Signal, Stage, StageEnd};
use super::{Config, LfoTarget, Wave};

const ONE: i32 = 1 << 15;

/// 0.4, which 1.5.0 applies to each voice although its mixer table does so too.
const EXTRA_VOICE_GAIN: i32 = 13_107;

#[derive(Clone, Copy, Default)]
pub(super) struct IntegerSignal {
    oscillator: Oscillator,
    pitch: Pitch,
    volume: i32,
    lfo_depth: i32,
    level: i32,
    sustain: i32,
    attack_step: i32,
    decay_step: i32,
    release_step: i32,
}

impl Signal for IntegerSignal {
    type Sample = i32;

    const UPDATES_LATE: bool = true;

    fn start(&mut self, note: &Onset) {
        let sustain = q15(note.event.instrument.sustain);
        let per_sample = |span: i32, samples: u32| match i32::try_from(samples) {
            Ok(samples @ 1..) => span / samples,
            _ => 0,
        };
        *self = Self {
            oscillator: Oscillator::new(note),
            pitch: Pitch::new(note),
            volume: q15(note.event.volume),
            lfo_depth: q15(note.event.instrument.lfo_depth),
            level: 0,
            sustain,
            attack_step: per_sample(ONE, note.envelope.attack),
            decay_step: per_sample(ONE.wrapping_sub(sustain), note.envelope.decay),
            release_step: per_sample(sustain, note.envelope.release),
        };
    }

    fn begin_segment(&mut self, segment: &Segment, wave: Wave, config: &Config) {
        self.pitch.begin_segment(segment, wave, config);
    }

    fn set_volume(&mut self, volume: f32) {
        self.volume = q15(volume);
    }

    fn set_duty(&mut self, duty: f32) {
        self.oscillator.set_duty(duty);
    }

    fn render(&mut self, run: &Run, bus: &mut [i32], buffer: &mut [i32]) -> Option<usize> {
        let faded = self.samples_to_silence(run).filter(|&samples| samples <= bus.len());
        let samples = faded.unwrap_or(bus.len());
        let (bus, buffer) = (&mut bus[..samples], &mut buffer[..samples]);

        let steady_step = self.pitch.steps(run, self.lfo_depth, buffer);
        if run.stage == Stage::Sustain && run.lfo.target != LfoTarget::Volume {
            let Self { volume, level, .. } = *self;
            let extra = extra_gain(run.config);
            let gain = |x| scale(scale(scale(x, volume), level), extra);
            self.oscillator.add(run, steady_step, buffer, bus, gain);
        } else {
            self.oscillator.fill(run, steady_step, buffer, self.volume);
            self.mix(run, bus, buffer);
        }
        match run.stage_end {
            Some(StageEnd::Full) => self.level = ONE,
            Some(StageEnd::Sustain) => self.level = self.sustain,
            Some(StageEnd::Silence) => self.level = 0,
            None => {}
        }
        faded
    }

    fn reading(&self, wave: Wave, lfo: &Lfo, config: &Config) -> Reading {
        let float = |q15: i32| q15 as f32 / ONE as f32;
        Reading {
            level: float(self.level),
            volume: float(self.volume),
            frequency: self.pitch.hz(wave, config),
            duty: self.oscillator.duty(),
            lfo: float(lfo_values(lfo)()) * float(self.lfo_depth),
        }
    }
}

impl IntegerSignal {
    /// How many more samples sound before a release's level reaches zero, if it ever does.
    fn samples_to_silence(&self, run: &Run) -> Option<usize> {
        match run.stage {
            Stage::Release if self.level <= self.release_step => Some(1),
            Stage::Release if self.release_step > 0 => {
                Some(((self.level - 1) / self.release_step) as usize + 1)
            }
            _ => None,
        }
    }

    /// Adds `buffer` to `bus`. Each sample uses the envelope level from before that sample's
    /// envelope step.
    fn mix(&mut self, run: &Run, bus: &mut [i32], buffer: &[i32]) {
        let step = match run.stage {
            Stage::Attack => self.attack_step,
            Stage::Decay => self.decay_step.wrapping_neg(),
            Stage::Sustain => 0,
            Stage::Release => self.release_step.wrapping_neg(),
        };
        let extra = extra_gain(run.config);
        self.level = if run.lfo.target == LfoTarget::Volume {
            let (depth, mut lfo) = (i64::from(self.lfo_depth), lfo_values(run.lfo));
            accumulate(bus, buffer, self.level, step, |y| {
                let dip = ((depth * i64::from(ONE - lfo())) >> 16) as i32;
                scale(scale(y, ONE.wrapping_sub(dip)), extra)
            })
        } else if extra == ONE {
            accumulate(bus, buffer, self.level, step, |y| y)
        } else {
            accumulate(bus, buffer, self.level, step, |y| scale(y, extra))
        };
    }
}

fn extra_gain(config: &Config) -> i32 {
    if config.rules().quiet_integer_mixer { EXTRA_VOICE_GAIN } else { ONE }
}

/// Returns the level after the last step.
fn accumulate(
    bus: &mut [i32],
    buffer: &[i32],
    mut level: i32,
    step: i32,
    mut finish: impl FnMut(i32) -> i32,
) -> i32 {
    for (sum, &x) in bus.iter_mut().zip(buffer) {
        // Eight values of 17 bits cannot overflow.
        *sum += finish(scale(x, level));
        level = level.wrapping_add(step);
    }
    level
}

/// The LFO's value for each sample of a run in turn, from −1 to 1.
fn lfo_values(lfo: &Lfo) -> impl FnMut() -> i32 {
    let (factor, offset) = if lfo.is_rising() { (4, -ONE) } else { (-4, 3 * ONE) };
    let mut slope = match lfo.position() {
        Some(position) => Line::new(0, ONE as u32, position, lfo.period).scaled(factor, offset),
        None => Line::level(0),
    };
    move || slope.next().cast_signed()
}

fn q15(x: f32) -> i32 {
    (x * ONE as f32) as i32
}

#[inline]
fn scale(x: i32, gain: i32) -> i32 {
    x.wrapping_mul(gain) >> 15
}
