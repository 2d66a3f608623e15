//! Banks for 32blit: layered sounds, played in a range of its channels.

mod adapt;
mod compile;
mod engine_bank;
mod layer;
pub mod params;
mod patch;
mod player;
#[cfg(test)]
mod tests;
pub mod trace;
mod warnings;

use std::ops::Range;
use std::sync::Arc;

pub use compile::SoundData;
pub use layer::{Layer, waveform_list};
pub use patch::nearest_waveform;
pub(super) use player::BlitPlayer;
use serde::{Deserialize, Serialize};
use synth::blit::{CHANNELS, SAMPLE_RATE};

use super::file::{FORMAT, VERSION};
use super::limits::bounded;
use super::{Engine, Name, is_one, one};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bank {
    format: Name,
    version: u64,
    #[serde(with = "super::keyword")]
    engine: Engine,
    #[serde(default = "default_sample_rate")]
    sample_rate: u32,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub master_volume: f32,
    /// The first and the last channel that the player may use, numbered from 0 as in the SDK.
    #[serde(default = "all_channels")]
    pub channels: [u8; 2],
    /// The C++ namespace of an exported header.
    #[serde(default = "default_namespace")]
    pub namespace: Name,
    #[serde(default, deserialize_with = "bounded")]
    pub sounds: Vec<Arc<Sound>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a sound")]
pub struct Sound {
    pub name: Name,
    #[serde(default, deserialize_with = "bounded")]
    pub layers: Vec<Layer>,
}

fn default_sample_rate() -> u32 {
    SAMPLE_RATE
}

fn all_channels() -> [u8; 2] {
    [0, CHANNELS as u8 - 1]
}

fn default_namespace() -> Name {
    "sfx".into()
}

impl Default for Bank {
    fn default() -> Self {
        Self {
            format: FORMAT.into(),
            version: VERSION,
            engine: Engine::Blit,
            sample_rate: default_sample_rate(),
            master_volume: 1.0,
            channels: all_channels(),
            namespace: default_namespace(),
            sounds: Vec::new(),
        }
    }
}

impl Bank {
    pub fn sound_mut(&mut self, index: usize) -> &mut Sound {
        Arc::make_mut(&mut self.sounds[index])
    }

    pub fn channel_range(&self) -> Range<usize> {
        self.channels[0].into()..usize::from(self.channels[1]) + 1
    }
}

impl Sound {
    /// Seconds until the last channel goes off.
    pub fn length(&self) -> f32 {
        self.layers.iter().map(|layer| layer.delay + layer.sounding_time()).fold(0.0, f32::max)
    }
}

impl From<Bank> for super::Bank {
    fn from(bank: Bank) -> Self {
        Self::Blit(bank)
    }
}
