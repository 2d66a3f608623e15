//! Songs, as the sequencer reads them.

use super::{Instrument, Wave};

/// A note's name within its octave, or a rest. `Cs` is C sharp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names of the notes explain themselves")]
pub enum Pitch {
    C,
    Cs,
    D,
    Ds,
    E,
    F,
    Fs,
    G,
    Gs,
    A,
    As,
    B,
    Rest,
}

impl Pitch {
    /// The engine's frequency for this note in `octave`; zero for a rest.
    pub fn hz(self, octave: u8) -> f32 {
        const OCTAVE_4: [f32; 13] = [
            261.63, 277.18, 293.66, 311.13, 329.63, 349.23, 369.99, 392.0, 415.3, 440.0, 466.16,
            493.88, 0.0,
        ];
        libm::scalbnf(OCTAVE_4[self as usize], i32::from(octave) - 4)
    }
}

/// The engine's `MusicNote`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// The note's name, or a rest.
    pub pitch: Pitch,
    /// Middle C is in octave 4.
    pub octave: u8,
    /// Beats, rounded down to quarters. The four-channel generation reads it as seconds.
    pub duration: f32,
    /// Nominally 0 to 1.
    pub volume: f32,
    /// A number for [`Score::instrument`].
    pub instrument: Option<u16>,
}

/// The engine's `MusicTrack`, without its links to other tracks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Track<'a> {
    /// The waveform of every note, drums included.
    pub wave: Wave,
    /// The duty of every pulse note.
    pub duty: f32,
    /// Starts again after the last note.
    pub looping: bool,
    /// Played one after another.
    pub notes: &'a [Note],
}

/// Where the sequencer finds a song. The caller picks the storage: constants ([`Song`]), a fixed
/// buffer, or shared memory that another thread frees.
pub trait Score {
    /// The track numbered `index`. Only the first [`TRACKS`](super::TRACKS) are played.
    fn track(&self, index: usize) -> Option<Track<'_>>;

    /// The instrument with this number. If this returns `None`, the note plays without an
    /// instrument.
    fn instrument(&self, index: u16) -> Option<&Instrument>;

    /// The note that a looping track goes back to. The notes before it are an intro, and play once.
    /// The real engine always goes back to note 0, unless the player of an exported header runs it.
    fn loop_start(&self, _track: usize) -> usize {
        0
    }
}

/// A song in borrowed memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Song<'a> {
    /// The main track first.
    pub tracks: &'a [Track<'a>],
    /// The instruments that the notes refer to by index.
    pub instruments: &'a [Instrument],
}

impl Score for Song<'_> {
    fn track(&self, index: usize) -> Option<Track<'_>> {
        self.tracks.get(index).copied()
    }

    fn instrument(&self, index: u16) -> Option<&Instrument> {
        self.instruments.get(usize::from(index))
    }
}
