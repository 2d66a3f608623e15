//! One layer of a 32blit sound. It uses the same units as other banks. Values are rounded to the
//! SDK's integers when the layer is compiled.

use serde::{Deserialize, Serialize};
use synth::blit::Waveforms;

use super::params::{ATTACK, DECAY, RELEASE};
use crate::bank::keyword::{self, Keyword};
use crate::bank::layers::Locks;
use crate::bank::limits::bounded;
use crate::bank::waveform::SweepCurve;
use crate::bank::{half, is_default, is_half, is_one, one};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a layer")]
pub struct Layer {
    #[serde(default, skip_serializing_if = "is_default")]
    pub delay: f32,
    #[serde(with = "waveform_list")]
    pub waveforms: Waveforms,
    pub frequency: f32,
    pub duration: f32,
    pub volume: f32,
    #[serde(default = "half", skip_serializing_if = "is_half")]
    pub duty: f32,
    #[serde(default = "default_attack")]
    pub attack: f32,
    #[serde(default = "default_decay")]
    pub decay: f32,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub sustain: f32,
    #[serde(default = "default_release")]
    pub release: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub filter_hz: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sweep_end_hz: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sweep_duration: f32,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    pub sweep_curve: SweepCurve,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pitch_envelope: Vec<[f32; 2]>,
    /// 64 samples. An empty buffer is silent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub wave_buffer: Vec<i16>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "bounded")]
    pub locked: Locks,
}

fn default_attack() -> f32 {
    ATTACK.param.default
}

fn default_decay() -> f32 {
    DECAY.param.default
}

fn default_release() -> f32 {
    RELEASE.param.default
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            delay: 0.0,
            waveforms: Waveforms::SQUARE,
            frequency: 440.0,
            duration: 0.2,
            volume: 0.2,
            duty: half(),
            attack: default_attack(),
            decay: default_decay(),
            sustain: 1.0,
            release: default_release(),
            filter_hz: 0.0,
            sweep_end_hz: 0.0,
            sweep_duration: 0.0,
            sweep_curve: SweepCurve::Linear,
            pitch_envelope: Vec::new(),
            wave_buffer: Vec::new(),
            locked: Locks::new(),
        }
    }
}

impl Layer {
    pub fn follows_pitch_points(&self) -> bool {
        self.pitch_envelope.len() >= 2
    }

    /// The pitch's `[seconds, hertz]` points, of which there is at least one.
    pub fn pitch(&self) -> Vec<[f32; 2]> {
        if self.follows_pitch_points() {
            return self.pitch_envelope.clone();
        }
        let sweeps = self.sweep_end_hz > 0.0 && self.sweep_duration > 0.0;
        let end = sweeps.then_some([self.sweep_duration, self.sweep_end_hz]);
        [[0.0, self.frequency]].into_iter().chain(end).collect()
    }

    /// Seconds from the layer's start until its channel goes off.
    pub fn sounding_time(&self) -> f32 {
        let faded = self.attack + self.decay;
        if self.sustain == 0.0 && faded < self.duration {
            faded
        } else {
            self.duration + self.release
        }
    }
}

impl Keyword for Waveforms {
    const ALL: &[(Self, &str, &str)] = &[
        (Waveforms::SQUARE, "square", "Square"),
        (Waveforms::TRIANGLE, "triangle", "Triangle"),
        (Waveforms::SAW, "saw", "Saw"),
        (Waveforms::SINE, "sine", "Sine"),
        (Waveforms::NOISE, "noise", "Noise"),
        (Waveforms::WAVE, "wave", "Buffer"),
    ];
}

/// For serde: a set of waveforms as a list of words.
pub mod waveform_list {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Keyword, Waveforms};

    pub fn serialize<S: Serializer>(set: &Waveforms, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(Waveforms::ALL.iter().filter(|one| set.has(one.0)).map(|one| one.1))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Waveforms, D::Error> {
        let add = |set, word: &String| Waveforms::from_word(word).map(|one| set | one);
        Vec::deserialize(from)?.iter().try_fold(Waveforms::default(), add).map_err(D::Error::custom)
    }
}
