//! Converts a portable sound to the nearest Picotron effect: one instrument, and a track for it.
//!
//! A track plays one note at a time, so the layers become the instrument's oscillators. Envelopes
//! give each oscillator its volume and pitch. An envelope has only 16 steps, so the part that has
//! the most detail, such as a tune, is written in the track's rows.

mod curve;
mod part;

use curve::Fit;
use part::Part;
use synth::picotron::{
    Contour, Envelope, Instrument, Kind, Knob, Node, Param, Relation, Row, Track,
};

use super::{ENVELOPES_SHOWN, params, words};
use crate::bank::portable::{Lfo, PortableSound, remark};
use crate::bank::waveform::Waveform;

/// The longest time that an envelope's steps can cover.
const MAX_TICKS: usize = 15 * 255;

/// A part goes in the rows if envelopes would get more than this share of the sound's energy wrong.
const TOLERANCE: f32 = 0.03;

/// Row 0 of the track plays instrument 0.
pub fn effect(sound: &PortableSound, report: &mut Vec<String>) -> (Instrument, Track) {
    let ends = sound.iter().map(|layer| layer.delay + layer.duration + layer.envelope.release);
    let ticks = (ends.fold(0.0, f32::max) / params::seconds(1)).ceil() as usize;
    if ticks > MAX_TICKS {
        remark(report, format!("It was cut at {}.", params::time(MAX_TICKS as u32)));
    }
    let ticks = ticks.clamp(1, MAX_TICKS);
    // After the track, every oscillator plays on until the longest steps have ended. So with several
    // parts, each must fall silent by itself.
    let padded = ticks + if sound.len() > 1 { ticks / 2 + 15 } else { 0 };
    let parts = Part::all_of(sound, padded);
    let rows = Rows::for_parts(&parts, ticks);
    let mut builder = Builder::new(&parts, rows.played(padded));
    let added: Vec<_> = parts.iter().filter_map(|part| Some((builder.add(part)?, part))).collect();
    if added.len() < parts.len() {
        remark(report, "A quiet layer was left out, because the instrument had no room for it.");
    }
    for (node, part) in added {
        if builder.add_movement(node, part).is_none() {
            remark(report, "A vibrato or a duty sweep was left out, because no envelope was free.");
        }
    }
    (builder.instrument, rows.track())
}

/// The pitch and the volume of each row.
struct Rows {
    speed: usize,
    notes: Vec<[u8; 2]>,
}

impl Rows {
    fn for_parts(parts: &[Part], ticks: usize) -> Self {
        let energy: f32 = parts.iter().map(Part::energy).sum();
        let errors = parts.iter().map(|part| (part, part.error_without_rows()));
        match errors.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((part, error)) if error > TOLERANCE * energy => Self::following(part, ticks),
            _ => Self::holding(parts.first(), ticks),
        }
    }

    /// One note that lasts for the whole sound.
    fn holding(lead: Option<&Part>, ticks: usize) -> Self {
        let rows = ticks.div_ceil(255);
        let pitch = lead.map_or(words::MIDDLE_C, |lead| lead.row_pitch(0));
        Self { speed: ticks.div_ceil(rows), notes: vec![[pitch, 64]; rows] }
    }

    /// The last row is silent.
    fn following(part: &Part, ticks: usize) -> Self {
        let (speed, peak) = (ticks.div_ceil(Track::ROWS - 1), part.peak());
        let note = |(index, levels): (usize, &[f32])| {
            let level = levels.iter().sum::<f32>() / levels.len() as f32;
            [part.row_pitch(index * speed + levels.len() / 2), params::byte(64.0 * level / peak)]
        };
        let mut notes: Vec<_> = part.levels[..ticks].chunks(speed).enumerate().map(note).collect();
        notes.extend(notes.last().filter(|last| last[1] > 0).map(|last| [last[0], 0]));
        Self { speed, notes }
    }

    /// The pitch in each tick, and the volume as a factor.
    fn played(&self, ticks: usize) -> [Vec<f32>; 2] {
        let note = |tick: usize| self.notes[(tick / self.speed).min(self.notes.len() - 1)];
        [(0, 1.0), (1, 64.0)].map(|(column, unit)| {
            (0..ticks).map(|tick| f32::from(note(tick)[column]) / unit).collect()
        })
    }

    /// Only the first row names the instrument, so the later ones don't restart its envelopes.
    fn track(&self) -> Track {
        let mut track = Track::default();
        track.speed = self.speed as u8;
        track.set_length(self.notes.len() as u8, None);
        for (index, &[pitch, volume]) in self.notes.iter().enumerate() {
            let is_new = index == 0 || self.notes[index - 1][0] != pitch;
            let (pitch, instrument) = (is_new.then_some(pitch), (index == 0).then_some(0));
            track.set_row(index, Row { pitch, instrument, volume: Some(volume), ..Row::default() });
        }
        track
    }
}

