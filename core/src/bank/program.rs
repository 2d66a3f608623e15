//! What an item compiles to. The sound card, the board and files all play this.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use synth::picotron::{Pattern, Place};
use synth::pr32::Wave;

/// As many voices as any engine has.
pub const MOST_VOICES: usize = 16;

/// Everything needed to play one item on a fresh engine. Clones share one copy.
#[derive(Clone, Debug)]
pub struct Program {
    pub format: Format,
    /// Only offline: live, what has no end goes on until it is stopped.
    pub length: Length,
    /// The frame that music goes back to, if it loops.
    pub loop_start: u64,
    piece: Arc<dyn Piece>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub sample_rate: u32,
    /// One or two. Samples are interleaved, and times count frames.
    pub channels: usize,
}

/// In frames.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    /// Music that `loops_after` so many frames is ended there.
    UntilSettled {
        at_most: u64,
        loops_after: Option<u64>,
    },
    Exactly(u64),
}

/// An engine's own part of a program.
pub trait Piece: Any + Debug + Send + Sync {
    /// A fresh engine for this piece, silent until it is restarted.
    fn stage(self: Arc<Self>) -> Box<dyn Performance>;

    fn is_same(&self, other: &Program) -> bool;

    /// Whether `other` can be fired or pressed on this piece's stage.
    fn shares_stage_with(&self, other: &Program) -> bool;
}

/// An engine at work. It may be on the sound card's thread, so no method allocates or frees. It
/// may clone and drop a [`Program`] or its piece, which the caller keeps alive.
pub trait Performance: Send {
    /// Silences what is sounding and starts the piece from the top.
    fn restart(&mut self);
    fn stop(&mut self);

    /// Starts no more of a song's notes, and lets the rest play out.
    fn end_music(&mut self) {}

    /// Plays another sound over what is sounding, as a game would.
    fn fire(&mut self, sound: &Program);

    /// Holds a [`note`](super::Contents::note) until `key` is let go.
    fn press(&mut self, key: u8, note: &Program);
    fn let_go(&mut self, key: u8);

    fn render(&mut self, out: &mut [i16]);

    /// Whether the output will stay as it is until the next command.
    fn is_settled(&self) -> bool;

    /// Frames rendered since a voice last sounded.
    fn idle_for(&self) -> u64;

    fn voice(&self, index: usize) -> Option<Voice>;

    fn rows(&self) -> Rows {
        Rows::default()
    }
}

/// Where an engine that plays rows has got to, for a tracker to follow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rows {
    pub pattern: Option<usize>,
    pub channels: [Option<Place>; Pattern::CHANNELS],
}

/// A sounding voice, for the meters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Voice {
    /// From 0 to 1.
    pub level: f32,
    /// The layer or the track of the piece that it plays; none for a key or a fired sound.
    pub part: Option<usize>,
    pub wave: Option<Wave>,
    /// The note that it cut short.
    pub stole: Option<Stolen>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stolen {
    /// None if it was an effect's.
    pub track: Option<usize>,
    /// None if it was noise.
    pub hz: Option<f32>,
}

impl Program {
    /// The seconds that a render is cut at, if it doesn't end by itself.
    pub fn cut_at(&self) -> Option<f32> {
        match self.length {
            Length::Exactly(frames) => Some(self.format.seconds(frames)),
            Length::UntilSettled { .. } => None,
        }
    }

    pub fn new(format: Format, length: Length, piece: impl Piece) -> Self {
        Self { format, length, loop_start: 0, piece: Arc::new(piece) }
    }

    /// None if the program is for another engine than `P`'s.
    pub fn piece<P: Piece>(&self) -> Option<Arc<P>> {
        (self.piece.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }

    pub fn stage(&self) -> Box<dyn Performance> {
        self.piece.clone().stage()
    }

    /// A fresh engine, with the piece starting on its first sample.
    pub fn perform(&self) -> Box<dyn Performance> {
        let mut performance = self.stage();
        performance.restart();
        performance
    }

    pub fn shares_stage_with(&self, other: &Self) -> bool {
        self.format == other.format && self.piece.shares_stage_with(other)
    }

    pub fn is_last_handle(&self) -> bool {
        Arc::strong_count(&self.piece) == 1
    }

    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.piece, &other.piece)
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        (self.format, self.length) == (other.format, other.length)
            && (self.is_clone_of(other) || self.piece.is_same(other))
    }
}

impl Format {
    pub fn frames(self, seconds: f32) -> u64 {
        (seconds * self.sample_rate as f32) as u64
    }

    pub fn seconds(self, frames: u64) -> f32 {
        frames as f32 / self.sample_rate as f32
    }
}

impl Length {
    pub fn at_most(self) -> u64 {
        let (Self::Exactly(frames) | Self::UntilSettled { at_most: frames, .. }) = self;
        frames
    }

    pub fn loops_after(self) -> Option<u64> {
        match self {
            Self::UntilSettled { loops_after, .. } => loops_after,
            Self::Exactly(_) => None,
        }
    }
}
