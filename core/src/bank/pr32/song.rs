//! A song: up to four tracks of notes that follow one another.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use synth::pr32::{Generation, Pitch, Wave};

use super::{Target, params};
use crate::bank::keyword::Keyword;
use crate::bank::limits::bounded;
use crate::bank::{Name, half, is_default, is_half, is_one, keyword, one};

pub const TICKS_PER_BEAT: f32 = 4.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a song")]
pub struct Song {
    pub name: Name,
    #[serde(default = "default_bpm")]
    pub bpm: f32,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub tempo_factor: f32,
    /// How many bars play only once, before the rest of the song loops.
    #[serde(default, skip_serializing_if = "is_default")]
    pub intro_bars: u32,
    #[serde(default, deserialize_with = "bounded")]
    pub tracks: Vec<Track>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a track")]
pub struct Track {
    #[serde(with = "keyword")]
    pub wave: Wave,
    #[serde(default = "half", skip_serializing_if = "is_half")]
    pub duty: f32,
    #[serde(default, skip_serializing_if = "is_default", rename = "loop")]
    pub looping: bool,
    #[serde(default, deserialize_with = "bounded")]
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a note")]
pub struct Note {
    #[serde(with = "keyword", rename = "note")]
    pub pitch: Pitch,
    pub octave: u8,
    pub duration: f32,
    pub volume: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub instrument: Option<Name>,
}

fn default_bpm() -> f32 {
    params::BPM.param.default
}

impl Track {
    /// The default for track number `index` of a new song: lead, harmony, bass or drums.
    pub fn default_for(index: usize, looping: bool) -> Self {
        let wave = [Wave::Pulse, Wave::Pulse, Wave::Triangle, Wave::Noise][index];
        Self { wave, duty: if index == 1 { 0.25 } else { half() }, looping, notes: Vec::new() }
    }
}

impl Note {
    /// The range of MIDI keys that a note can have.
    pub const KEYS: RangeInclusive<u8> = 12..=119;

    /// As in MIDI; none for a rest.
    pub fn key(&self) -> Option<u8> {
        (self.pitch != Pitch::Rest).then(|| 12 * (self.octave + 1) + self.pitch as u8)
    }

    pub fn set_key(&mut self, key: u8) {
        let key = key.clamp(*Self::KEYS.start(), *Self::KEYS.end());
        (self.pitch, self.octave) = (Pitch::ALL[usize::from(key % 12)].0, key / 12 - 1);
    }

    /// A rest. If its instrument is set to a drum, it plays as a drum hit.
    pub fn rest() -> Self {
        Self { pitch: Pitch::Rest, octave: 0, duration: 0.0, volume: 0.0, instrument: None }
    }
}

impl Song {
    pub fn new(name: Name) -> Self {
        Self { name, bpm: default_bpm(), tempo_factor: 1.0, intro_bars: 0, tracks: Vec::new() }
    }

    pub fn loops(&self) -> bool {
        self.tracks.iter().any(|track| track.looping)
    }

    /// Samples from the start of `note` to the start of the next, as the sequencer counts them.
    pub fn spacing(&self, note: &Note, target: &Target) -> u64 {
        if !target.has_shaping() {
            return target.config().samples(note.duration / self.tempo_factor).max(1).into();
        }
        let tick = (target.sample_rate as f32 * 60.0 / (self.bpm * TICKS_PER_BEAT)) as u64;
        let may_stack = target.engine == Generation::V2 && note.duration == 0.0;
        let ticks = (note.duration * TICKS_PER_BEAT / self.tempo_factor) as u64;
        ticks.max(u64::from(!may_stack)) * tick
    }

    /// Samples that it takes to go once through the longest track that plays.
    pub fn samples(&self, target: &Target) -> u64 {
        let length = |track: &Track| track.notes.iter().map(|n| self.spacing(n, target)).sum();
        self.tracks.iter().take(target.tracks()).map(length).max().unwrap_or(0)
    }

    /// Whether the engine would loop over `track` forever without time advancing.
    pub fn hangs_on(&self, track: &Track, target: &Target) -> bool {
        let takes_no_time = track.notes.iter().all(|note| self.spacing(note, target) == 0);
        track.looping && !track.notes.is_empty() && takes_no_time
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.tracks.iter().flat_map(|track| &track.notes)
    }
}
