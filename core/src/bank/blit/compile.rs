//! The one place where a 32blit sound is rounded to the SDK's whole numbers.

use std::ops::Range;

use synth::Scale;
use synth::blit::{self, PitchCurve, Settings, TICKS_A_SECOND};

use super::{Bank, Layer, Sound};
use crate::bank::program::{self, Length};
use crate::bank::waveform::SweepCurve;
use crate::bank::{EngineBank, Program};

/// 32blit's part of a [`Program`].
#[derive(Clone, Debug, PartialEq)]
pub struct SoundData {
    pub master_volume: u16,
    pub channels: Range<usize>,
    pub layers: Vec<blit::Layer>,
}

impl SoundData {
    /// The sound at another pitch and volume.
    pub fn scaled(&self, scale: Scale) -> Self {
        Self {
            layers: self.layers.iter().map(|layer| layer.scaled(scale)).collect(),
            ..self.clone()
        }
    }

    /// Whether `other` uses the same mixer settings.
    pub fn has_settings_of(&self, other: &Self) -> bool {
        self.master_volume == other.master_volume && self.channels == other.channels
    }
}

impl Bank {
    pub fn master_gain(&self) -> u16 {
        gain(self.master_volume)
    }

    pub fn sound_data(&self, sound: &Sound) -> SoundData {
        SoundData {
            master_volume: self.master_gain(),
            channels: self.channel_range(),
            layers: sound.layers.iter().map(Layer::compiled).collect(),
        }
    }

    pub(super) fn sound_program(&self, sound: &Sound) -> Program {
        let at_most = self.format().frames(sound.length() + 0.1);
        let length = Length::UntilSettled { at_most, loops_after: None };
        let data = program::SoundData::Blit(self.sound_data(sound).into());
        Program { random_range: sound.random_range(), ..Program::new(self.format(), length, data) }
    }
}

impl Layer {
    pub fn compiled(&self) -> blit::Layer {
        let milliseconds = |seconds: f32| ((seconds * 1000.0).round() as u16).max(1);
        let points: Vec<_> = self
            .linear_pitch_points()
            .iter()
            .map(|&[time, hz]| [ticks(time), hz.round() as u16])
            .collect();
        let settings = Settings {
            waveforms: self.waveforms,
            frequency: points[0][1],
            volume: gain(self.volume),
            pulse_width: gain(self.duty),
            attack_ms: milliseconds(self.attack),
            decay_ms: milliseconds(self.decay),
            sustain: gain(self.sustain),
            release_ms: milliseconds(self.release),
            filter_enable: self.filter_hz >= 0.5,
            filter_cutoff_frequency: self.filter_hz.round() as u16,
            wave_buffer: std::array::from_fn(|index| {
                self.wave_buffer.get(index).copied().unwrap_or(0)
            }),
        };
        let pitch = PitchCurve::new(if points.len() > 1 { &points } else { &[] });
        blit::Layer { delay: ticks(self.delay), hold: ticks(self.duration).max(1), settings, pitch }
    }

    /// The player changes pitch only along straight lines, so an exponential sweep is split into
    /// several lines.
    fn linear_pitch_points(&self) -> Vec<[f32; 2]> {
        let points = self.pitch();
        let is_curved = self.sweep_curve == SweepCurve::Exponential
            && self.frequency >= 1.0
            && !self.follows_pitch_points();
        let (true, &[[_, from], [seconds, to]]) = (is_curved, &points[..]) else {
            return points;
        };
        let total = usize::from(ticks(seconds)).max(1);
        let segments = total.min(PitchCurve::MAX - 1);
        let point = |segment| {
            let tick = (segment * total / segments) as f32;
            [tick / TICKS_A_SECOND as f32, from * (to / from).powf(tick / total as f32)]
        };
        (0..=segments).map(point).collect()
    }
}

fn ticks(seconds: f32) -> u16 {
    (seconds * TICKS_A_SECOND as f32).round() as u16
}

fn gain(fraction: f32) -> u16 {
    (fraction * f32::from(u16::MAX)) as u16
}
