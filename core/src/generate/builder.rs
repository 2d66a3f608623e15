//! Builder methods that the recipes use to describe a layer.

use crate::bank::portable::{Envelope, Lfo, PortableLayer};
use crate::bank::waveform::Waveform::{self, Noise, Pulse, Saw, Sine, Triangle};

/// A plain note. Its volume is chosen so that all waveforms are about equally loud.
pub(super) fn note(wave: Waveform, duration: f32) -> PortableLayer {
    let volume = match wave {
        Pulse | Noise => 0.55,
        Sine => 0.75,
        Triangle | Saw => 0.9,
    };
    PortableLayer {
        wave,
        delay: 0.0,
        duration,
        volume,
        duty: 0.5,
        pitch: vec![[0.0, 440.0]],
        is_linear: false,
        envelope: Envelope { attack: 0.002, decay: 0.0, sustain: 1.0, release: 0.005 },
        lfo: None,
        duty_sweep: 0.0,
    }
}

impl PortableLayer {
    pub(super) fn at(self, delay: f32) -> Self {
        Self { delay, ..self }
    }

    /// Sets the length. If the layer has a decay, the decay is resized to match.
    pub(super) fn lasting(self, duration: f32) -> Self {
        let sustain = self.envelope.sustain;
        let longer = Self { duration, ..self };
        if sustain < 1.0 { longer.falling_to(sustain) } else { longer }
    }

    pub(super) fn louder(self, ratio: f32) -> Self {
        Self { volume: self.volume * ratio, ..self }
    }

    pub(super) fn with_duty(self, duty: f32) -> Self {
        Self { duty, ..self }
    }

    pub(super) fn sweeping_duty(self, duty_sweep: f32) -> Self {
        Self { duty_sweep, ..self }
    }

    pub(super) fn on(self, hz: f32) -> Self {
        self.through(&[[0.0, hz]])
    }

    pub(super) fn gliding(self, from: f32, to: f32) -> Self {
        self.through(&[[0.0, from], [1.0, to]])
    }

    /// Sets the pitch points. Their times are fractions of the layer's length.
    pub(super) fn through(self, points: &[[f32; 2]]) -> Self {
        Self {
            pitch: points.iter().map(|&[fraction, hz]| [fraction * self.duration, hz]).collect(),
            ..self
        }
    }

    pub(super) fn falling_to(self, sustain: f32) -> Self {
        let decay = self.duration * 0.97 - self.envelope.attack;
        Self { envelope: Envelope { decay, sustain, release: 0.02, ..self.envelope }, ..self }
    }

    pub(super) fn fading(self) -> Self {
        self.falling_to(0.0)
    }

    pub(super) fn vibrato(self, hz: f32, depth: f32) -> Self {
        Self { lfo: Some(Lfo { is_vibrato: true, hz, depth }), ..self }
    }

    pub(super) fn tremolo(self, hz: f32, depth: f32) -> Self {
        Self { lfo: Some(Lfo { is_vibrato: false, hz, depth }), ..self }
    }
}
