//! The one place where a part of a bank becomes commands for the engine.

use std::sync::Arc;

use indexmap::IndexSet;
use synth::pr32::{self, Breakpoints, Config, Event, Instrument, Pitch, Score, Wave};
use synth::{RandomRange, Scale};

use super::metronome::Metronome;
use super::roll::{Repeat, Roll};
use super::{Bank, Instruments, Layer, Note, Shape, Song, Sound, Track};
use crate::bank::program::{self, Length};
use crate::bank::units::{is_black, key_hz};
use crate::bank::{Audition, EngineBank, Kind, MuteSolo, NoteOn, Program, Selection};

/// PixelRoot32's part of a [`Program`].
#[derive(Clone, Debug, PartialEq)]
pub struct SoundData {
    pub config: Config,
    pub master_volume: f32,
    pub bitcrush: u8,
    pub through_dac: bool,
    pub sequence: Sequence,
    pub metronome: Option<Metronome>,
}

impl SoundData {
    /// A sound at another pitch and volume. A song stays as it is.
    pub fn scaled(&self, scale: Scale) -> Self {
        let mut scaled = self.clone();
        if let Sequence::Sound(layers) = &mut scaled.sequence {
            layers
                .iter_mut()
                .for_each(|layer| layer.event = layer.event.scaled(scale, &self.config));
        }
        scaled
    }

    /// Whether `other` uses the same engine settings.
    pub fn has_settings_of(&self, other: &Self) -> bool {
        let settings = |it: &Self| (it.config, it.master_volume, it.bitcrush, it.through_dac);
        settings(self) == settings(other)
    }
}

/// What the engine is told to play.
#[derive(Clone, Debug, PartialEq)]
pub enum Sequence {
    Sound(Vec<pr32::Layer>),
    Song { score: Music, bpm: f32, tempo_factor: f32 },
}

/// A song's tracks as the sequencer reads them. Clones share one copy.
#[derive(Clone, Debug, PartialEq)]
pub struct Music {
    tracks: Arc<[MusicTrack]>,
    instruments: Arc<[Instrument]>,
}

#[derive(Debug, PartialEq)]
struct MusicTrack {
    wave: Wave,
    duty: f32,
    looping: bool,
    /// The written notes, and then the rests of [`Repeat::From`].
    notes: Vec<pr32::Note>,
    written: usize,
    repeat: Repeat,
}

impl Music {
    pub fn new(tracks: &[Track], instruments: &Instruments) -> Self {
        Self::repeating(tracks.iter().map(|track| (track, Repeat::AsWritten)), instruments)
    }

    fn repeating<'a>(
        tracks: impl Iterator<Item = (&'a Track, Repeat)>,
        instruments: &Instruments,
    ) -> Self {
        let mut used = IndexSet::new();
        let mut note = |note: &Note| pr32::Note {
            pitch: note.pitch,
            octave: note.octave,
            duration: note.duration,
            volume: note.volume,
            instrument: note
                .instrument
                .is_some()
                .then(|| used.insert_full(note.instrument.clone()).0 as u16),
        };
        let tracks = tracks.map(|(&Track { wave, duty, looping, ref notes }, repeat)| MusicTrack {
            wave,
            duty,
            looping,
            notes: notes.iter().chain(repeat.rests()).map(&mut note).collect(),
            written: notes.len(),
            repeat,
        });
        let tracks = tracks.collect();
        Self { tracks, instruments: used.iter().map(|name| instruments.of(name)).collect() }
    }

    /// A track for an output that can't play an intro only once.
    pub fn written_track(&self, index: usize) -> Option<pr32::Track<'_>> {
        let &MusicTrack { wave, duty, looping, ref notes, written, .. } = self.tracks.get(index)?;
        Some(pr32::Track { wave, duty, looping, notes: &notes[..written] })
    }

    pub fn loops(&self) -> bool {
        self.tracks.iter().any(|track| track.looping)
    }
}

