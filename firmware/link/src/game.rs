//! The replies that only a running game gives. The game's end of the link is C++, in the exported
//! header.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use crate::message::Status;

/// The speed at which PixelRoot32 opens its serial port.
pub const BAUD: u32 = 115_200;

/// How many requests may be sent before the first is answered. Two frames fit Arduino's receive
/// buffer.
pub const WINDOW: usize = 2;

/// What a game was built with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Game {
    /// How many sounds it has. They are numbered from zero.
    pub sounds: u16,
    /// The bytes that it has for edited sounds and auditions.
    pub memory: u32,
    /// Its bank's master volume.
    pub master_volume: f32,
    /// Its bank's bitcrush.
    pub bitcrush: u8,
}

/// One of the sounds that a game was built with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BuiltSound {
    /// A hash of its name in the game's code.
    #[serde(with = "postcard::fixint::le")]
    pub id_hash: u32,
    /// A hash of its values.
    #[serde(with = "postcard::fixint::le")]
    pub data_hash: u32,
}

/// As many sounds as fit in one reply.
pub type BuiltSounds = Vec<BuiltSound, 6>;

/// What a game has been doing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    /// `playing` and `position` describe only what the host started.
    pub status: Status,
    /// The bytes of [`Game::memory`] that are in use.
    pub memory_used: u32,
    /// The sounds that the game has played since the last such reply. The newest is last.
    pub fired: Vec<u16, 8>,
}
