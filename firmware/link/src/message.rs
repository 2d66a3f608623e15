//! The bodies of frames. The host sends one [`Request`] at a time, and each gets a [`Reply`].

use serde::{Deserialize, Serialize};

use crate::chip::{Chip, Output};
use crate::game::{Activity, BuiltSounds, Game};
use crate::part::Edition;

/// The most bytes in a [`Request::Load`] or a [`Request::WriteBank`].
pub const MAX_CHUNK_BYTES: usize = 108;

/// Milliseconds without a request after which the board silences what the host started.
pub const HOST_LOST_MS: u64 = 3_000;

/// A request from the host.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request<'a> {
    /// Opens a session, and silences what an earlier one started.
    Hello,
    /// Does nothing but fetch the status and show that the host is there.
    Poll,
    /// Picks the output and its pins.
    Configure(Output),
    /// Adds to the sound or song being loaded. Any other request abandons an unfinished one.
    Load {
        /// Whole [`Part`](crate::part::Part)s, one after another.
        parts: &'a [u8],
        /// How to start the sound or song. It is sent with the last parts.
        then: Option<Start>,
    },
    /// Acts on the running engine.
    Control(Control),
    /// Silences the board and begins a new stored bank. The old one stays until the commit.
    BeginBank,
    /// The bank's next bytes: a multiple of four.
    WriteBank(&'a [u8]),
    /// Makes the new bank the stored one, if it reads back from flash with this CRC-32.
    CommitBank(u32),
    /// Asks a game what it was built with.
    DescribeGame,
    /// Asks a game for its sounds, from this number on.
    ListSounds(u16),
    /// Like `Poll`, but a game also says which sounds it has played.
    Watch,
    /// Makes a game play the sound with this number as it was built.
    Restore(u16),
}

/// How a loaded sound or song starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    /// On a fresh engine, so that the samples are the same as in an offline render.
    Play,
    /// Mixed with what is already playing, as in a game. If the running engine has a different
    /// setup, it is replaced first.
    Fire,
    /// Like `Fire`, but plays only the sound's first layer. [`Control::NoteOff`] with the same key
    /// releases it.
    NoteOn(u8),
}

/// A command for the running engine.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Control {
    /// Silences every voice, the song and the layers that were waiting.
    Stop,
    /// Releases the note that this key started.
    NoteOff(u8),
    /// Starts no more of the song's notes.
    StopMusic,
    /// Pauses everything that is playing. New notes and effects can still be played during the
    /// pause. A `Stop`, a `Play` or a song discards what was paused.
    Pause,
    /// Continues from the exact sample at which it was paused.
    Resume,
    /// Beats a minute.
    Bpm(f32),
    /// Divides the durations of the song's notes.
    TempoFactor(f32),
    /// From 0 to 1.
    MasterVolume(f32),
    /// The bits to keep; 0 is off.
    Bitcrush(u8),
}

/// The board's reply to a request.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    /// To [`Request::Hello`].
    Greeting(Greeting),
    /// The request was carried out. For a retry, this may have happened the first time it arrived.
    Done(Status),
    /// Nothing was done yet: send the same frame again.
    Busy,
    /// The board doesn't know this session: it restarted, the session timed out, or another host
    /// took over. This is also the reply to a request of another protocol version.
    UnknownSession,
    /// The request won't be carried out.
    Refused(Refusal),
    /// To [`Request::DescribeGame`].
    Game(Game),
    /// To [`Request::ListSounds`].
    Sounds(BuiltSounds),
    /// To [`Request::Watch`].
    Activity(Activity),
}

/// Why a request was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refusal {
    /// This firmware cannot decode it.
    NotUnderstood,
    /// It needs an earlier request or part that didn't come.
    OutOfOrder,
    /// It exceeds one of the [`Limits`].
    OverLimit,
    /// The chip does not have this output, or one of the pins cannot be used.
    BadOutput,
    /// The flash is too small, or didn't keep what was written.
    FlashFailed,
}

/// Describes a board and what it supports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Greeting {
    /// The firmware's release: major, minor, patch.
    pub release: [u16; 3],
    /// The board's chip.
    pub chip: Chip,
    /// A bit for each [`Engine`] that it plays, counting from the lowest.
    pub engines: u32,
    /// A bit for each kind of [`Output`] that it has, counting from the lowest.
    pub outputs: u32,
    /// The largest sounds, songs and banks that it accepts.
    pub limits: Limits,
}

/// An engine that a board may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// One of PixelRoot32's.
    Pr32(Edition),
    /// 32blit's.
    Blit,
}

impl Engine {
    pub(crate) fn bit(self) -> u32 {
        match self {
            Self::Pr32(Edition::FourChannel) => 1,
            Self::Pr32(Edition::V1_5) => 2,
            Self::Pr32(Edition::V2) => 4,
            Self::Blit => 8,
        }
    }
}

impl Greeting {
    /// Whether it comes from a running game. A game has its own wiring, so it offers no output.
    pub fn is_game(&self) -> bool {
        self.outputs == 0
    }

    /// Whether the board has this kind of output.
    pub fn has(&self, output: Output) -> bool {
        self.outputs & output.bit() != 0
    }

    /// Whether the board has this engine.
    pub fn plays(&self, engine: Engine) -> bool {
        self.engines & engine.bit() != 0
    }
}

/// The release of this crate, which is that of the editor and the firmware built with it.
pub const RELEASE: [u16; 3] = [
    number(env!("CARGO_PKG_VERSION_MAJOR")),
    number(env!("CARGO_PKG_VERSION_MINOR")),
    number(env!("CARGO_PKG_VERSION_PATCH")),
];

const fn number(digits: &str) -> u16 {
    match u16::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("a version number must fit 16 bits"),
    }
}

/// The limits of what a board accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Limits {
    /// The lowest sample rate and the highest, in hertz.
    pub rates: [u32; 2],
    /// Layers in a sound.
    pub layers: u32,
    /// Notes in a song, all tracks together.
    pub notes: u32,
    /// Instruments in a sound or a song.
    pub instruments: u32,
    /// Bytes in a stored bank.
    pub bank_bytes: u32,
}

/// The board's status. The counters start at zero when the board boots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// Whether anything is sounding, or waiting to.
    pub playing: bool,
    /// Samples played since the engine was last reset. It does not advance during a pause, and it
    /// wraps.
    pub position: u32,
    /// Thousandths of a core's time that the audio takes; zero while nothing plays.
    pub load: u16,
    /// How many voices are sounding.
    pub voices: u8,
    /// How many times the output ran out of samples or stalled, and was restarted.
    pub underruns: u32,
    /// How many damaged frames were dropped.
    pub drops: u32,
}
