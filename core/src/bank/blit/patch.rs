//! Implements [`EngineLayer`] for a 32blit layer. The generators and the timeline use it.

use synth::blit::Waveforms;

use super::Layer;
use super::params::{FREQUENCY, LAYER};
use crate::bank::keyword::Keyword;
use crate::bank::layers::{EngineLayer, LayerPatch, LayerSummary, Locks, PITCH_POINTS, Reason};
use crate::bank::params::{Param, find};
use crate::bank::portable::{Envelope, PortableLayer};
use crate::bank::waveform::{SweepCurve, Waveform};

/// For each engine-neutral waveform: the 32blit waveform that matches it, and the 32blit volume
/// that is as loud as a portable layer's full volume. Full volume is PixelRoot32's, where a voice
/// peaks at a third of full scale. Noise needs more, because PixelRoot32's is always at its peak.
pub(super) const EQUIVALENTS: [(Waveform, Waveforms, f32); 5] = [
    (Waveform::Pulse, Waveforms::SQUARE, 0.34),
    (Waveform::Saw, Waveforms::SAW, 0.34),
    (Waveform::Triangle, Waveforms::TRIANGLE, 0.34),
    (Waveform::Sine, Waveforms::SINE, 0.34),
    (Waveform::Noise, Waveforms::NOISE, 0.6),
];

fn equivalent(waveforms: Waveforms) -> (Waveform, Waveforms, f32) {
    EQUIVALENTS.into_iter().find(|equivalent| waveforms.has(equivalent.1)).unwrap_or(EQUIVALENTS[3])
}

/// The single waveform that the editor draws for a set of waveforms.
pub fn nearest_waveform(waveforms: Waveforms) -> Waveform {
    equivalent(waveforms).0
}

impl EngineLayer for Layer {
    fn params(&self) -> Vec<&'static Param> {
        LAYER.iter().map(|field| &field.param).collect()
    }

    fn unused(&self, key: &str) -> Option<Reason> {
        let is_pitch =
            matches!(key, "frequency" | "sweep_end_hz" | "sweep_duration" | "sweep_curve");
        Some(match key {
            "duty" if !self.waveforms.has(Waveforms::SQUARE) => {
                ("square only", "Only the square has a duty.")
            }
            "wave_buffer" if !self.waveforms.has(Waveforms::WAVE) => {
                ("buffer is off", "Turn on the Buffer waveform to hear it.")
            }
            _ if (is_pitch || key == PITCH_POINTS) && self.waveforms == Waveforms::WAVE => {
                ("not for buffer", "The wave buffer always plays at 344.5 Hz: one sample a frame.")
            }
            _ if is_pitch && self.follows_pitch_points() => {
                ("set by points", "The pitch points replace this.")
            }
            _ => return None,
        })
    }

    fn get(&self, key: &str) -> f32 {
        find(LAYER, key).map_or(0.0, |field| (field.get)(self))
    }

    fn set(&mut self, key: &str, value: f32) {
        if let Some(field) = find(LAYER, key) {
            (field.set)(self, value);
        }
    }

    fn curves(&mut self) -> Vec<(&'static str, &'static Param, &mut Vec<[f32; 2]>)> {
        vec![(PITCH_POINTS, &FREQUENCY.param, &mut self.pitch_envelope)]
    }

    fn copy_setting(&mut self, key: &str, from: &LayerPatch) {
        let LayerPatch::Blit(other) = from else { return self.set(key, from.get(key)) };
        match key {
            "waveforms" => self.waveforms = other.waveforms,
            "sweep_curve" => self.sweep_curve = other.sweep_curve,
            "wave_buffer" => self.wave_buffer.clone_from(&other.wave_buffer),
            PITCH_POINTS => self.pitch_envelope.clone_from(&other.pitch_envelope),
            _ => self.set(key, from.get(key)),
        }
    }

    fn locks(&self) -> &Locks {
        &self.locked
    }

    fn locks_mut(&mut self) -> &mut Locks {
        &mut self.locked
    }

    fn summary(&self) -> LayerSummary {
        let chosen: Vec<_> = Waveforms::ALL
            .iter()
            .filter(|one| self.waveforms.has(one.0))
            .map(|one| one.2)
            .collect();
        LayerSummary {
            wave: nearest_waveform(self.waveforms),
            label: match chosen[..] {
                [] => "Silent",
                [only] => only,
                _ => "Mix",
            },
            caption: (chosen.len() > 1).then(|| chosen.join(" + ").to_lowercase().into()),
            loops: false,
            sounding_time: Some(self.sounding_time()),
        }
    }

    fn to_portable(&self) -> (PortableLayer, Vec<&'static str>) {
        let Self { delay, duration, duty, attack, decay, sustain, release, .. } = *self;
        let (wave, kept, full_volume) = equivalent(self.waveforms);
        let mut pitch = self.pitch();
        pitch[0][0] = 0.0;
        let volume =
            if self.waveforms == Waveforms::default() { 0.0 } else { self.volume / full_volume };
        let mut portable = PortableLayer {
            wave,
            delay,
            duration,
            volume: volume.min(1.0),
            duty,
            pitch,
            is_linear: self.sweep_curve == SweepCurve::Linear || self.follows_pitch_points(),
            envelope: Envelope { attack, decay, sustain, release },
            lfo: None,
            duty_sweep: 0.0,
        };
        // PixelRoot32 speeds up a sweep that is longer than its layer, so cut the sweep at the
        // layer's end.
        if let [_, [end, _]] = portable.pitch[..]
            && end > duration
        {
            portable.pitch[1] = [duration, portable.hz_at(duration)];
        }
        let lost = [
            ("Volume above the other engine's maximum", volume > 1.0),
            ("The wave buffer", self.waveforms.has(Waveforms::WAVE)),
            ("Every extra waveform of a mix", self.waveforms.0 & !(kept | Waveforms::WAVE).0 != 0),
            ("The filter", self.filter_hz > 0.0),
        ];
        (
            portable,
            lost.into_iter().filter_map(|(setting, is_set)| is_set.then_some(setting)).collect(),
        )
    }
}
