//! A 32blit layer as generators and the timeline see it.

use synth::blit::Waveforms;
use synth::pr32::{Curve, Wave};

use super::Layer;
use super::params::{FREQUENCY, LAYER};
use crate::bank::effects::{Lane, Locks, PITCH_POINTS, Reason, Tone};
use crate::bank::keyword::Keyword;
use crate::bank::params::{Param, find};
use crate::bank::sketch::{Envelope, Stroke};

/// Each of a sketch's waves with its like here, and the volume here that is as loud as its full
/// volume. PixelRoot32's voices peak at a third of full scale, and its noise is always at a peak.
pub(super) const LIKES: [(Wave, Waveforms, f32); 5] = [
    (Wave::Pulse, Waveforms::SQUARE, 0.34),
    (Wave::Saw, Waveforms::SAW, 0.34),
    (Wave::Triangle, Waveforms::TRIANGLE, 0.34),
    (Wave::Sine, Waveforms::SINE, 0.34),
    (Wave::Noise, Waveforms::NOISE, 0.6),
];

fn like(waveforms: Waveforms) -> (Wave, Waveforms, f32) {
    LIKES.into_iter().find(|like| waveforms.has(like.1)).unwrap_or(LIKES[3])
}

/// The plain wave that a set of waveforms is drawn as.
pub fn likeness(waveforms: Waveforms) -> Wave {
    like(waveforms).0
}

impl Tone for Layer {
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

    fn copy_setting(&mut self, key: &str, from: &dyn Tone) {
        let other: &Self = from.of();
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

    fn lane(&self) -> Lane {
        let chosen: Vec<_> = Waveforms::ALL
            .iter()
            .filter(|one| self.waveforms.has(one.0))
            .map(|one| one.2)
            .collect();
        Lane {
            wave: likeness(self.waveforms),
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

    fn stroke(&self) -> (Stroke, Vec<&'static str>) {
        let Self { delay, duration, duty, attack, decay, sustain, release, .. } = *self;
        let (wave, kept, full_volume) = like(self.waveforms);
        let mut pitch = self.pitch();
        pitch[0][0] = 0.0;
        let volume =
            if self.waveforms == Waveforms::default() { 0.0 } else { self.volume / full_volume };
        let mut stroke = Stroke {
            wave,
            delay,
            duration,
            volume: volume.min(1.0),
            duty,
            pitch,
            is_linear: self.sweep_curve == Curve::Linear || self.follows_pitch_points(),
            envelope: Envelope { attack, decay, sustain, release },
            wobble: None,
            duty_sweep: 0.0,
        };
        // PixelRoot32 would hurry a sweep that outlasts its layer.
        if let [_, [end, _]] = stroke.pitch[..]
            && end > duration
        {
            stroke.pitch[1] = [duration, stroke.hz_at(duration)];
        }
        let left = [
            ("Loudness past the other engine's full volume", volume > 1.0),
            ("The wave buffer", self.waveforms.has(Waveforms::WAVE)),
            (
                "Every waveform of a mix but one",
                self.waveforms.0 & !(kept | Waveforms::WAVE).0 != 0,
            ),
            ("The filter", self.filter_hz > 0.0),
        ];
        (
            stroke,
            left.into_iter().filter_map(|(setting, is_set)| is_set.then_some(setting)).collect(),
        )
    }

    fn boxed(&self) -> Box<dyn Tone> {
        Box::new(self.clone())
    }
}
