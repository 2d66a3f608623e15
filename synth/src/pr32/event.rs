//! What a game asks the engine to play.

use super::{Config, Instrument};
use crate::Scale;

/// An oscillator's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    /// High for the share of a cycle that the duty gives.
    Pulse,
    /// Smooth before 2.x, sixteen steps since.
    Triangle,
    /// A 15-bit shift register, clocked at the event's frequency.
    Noise,
    /// A table of 256 values. The four-channel generation has none.
    Sine,
    /// A rising ramp. The four-channel generation has none.
    Saw,
}

/// How pitch travels between two values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Curve {
    /// Equal steps in hertz.
    #[default]
    Linear,
    /// Equal steps in semitones. Falls back to linear unless both ends are above zero.
    Exponential,
}

/// Up to four `[seconds, value]` points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Breakpoints {
    points: [[f32; 2]; Self::MAX],
    len: u8,
}

impl Breakpoints {
    /// How many points the engine reads.
    pub const MAX: usize = 4;

    /// No points.
    pub const NONE: Self = Self::new(&[]);

    /// The first [`MAX`](Self::MAX) of `points`; the engine ignores any others too.
    pub const fn new(points: &[[f32; 2]]) -> Self {
        let mut kept = Self { points: [[0.0; 2]; Self::MAX], len: 0 };
        while (kept.len as usize) < points.len() && (kept.len as usize) < Self::MAX {
            kept.points[kept.len as usize] = points[kept.len as usize];
            kept.len += 1;
        }
        kept
    }

    /// The points, in the order given.
    pub fn as_slice(&self) -> &[[f32; 2]] {
        &self.points[..usize::from(self.len)]
    }
}

/// One note on one voice: the engine's `AudioEvent`. A generation ignores the fields it lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// The oscillator's shape.
    pub wave: Wave,
    /// Hertz; for noise, the rate at which it changes.
    pub frequency: f32,
    /// Seconds until the release. A duration of zero never ends on 1.5.0, and is silent on the
    /// other generations.
    pub duration: f32,
    /// Nominally 0 to 1. The engine does not clamp it.
    pub volume: f32,
    /// The share of a pulse's cycle that is high, 0 to 1.
    pub duty: f32,
    /// Samples for which noise holds a value. Zero derives it from the frequency.
    pub noise_period: u8,
    /// Envelope and modulation. [`Instrument::DEFAULT`] sounds the same as an event with no preset.
    pub instrument: Instrument,
    /// Where the sweep ends, in hertz. Zero is no sweep.
    pub sweep_end_hz: f32,
    /// Seconds that the sweep takes, cut to the note's length. Zero is no sweep.
    pub sweep_duration: f32,
    /// 2.x: sounds until stopped or stolen, whatever the duration.
    pub looping: bool,
    /// 2.x: the shape of the sweep and of every pitch segment.
    pub sweep_curve: Curve,
    /// 2.x: duties that a pulse jumps to. They replace the instrument's duty sweep.
    pub duty_steps: Breakpoints,
    /// 2.x: pitches to glide through. Two or more replace the frequency and the sweep.
    pub pitch_envelope: Breakpoints,
}

impl Event {
    /// A plain note, with the engine's defaults for everything else.
    pub const fn new(wave: Wave, frequency: f32, duration: f32, volume: f32) -> Self {
        Self {
            wave,
            frequency,
            duration,
            volume,
            duty: 0.5,
            noise_period: 0,
            instrument: Instrument::DEFAULT,
            sweep_end_hz: 0.0,
            sweep_duration: 0.0,
            looping: false,
            sweep_curve: Curve::Linear,
            duty_steps: Breakpoints::NONE,
            pitch_envelope: Breakpoints::NONE,
        }
    }

    /// The event with its volume and every one of its pitches multiplied.
    ///
    /// No pitch is raised past the highest that the sample rate can play.
    pub fn scaled(mut self, scale: Scale, config: &Config) -> Self {
        let highest = if self.wave == Wave::Noise { config.rate() } else { config.rate() * 0.5 };
        let tune = |hz: &mut f32| *hz = (*hz * scale.pitch).min(highest.max(*hz));
        tune(&mut self.frequency);
        tune(&mut self.sweep_end_hz);
        self.pitch_envelope.points.iter_mut().for_each(|point| tune(&mut point[1]));
        if self.noise_period > 0 {
            self.noise_period = ((f32::from(self.noise_period) / scale.pitch + 0.5) as u8).max(1);
        }
        self.volume *= scale.volume;
        self
    }
}

/// An event that is part of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    /// Seconds from the start of the sound.
    pub delay: f32,
    /// The event that plays after the delay.
    pub event: Event,
}
