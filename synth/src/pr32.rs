//! The audio engine of PixelRoot32: its three generations, in float and in integer arithmetic (see
//! [`Route`]).
//!
//! [`ApuCore`] is the engine itself, with the commands that a game has. [`Player`] adds layers that
//! start after a delay, and rendering in chunks of any size.
//!
//! ```
//! use blipsmith_synth::pr32::{ApuCore, Config, Event, Generation, Route, Wave};
//!
//! let mut core: ApuCore = ApuCore::new(Config::new(Generation::V2, Route::Float, 22_050));
//! core.play(&Event::new(Wave::Pulse, 988.0, 0.07, 0.6));
//!
//! let mut block = [0; 256];
//! core.render(&mut block);
//! assert!(block.iter().any(|&sample| sample > 5_000));
//! ```

mod allocator;
mod apu;
mod config;
mod event;
mod float;
mod four_channel;
mod instrument;
mod integer;
mod mixer;
mod music;
mod noise;
mod player;
mod rules;
mod sequencer;
mod voice;

pub use apu::ApuCore;
pub use config::{Config, Generation, Route, dac_code};
pub use event::{Breakpoints, Curve, Event, Layer, Wave};
pub use instrument::{Instrument, LfoTarget};
pub use music::{Note, Pitch, Score, Song, Track};
pub use player::Player;
pub use voice::{Stage, StolenNote, VoiceStatus};

/// How many voices the engine mixes. The four-channel generation uses the first four.
pub const VOICES: usize = 8;

/// How many tracks a song can have.
pub const TRACKS: usize = 4;