impl Score for Music {
    fn track(&self, index: usize) -> Option<pr32::Track<'_>> {
        let &MusicTrack { wave, duty, looping, ref notes, ref repeat, .. } =
            self.tracks.get(index)?;
        Some(pr32::Track { wave, duty, looping: looping && *repeat != Repeat::Never, notes })
    }

    fn loop_start(&self, index: usize) -> usize {
        match self.tracks.get(index).map(|track| &track.repeat) {
            Some(&Repeat::From { first, .. }) => first,
            _ => 0,
        }
    }

    fn instrument(&self, index: u16) -> Option<&Instrument> {
        self.instruments.get(usize::from(index))
    }
}

impl Layer {
    pub fn event(&self, instruments: &Instruments) -> Event {
        Event {
            wave: self.wave,
            frequency: self.frequency,
            duration: self.duration,
            volume: self.volume,
            duty: self.duty,
            noise_period: self.noise_period,
            instrument: self.shape.settings(instruments),
            sweep_end_hz: self.sweep_end_hz,
            sweep_duration: self.sweep_duration,
            looping: self.looping,
            sweep_curve: self.sweep_curve,
            duty_steps: Breakpoints::new(&self.duty_steps),
            pitch_envelope: Breakpoints::new(&self.pitch_envelope),
        }
    }
}

/// An upper bound on the samples that the engine's output takes to settle after the last note.
const SETTLING_SAMPLES: u64 = 8_192;

impl Bank {
    pub fn sound_program(&self, sound: &Sound, mute_solo: MuteSolo) -> Program {
        let sound =
            Sound { layers: mute_solo.heard(&sound.layers), name: sound.name.clone(), ..*sound };
        let layer = |layer: &Layer| pr32::Layer {
            delay: layer.delay,
            event: layer.event(&self.instruments),
        };
        let samples = self.format().frames(sound.length(&self.instruments, &self.target));
        let length = match sound.is_endless(&self.target) {
            true => Length::Exactly(samples),
            false => {
                Length::UntilSettled { at_most: samples + SETTLING_SAMPLES, loops_after: None }
            }
        };
        let random_range =
            if self.target.has_exact_player() { sound.random_range() } else { RandomRange::NONE };
        Program {
            random_range,
            ..self.program_of(
                Sequence::Sound(sound.layers.iter().map(layer).collect()),
                None,
                length,
            )
        }
    }

    pub fn song_program(&self, song: &Song, how: &Audition) -> Program {
        let excerpt = how.region.as_ref().map(|bars| Roll { bank: self, song }.excerpt(bars));
        let song = excerpt.as_ref().unwrap_or(song);
        let roll = Roll { bank: self, song };
        let once_through = song.samples(&self.target);
        let held =
            |note: &Note| note.duration.max(self.instruments.of(&note.instrument).default_duration);
        let longest_note = song.notes().map(held).fold(0.0, f32::max) / song.tempo_factor;
        // This limit matters only for a note that never ends.
        let config = self.target.config();
        let tail = u64::from(config.samples(longest_note + 1.0) + config.block);

        let mut tracks = song.tracks.clone();
        for (_, track) in
            tracks.iter_mut().enumerate().filter(|(part, _)| !how.mute_solo.hears(*part))
        {
            // A muted track still uses its voices, so that the other tracks sound as they do in the
            // game.
            track.notes.iter_mut().for_each(|note| note.volume = 0.0);
        }
        let score = Music::repeating(
            tracks.iter().zip(song.tracks.iter().map(|track| roll.repeat(track))),
            &self.instruments,
        );
        let loops_after = score.loops().then_some(once_through);
        let loop_start = roll.loop_start_samples();
        let metronome = how.has_metronome.then(|| Metronome::new(roll, loop_start..once_through));
        let sequence = Sequence::Song { score, bpm: song.bpm, tempo_factor: song.tempo_factor };
        let length =
            Length::UntilSettled { at_most: once_through + tail + SETTLING_SAMPLES, loops_after };
        Program { loop_start, ..self.program_of(sequence, metronome, length) }
    }