struct Builder {
    instrument: Instrument,
    nodes: usize,
    envelopes: usize,
    /// See [`Rows::played`].
    played: [Vec<f32>; 2],
}

impl Builder {
    fn new(parts: &[Part], played: [Vec<f32>; 2]) -> Self {
        let mut instrument = Instrument::default();
        (instrument.nodes[1], instrument.envelopes[0]) = Default::default();
        let loudest = parts.iter().map(Part::peak).fold(1.0, f32::max).ceil().min(64.0);
        *params::of(&mut instrument.nodes[0], Knob::Volume) =
            Param::new(loudest as u8, Relation::Multiply);
        Self { instrument, nodes: 1, envelopes: 0, played }
    }

    /// Adds an oscillator for `part`, and returns its index. None if there is no room.
    fn add(&mut self, part: &Part) -> Option<usize> {
        let index = Some(self.nodes).filter(|&index| index < Instrument::NODES)?;
        let root = f32::from(self.instrument.nodes[0].params[0].value) / 64.0;
        let [pitches, volumes] = &self.played;
        let volumes: Vec<_> = volumes.iter().map(|volume| volume * root).collect();
        let volume = part.volume_curve().fit_under(&volumes, Relation::Multiply);
        let tune = part.pitch_curve().fit_under(pitches, Relation::Add);

        let mut node = Node::new(Kind::Oscillator);
        node.set_wavetable((part.wave == Waveform::Noise).into());
        *params::of(&mut node, Knob::Volume) = self.param(&volume)?;
        *params::of(&mut node, Knob::Tune) = self.param(&tune).unwrap_or(tune.constant);
        params::of(&mut node, Knob::Bend).value = params::byte(256.0 * part.detune());
        params::of(&mut node, Knob::Wave).value = params::byte(part.wave_curve().mean());
        (self.instrument.nodes[index], self.nodes) = (node, index + 1);
        Some(index)
    }

    /// Adds the part's vibrato and duty sweep. None if there is no envelope for one of them.
    fn add_movement(&mut self, index: usize, part: &Part) -> Option<()> {
        if let Some(lfo) = part.vibrato {
            let bend = self.vibrato(lfo, part.detune())?;
            *params::of(&mut self.instrument.nodes[index], Knob::Bend) = bend;
        }
        let wave = self.param(&part.wave_curve().fit())?;
        *params::of(&mut self.instrument.nodes[index], Knob::Wave) = wave;
        Some(())
    }

    fn vibrato(&mut self, lfo: Lfo, detune: f32) -> Option<Param> {
        let depth = 12.0 * (1.0 + lfo.depth).log2();
        let reach = |scale: i8| 0.49 * 4f32.powi(scale.into());
        let scale = (0..3).find(|&scale| depth + detune.abs() < reach(scale)).unwrap_or(3);
        let byte = |semitones: f32| params::byte(256.0 * semitones / 4f32.powi(scale.into()));
        let mut bend = Param::new(byte(detune + depth), Relation::Add);
        bend.start = byte(detune - depth);
        bend.set_scale(scale);

        let mut envelope = Envelope::default();
        envelope.set_contour(Contour::Lfo);
        envelope.data[Envelope::PERIOD] =
            params::time_byte(1.0 / lfo.hz / params::seconds(1)).max(2);
        bend.set_envelope(Some(self.store(envelope)?));
        Some(bend)
    }

    /// None if the fit needs an envelope, and none is free.
    fn param(&mut self, fit: &Fit) -> Option<Param> {
        let Some((mut param, envelope)) = fit.moving else { return Some(fit.constant) };
        param.set_envelope(Some(self.store(envelope)?));
        Some(param)
    }

    fn store(&mut self, envelope: Envelope) -> Option<u8> {
        let used = &self.instrument.envelopes[..self.envelopes];
        let index = used.iter().position(|other| *other == envelope).unwrap_or(used.len());
        (index < ENVELOPES_SHOWN.into()).then(|| {
            self.instrument.envelopes[index] = envelope;
            self.envelopes = self.envelopes.max(index + 1);
            index as u8
        })
    }
}
