//! A sound effect: layers, each one event on one voice.

use serde::{Deserialize, Serialize};
use synth::RandomRange;
use synth::pr32::{Curve, Generation, Instrument, Wave};

use super::{Instruments, Target};
use crate::bank::layers::Locks;
use crate::bank::limits::bounded;
use crate::bank::{Name, half, is_default, is_half, keyword};

/// Seconds for which a layer without an end is rendered, unless the sound says otherwise.
const ENDLESS_RENDER_SECONDS: f32 = 2.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a sound")]
pub struct Sound {
    pub name: Name,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cooldown_ms: u32,
    /// Seconds to render if the sound never ends. Zero means the default length.
    #[serde(default, skip_serializing_if = "is_default")]
    pub render_length: f32,
    /// The most that the pitch goes up or down from play to play, as a share of it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub random_pitch: f32,
    /// The most that the volume goes down from play to play, as a share of it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub random_volume: f32,

    #[serde(default, deserialize_with = "bounded")]
    pub layers: Vec<Layer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a layer")]
pub struct Layer {
    #[serde(default, skip_serializing_if = "is_default")]
    pub delay: f32,
    #[serde(with = "keyword")]
    pub wave: Wave,
    pub frequency: f32,
    pub duration: f32,
    pub volume: f32,
    #[serde(default = "half", skip_serializing_if = "is_half")]
    pub duty: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub noise_period: u8,
    #[serde(default, skip_serializing_if = "is_default")]
    pub instrument: Option<Name>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sweep_end_hz: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sweep_duration: f32,
    #[serde(default, skip_serializing_if = "is_default", rename = "loop")]
    pub looping: bool,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    pub sweep_curve: Curve,
    #[serde(default, skip_serializing_if = "is_default")]
    pub duty_steps: Vec<[f32; 2]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub pitch_envelope: Vec<[f32; 2]>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "bounded")]
    pub locked: Locks,
}

impl Sound {
    pub fn new(name: Name, layers: Vec<Layer>) -> Self {
        Self {
            name,
            cooldown_ms: 0,
            render_length: 0.0,
            random_pitch: 0.0,
            random_volume: 0.0,
            layers,
        }
    }

    pub fn random_range(&self) -> RandomRange {
        RandomRange { pitch: self.random_pitch, volume: self.random_volume }
    }

    pub fn is_endless(&self, target: &Target) -> bool {
        self.layers.iter().any(|layer| layer.is_endless(target))
    }

    /// Seconds until the last voice ends. If a voice never ends, the number of seconds to render.
    pub fn length(&self, instruments: &Instruments, target: &Target) -> f32 {
        if self.render_length > 0.0 && self.is_endless(target) {
            return self.render_length;
        }
        let end = |layer: &Layer| {
            layer.delay
                + layer
                    .sounding_time(&instruments.of(&layer.instrument), target)
                    .unwrap_or(ENDLESS_RENDER_SECONDS)
        };
        self.layers.iter().map(end).fold(0.0, f32::max)
    }
}

impl Layer {
    pub fn new(wave: Wave, frequency: f32, duration: f32, volume: f32) -> Self {
        Self {
            delay: 0.0,
            wave,
            frequency,
            duration,
            volume,
            duty: half(),
            noise_period: 0,
            instrument: None,
            sweep_end_hz: 0.0,
            sweep_duration: 0.0,
            looping: false,
            sweep_curve: Curve::Linear,
            duty_steps: Vec::new(),
            pitch_envelope: Vec::new(),
            locked: Locks::new(),
        }
    }

    pub fn loops(&self, target: &Target) -> bool {
        self.looping && target.has_automation()
    }

    /// Whether the duration is shorter than one sample.
    pub fn has_no_length(&self, target: &Target) -> bool {
        !self.loops(target) && target.config().samples(self.duration) == 0
    }

    pub fn is_endless(&self, target: &Target) -> bool {
        self.loops(target) || (self.has_no_length(target) && target.engine == Generation::V1_5)
    }

    /// Seconds from the layer's start to the end of its release; none if it never ends.
    pub fn sounding_time(&self, instrument: &Instrument, target: &Target) -> Option<f32> {
        let release = target.release(instrument.release);
        let time = if self.has_no_length(target) { 0.0 } else { self.duration + release };
        (!self.is_endless(target)).then_some(time)
    }

    /// The pitch that the layer starts on.
    pub fn first_hz(&self, target: &Target) -> f32 {
        match self.noise_period {
            _ if self.follows_pitch_points(target) => self.pitch_envelope[0][1],
            period @ 1.. if self.wave == Wave::Noise => {
                target.sample_rate as f32 / f32::from(period)
            }
            _ => self.frequency,
        }
    }

    pub fn has_sweep(&self) -> bool {
        self.sweep_end_hz > 0.0 && self.sweep_duration > 0.0
    }

    pub fn follows_pitch_points(&self, target: &Target) -> bool {
        target.has_automation() && self.pitch_envelope.len() >= 2
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self::new(Wave::Pulse, 440.0, 0.2, 0.6)
    }
}
