//! The audio engine of the 32blit handheld.
//!
//! [`Mixer`] is the engine itself, with the controls that a game has. [`Player`] adds what a game
//! must otherwise do itself: it starts layers, changes their pitch and ends them on the update
//! tick.
//!
//! ```
//! use blipsmith_synth::blit::{Mixer, Stage, Waveforms};
//!
//! let mut mixer = Mixer::new();
//! mixer.channels[0].settings.waveforms = Waveforms::SQUARE | Waveforms::SAW;
//! mixer.channels[0].trigger(Stage::Attack);
//!
//! let mut block = [0; 256];
//! mixer.render(&mut block);
//! assert!(block.iter().any(|&sample| sample > 10_000));
//! ```

mod channel;
mod layer;
mod mixer;
mod player;
mod settings;

pub use channel::{Channel, Stage};
pub use layer::{Layer, PitchCurve};
pub use mixer::Mixer;
pub use player::Player;
pub use settings::{Settings, WaveBuffer, Waveforms};

/// The engine's only sample rate.
pub const SAMPLE_RATE: u32 = 22_050;

/// How many channels the engine mixes.
pub const CHANNELS: usize = 8;

/// How often the SDK calls a game's `update`.
pub const TICKS_A_SECOND: u32 = 100;
