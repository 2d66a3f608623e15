//! A fixed pool of slots for sounds and songs, used instead of a heap.
//!
//! A slot belongs to the code that holds its mutex guard. The server fills a slot and sends the
//! guard to the audio side, which frees the slot by dropping the guard. No code ever waits for a
//! lock.

use heapless::Vec;
use spin::mutex::{SpinMutex, SpinMutexGuard};
use synth::blit;
use synth::pr32::{self, Instrument, Note, Score, TRACKS};

use crate::part::{BlitSetup, Setup, Track};

pub const MAX_LAYERS: usize = 32;
pub const MAX_NOTES: usize = 2_048;
pub const MAX_INSTRUMENTS: usize = 32;

pub struct Pool {
    /// A player keeps its last eight sounds. One more may play while that player is paused, and one
    /// more is being loaded.
    sounds: [SpinMutex<Layers>; 10],
    /// One playing and one being loaded.
    songs: [SpinMutex<SongData>; 2],
}

pub struct SongData {
    /// Each track, with the index of its first note in `notes`.
    pub tracks: Vec<(Track, usize), TRACKS>,
    pub notes: Vec<Note, MAX_NOTES>,
    pub instruments: Vec<Instrument, MAX_INSTRUMENTS>,
}

#[expect(clippy::large_enum_variant, reason = "there is no heap to box one on")]
pub enum Layers {
    Pr32(Vec<pr32::Layer, MAX_LAYERS>),
    Blit(Vec<blit::Layer, MAX_LAYERS>),
}

pub struct Sound(pub SpinMutexGuard<'static, Layers>);

pub struct Song(pub SpinMutexGuard<'static, SongData>);

pub enum SoundData {
    Sound(Setup, Sound),
    Song { setup: Setup, song: Song, bpm: f32, tempo_factor: f32 },
    Blit(BlitSetup, Sound),
}

impl Pool {
    pub const fn new() -> Self {
        const EMPTY: SongData =
            SongData { tracks: Vec::new(), notes: Vec::new(), instruments: Vec::new() };
        Self {
            sounds: [const { SpinMutex::new(Layers::Pr32(Vec::new())) }; _],
            songs: [const { SpinMutex::new(EMPTY) }; _],
        }
    }

    /// Takes a free slot and sets it to `empty`. Returns `None` if all slots are in use.
    #[inline]
    pub fn sound(&'static self, empty: Layers) -> Option<Sound> {
        let mut layers = self.sounds.iter().find_map(SpinMutex::try_lock)?;
        *layers = empty;
        Some(Sound(layers))
    }

    /// Takes a free slot for a song. Returns `None` if all slots are in use.
    pub fn song(&'static self) -> Option<Song> {
        let mut song = self.songs.iter().find_map(SpinMutex::try_lock)?;
        song.tracks.clear();
        song.notes.clear();
        song.instruments.clear();
        Some(Song(song))
    }
}

impl Sound {
    pub fn pr32(&self) -> &[pr32::Layer] {
        if let Layers::Pr32(layers) = &*self.0 { layers } else { &[] }
    }

    pub fn blit(&self) -> &[blit::Layer] {
        if let Layers::Blit(layers) = &*self.0 { layers } else { &[] }
    }
}

impl AsRef<[pr32::Layer]> for Sound {
    fn as_ref(&self) -> &[pr32::Layer] {
        self.pr32()
    }
}

impl AsRef<[blit::Layer]> for Sound {
    fn as_ref(&self) -> &[blit::Layer] {
        self.blit()
    }
}

impl Score for Song {
    fn track(&self, index: usize) -> Option<pr32::Track<'_>> {
        let SongData { tracks, notes, .. } = &*self.0;
        let &(Track { wave, duty, looping }, first) = tracks.get(index)?;
        let end = tracks.get(index + 1).map_or(notes.len(), |&(_, next)| next);
        Some(pr32::Track { wave, duty, looping, notes: &notes[first..end] })
    }

    fn instrument(&self, index: u16) -> Option<&Instrument> {
        self.0.instruments.get(usize::from(index))
    }
}
