//! Builds a sound or a song from its parts.

use heapless::Vec;
use synth::blit;
use synth::pr32::Instrument;

use super::pool::{Layers, MAX_INSTRUMENTS, Pool, SongData, SoundData};
use super::{Command, LIMITS};
use crate::message::{Refusal, Start};
use crate::part::Part;

/// Why a request was not carried out.
#[derive(Clone, Copy)]
pub enum RequestError {
    Busy,
    Refused(Refusal),
}

impl From<Refusal> for RequestError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

#[derive(Default)]
pub struct Loader {
    loading: Option<SoundData>,
    /// A sound's instruments, until they are copied into its layers. A song keeps its own.
    instruments: Vec<Instrument, MAX_INSTRUMENTS>,
}

impl Loader {
    /// Adds `parts`. After an error, everything loaded so far is discarded, so an incomplete sound
    /// can never play.
    pub fn load(&mut self, mut parts: &[u8], pool: &'static Pool) -> Result<(), RequestError> {
        while !parts.is_empty() {
            let added = match postcard::take_from_bytes(parts) {
                Ok((part, rest)) => self.add(part, pool).map(|()| rest),
                Err(_) => Err(Refusal::NotUnderstood.into()),
            };
            parts = added.inspect_err(|_| self.discard())?;
        }
        Ok(())
    }

    pub fn discard(&mut self) {
        self.loading = None;
    }

    pub fn finish(&mut self, start: Start) -> Result<Command, Refusal> {
        match (self.loading.take(), start) {
            (None, _) | (Some(SoundData::Song { .. }), Start::NoteOn(_)) => {
                Err(Refusal::OutOfOrder)
            }
            (Some(data), _) => Ok(Command::Start(start, data)),
        }
    }

    fn add(&mut self, part: Part, pool: &'static Pool) -> Result<(), RequestError> {
        match part {
            Part::Sound(setup) => self.begin(setup.sample_rate, || {
                Some(SoundData::Sound(setup, pool.sound(Layers::Pr32(Vec::new()))?))
            }),
            Part::Song { setup, bpm, tempo_factor } => self.begin(setup.sample_rate, || {
                Some(SoundData::Song { setup, song: pool.song()?, bpm, tempo_factor })
            }),
            Part::BlitSound(setup) => self.begin(blit::SAMPLE_RATE, || {
                Some(SoundData::Blit(setup, pool.sound(Layers::Blit(Vec::new()))?))
            }),
            Part::Reserve { .. } | Part::SameLayer { .. } | Part::Replace { .. } => {
                Err(Refusal::NotUnderstood.into())
            }
            _ => match self.loading.as_mut().ok_or(Refusal::OutOfOrder)? {
                SoundData::Sound(_, sound) | SoundData::Blit(_, sound) => {
                    Ok(add_to_sound(&mut sound.0, &mut self.instruments, part)?)
                }
                SoundData::Song { song, .. } => Ok(add_to_song(&mut song.0, part)?),
            },
        }
    }

    fn begin(
        &mut self,
        sample_rate: u32,
        take_slot: impl FnOnce() -> Option<SoundData>,
    ) -> Result<(), RequestError> {
        // Do this first, because the unfinished load may hold the only free slot.
        self.discard();
        self.instruments.clear();
        let [lowest, highest] = LIMITS.rates;
        if !(lowest..=highest).contains(&sample_rate) {
            return Err(Refusal::OverLimit.into());
        }
        self.loading = Some(take_slot().ok_or(RequestError::Busy)?);
        Ok(())
    }
}

fn add_to_sound(
    layers: &mut Layers,
    instruments: &mut Vec<Instrument, MAX_INSTRUMENTS>,
    part: Part,
) -> Result<(), Refusal> {
    match (layers, part) {
        (Layers::Pr32(_), Part::Instrument(instrument)) => push(instruments, instrument),
        (Layers::Pr32(layers), Part::Layer(layer)) => {
            push(layers, layer.resolve(instruments).ok_or(Refusal::OutOfOrder)?)
        }
        (Layers::Blit(layers), Part::BlitLayer(layer)) => push(layers, layer.resolve()),
        (Layers::Blit(layers), Part::BlitWave { half, samples }) => {
            let buffer = &mut layers.last_mut().ok_or(Refusal::OutOfOrder)?.settings.wave_buffer;
            *buffer.as_chunks_mut().0.get_mut(usize::from(half)).ok_or(Refusal::OverLimit)? =
                samples;
            Ok(())
        }
        _ => Err(Refusal::OutOfOrder),
    }
}

fn add_to_song(song: &mut SongData, part: Part) -> Result<(), Refusal> {
    match part {
        Part::Instrument(instrument) => push(&mut song.instruments, instrument),
        Part::Track(track) => push(&mut song.tracks, (track, song.notes.len())),
        Part::Note(note) if !song.tracks.is_empty() => push(&mut song.notes, note),
        _ => Err(Refusal::OutOfOrder),
    }
}

fn push<T, const N: usize>(list: &mut Vec<T, N>, item: T) -> Result<(), Refusal> {
    list.push(item).map_err(|_| Refusal::OverLimit)
}
