//! The layers that one oscillator can play, because they sound alike and don't overlap.

use std::f32::consts::TAU;

use synth::picotron::{Knob, measured};

use super::curve::Curve;
use crate::bank::picotron::{params, words};
use crate::bank::portable::{Lfo, PortableLayer, PortableSound};
use crate::bank::waveform::Waveform;

/// The volume knob that is as loud as a portable layer's full volume, a third of full scale.
const FULL_VOLUME: f32 = 64.0 * 0.34 / measured::OUTPUT_LEVEL;

/// Portable noise jumps between its two peaks. Picotron's moves in straight lines between random
/// values, so it must be louder and faster to have about the same spectrum.
const NOISE_GAIN: f32 = 2.05;
const NOISE_SPEED: f32 = 1.4;

/// The noise values that are read in one cycle of a note.
const NOISE_VALUES: f32 = 1024.0;

/// Two layers count as one after the other if they overlap by less than this many seconds.
const OVERLAP: f32 = 0.005;

/// The highest note that is written in a row, C9.
const HIGHEST_NOTE: f32 = 108.0;

pub struct Part {
    pub wave: Waveform,
    pub vibrato: Option<Lfo>,
    /// For each tick, in the units of the volume, tune and wave knobs.
    pub levels: Vec<f32>,
    pitches: Vec<f32>,
    waves: Vec<f32>,
}

impl Part {
    /// The loudest first. Silent parts are left out.
    pub fn all_of(sound: &PortableSound, ticks: usize) -> Vec<Self> {
        let mut layers: Vec<_> = sound.iter().collect();
        layers.sort_by(|a, b| a.delay.total_cmp(&b.delay));
        let mut groups: Vec<Vec<&PortableLayer>> = Vec::new();
        for layer in layers {
            let follows = |last: &&PortableLayer| {
                (last.wave, vibrato(last)) == (layer.wave, vibrato(layer))
                    && last.delay + last.duration < layer.delay + OVERLAP
            };
            match groups.iter_mut().find(|group| group.last().is_some_and(follows)) {
                Some(group) => group.push(layer),
                None => groups.push(vec![layer]),
            }
        }
        let mut parts: Vec<_> = groups.iter().map(|layers| Self::of(layers, ticks)).collect();
        parts.retain(|part| part.peak() > 0.0);
        parts.sort_by(|a, b| b.energy().total_cmp(&a.energy()));
        parts
    }

    fn of(layers: &[&PortableLayer], ticks: usize) -> Self {
        let vibrato = vibrato(layers[0]);
        let (levels, pitches, waves) = Default::default();
        let mut part = Self { wave: layers[0].wave, vibrato, levels, pitches, waves };
        for tick in 0..ticks {
            let [start, middle] =
                [0.0, 0.5].map(|share| (tick as f32 + share) * params::seconds(1));
            let layer = layers.iter().rfind(|layer| layer.delay <= middle).unwrap_or(&layers[0]);
            let seconds = (middle - layer.delay).clamp(0.0, layer.duration);
            part.levels.push(layers.iter().map(|it| tick_level(it, start)).fold(0.0, f32::max));
            part.pitches.push(pitch(layer, seconds));
            part.waves.push(wave(layer, seconds));
        }
        part
    }

    pub fn peak(&self) -> f32 {
        self.levels.iter().copied().fold(0.0, f32::max)
    }

    pub fn energy(&self) -> f32 {
        self.levels.iter().map(|level| level * level).sum()
    }

    /// How far the first pitch is from a whole note, in semitones. The bend knob makes up for it.
    pub fn detune(&self) -> f32 {
        let detune = (self.pitches[0] - self.pitches[0].round()).min(0.49);
        if self.wave == Waveform::Noise { 0.0 } else { detune }
    }

    /// The note to write for a tick. Noise has pitches far below any note, so it starts on middle C.
    pub fn row_pitch(&self, tick: usize) -> u8 {
        let shift = match self.wave {
            Waveform::Noise => f32::from(words::MIDDLE_C) - self.pitches[0].round(),
            _ => -self.detune(),
        };
        params::byte((self.pitches[tick] + shift).clamp(0.0, HIGHEST_NOTE))
    }

    /// The energy that would be wrong, if envelopes alone gave the volume and the pitch.
    pub fn error_without_rows(&self) -> f32 {
        self.volume_curve().fit().error + self.pitch_curve().fit().error
    }

    pub fn volume_curve(&self) -> Curve {
        Curve {
            knob: Knob::Volume,
            values: self.levels.clone(),
            weights: vec![1.0; self.levels.len()],
        }
    }

    /// A tone that is one semitone off counts as all wrong, and so does noise that is eight off.
    pub fn pitch_curve(&self) -> Curve {
        let values = self.pitches.iter().map(|pitch| pitch - self.detune()).collect();
        self.curve(Knob::Tune, values, if self.wave == Waveform::Noise { 8.0 } else { 1.0 })
    }

    pub fn wave_curve(&self) -> Curve {
        self.curve(Knob::Wave, self.waves.clone(), 64.0)
    }

    fn curve(&self, knob: Knob, values: Vec<f32>, all_wrong: f32) -> Curve {
        let weights = self.levels.iter().map(|level| (level / all_wrong).powi(2)).collect();
        Curve { knob, values, weights }
    }
}

fn vibrato(layer: &PortableLayer) -> Option<Lfo> {
    layer.lfo.filter(|lfo| lfo.is_vibrato)
}

/// The RMS level of the tick at `start`, so that a click between two ticks is not lost.
fn tick_level(layer: &PortableLayer, start: f32) -> f32 {
    const POINTS: usize = 4;
    let (start, step) = (start - layer.delay, params::seconds(1) / POINTS as f32);
    let squares =
        (0..POINTS).map(|point| level(layer, start + (point as f32 + 0.5) * step).powi(2));
    let gain = if layer.wave == Waveform::Noise { NOISE_GAIN } else { 1.0 };
    (squares.sum::<f32>() / POINTS as f32).sqrt() * layer.volume * FULL_VOLUME * gain
}

fn level(layer: &PortableLayer, seconds: f32) -> f32 {
    let released = (seconds - layer.duration).max(0.0);
    if seconds < 0.0 || released > layer.envelope.release {
        return 0.0;
    }
    let fade = if released > 0.0 { 1.0 - released / layer.envelope.release } else { 1.0 };
    let tremolo = layer.lfo.filter(|lfo| !lfo.is_vibrato);
    let dip = tremolo.map_or(0.0, |lfo| lfo.depth * (0.5 - 0.5 * (TAU * lfo.hz * seconds).cos()));
    layer.level_at(seconds.min(layer.duration)) * fade * (1.0 - dip).max(0.0)
}

fn pitch(layer: &PortableLayer, seconds: f32) -> f32 {
    let factor = if layer.wave == Waveform::Noise { NOISE_SPEED / NOISE_VALUES } else { 1.0 };
    57.0 + 12.0 * (layer.hz_at(seconds).max(1.0) * factor / 440.0).log2()
}

fn wave(layer: &PortableLayer, seconds: f32) -> f32 {
    match layer.wave {
        Waveform::Sine | Waveform::Noise => 0.0,
        Waveform::Triangle => 64.0,
        Waveform::Saw => 128.0,
        Waveform::Pulse => {
            // A pulse that is wider than a square sounds like one that is as much narrower.
            let duty = (layer.duty + layer.duty_sweep * seconds).rem_euclid(1.0);
            (192.0 + 64.0 * (duty - 0.5).abs() / (0.5 - 1.0 / 32.0)).min(255.0)
        }
    }
}