    fn program_of(
        &self,
        sequence: Sequence,
        metronome: Option<Metronome>,
        length: Length,
    ) -> Program {
        let data = SoundData {
            config: self.target.config(),
            master_volume: self.master_volume,
            bitcrush: self.bitcrush,
            through_dac: self.target.uses_dac(),
            sequence,
            metronome,
        };
        Program::new(self.format(), length, program::SoundData::Pr32(data.into()))
    }

    /// The layer that a piano key plays: the selected layer, instrument or track at the key's
    /// pitch, lasting until the key is released.
    pub(super) fn held_layer(
        &self,
        Selection { item, part }: Selection,
        how: &Audition,
        note_on: NoteOn,
    ) -> Option<Layer> {
        let mut layer = match item.kind {
            Kind::Sound => self.sounds[item.index].layers.get(part)?.clone(),
            Kind::Instrument => self.preview(item.index, how.wave.into()).layers.pop()?,
            Kind::Song => {
                let track = self.songs[item.index].tracks.get(part)?;
                let plain = Layer {
                    wave: track.wave,
                    volume: Instrument::DEFAULT.base_volume,
                    ..Layer::default()
                };
                let chosen =
                    how.instrument.as_ref().and_then(|name| self.instruments.get_index_of(name));
                let named = self.drum_for_key(track, note_on.key).or(chosen);
                let previewed =
                    named.and_then(|index| self.preview(index, track.wave).layers.pop());
                Layer { duty: track.duty, ..previewed.unwrap_or(plain) }
            }
        };
        (layer.delay, layer.looping) = (0.0, false);
        layer.volume *= note_on.velocity;
        if item.kind != Kind::Sound && layer.shape.settings(&self.instruments).is_drum() {
            return Some(layer);
        }
        let hz = key_hz(note_on.key);
        if item.kind == Kind::Sound {
            let ratio = hz / layer.first_hz(&self.target).max(1.0);
            layer.sweep_end_hz *= ratio;
            layer.pitch_envelope.iter_mut().for_each(|point| point[1] *= ratio);
        }
        Some(Layer { frequency: hz, duration: NoteOn::HELD_SECONDS, noise_period: 0, ..layer })
    }

    /// On a noise track, the white keys from C upwards play the bank's drums in their order. A black
    /// key plays the drum of the white key below it.
    pub fn drum_for_key(&self, track: &Track, key: u8) -> Option<usize> {
        let is_drum = |&index: &usize| self.instruments[index].is_drum();
        let drums: Vec<_> = (0..self.instruments.len()).filter(is_drum).collect();
        let white = (1..=key % 12).filter(|&below| !is_black(below)).count();
        let can_play = track.wave == Wave::Noise && self.target.has_shaping();
        drums.get(white.checked_rem(drums.len())?).copied().filter(|_| can_play)
    }

    /// One note to preview an instrument. A drum plays one hit. Any other instrument plays the A of
    /// its default octave on `wave`.
    pub fn preview(&self, instrument: usize, wave: Wave) -> Sound {
        let (name, played) = self.instruments.get_index(instrument).expect("a listed instrument");
        let mut layer = Layer {
            shape: Shape::Shared(name.clone()),
            volume: played.base_volume,
            ..Layer::default()
        };
        if played.is_drum() {
            layer.wave = Wave::Noise;
            layer.frequency = played.drum_hz();
            layer.noise_period = played.noise_period;
            layer.duration =
                if played.default_duration > 0.0 { played.default_duration } else { 0.25 };
        } else {
            layer.wave = wave;
            layer.frequency = Pitch::A.hz(played.default_octave.min(8));
            layer.duty = played.duty;
            layer.duration = ((played.attack + played.decay).max(played.lfo_delay) + 0.4).min(10.0);
            if self.target.has_automation() && matches!(wave, Wave::Pulse | Wave::Triangle) {
                layer.sweep_end_hz = played.pitch_sweep_end_hz;
                layer.sweep_duration = played.pitch_sweep_duration;
            }
        }
        Sound::new(name.clone(), vec![layer])
    }
}
