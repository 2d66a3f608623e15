//! The parts of a 32blit sound. Values are integers in the SDK's own units.

use heapless::Vec;
use serde::{Deserialize, Serialize};
use synth::blit::{self, PitchCurve, Settings, Waveforms};

/// The mixer that a 32blit sound is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlitSetup {
    /// 65535 is full.
    pub master_volume: u16,
    /// The first channel that it may use, and the one after the last.
    pub channels: [u8; 2],
}

/// A [`blit::Layer`] without its wave buffer, which is too long for one part.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BlitLayer {
    delay: u16,
    hold: u16,
    waveforms: u8,
    frequency: u16,
    volume: u16,
    pulse_width: u16,
    attack_ms: u16,
    decay_ms: u16,
    sustain: u16,
    release_ms: u16,
    filter_enable: bool,
    filter_cutoff_frequency: u16,
    pitch: Vec<[u16; 2], { PitchCurve::MAX }>,
}

impl From<&blit::Layer> for BlitLayer {
    fn from(&blit::Layer { delay, hold, ref settings, ref pitch }: &blit::Layer) -> Self {
        Self {
            delay,
            hold,
            waveforms: settings.waveforms.0,
            frequency: settings.frequency,
            volume: settings.volume,
            pulse_width: settings.pulse_width,
            attack_ms: settings.attack_ms,
            decay_ms: settings.decay_ms,
            sustain: settings.sustain,
            release_ms: settings.release_ms,
            filter_enable: settings.filter_enable,
            filter_cutoff_frequency: settings.filter_cutoff_frequency,
            pitch: pitch.as_slice().iter().copied().collect(),
        }
    }
}

impl BlitLayer {
    /// Converts it to the engine's layer, with a silent wave buffer.
    pub(crate) fn resolve(&self) -> blit::Layer {
        let settings = Settings {
            waveforms: Waveforms(self.waveforms),
            frequency: self.frequency,
            volume: self.volume,
            pulse_width: self.pulse_width,
            attack_ms: self.attack_ms,
            decay_ms: self.decay_ms,
            sustain: self.sustain,
            release_ms: self.release_ms,
            filter_enable: self.filter_enable,
            filter_cutoff_frequency: self.filter_cutoff_frequency,
            ..Settings::DEFAULT
        };
        let pitch = PitchCurve::new(&self.pitch);
        blit::Layer { delay: self.delay, hold: self.hold, settings, pitch }
    }
}
