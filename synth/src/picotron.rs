//! The synthesizer of Picotron: instruments made of nodes, played from tracks and patterns.
//!
//! The records ([`Instrument`], [`Track`], [`Pattern`]) have exactly Picotron's memory layout. They
//! are `bytemuck::Pod`, and any bytes are safe to play. The sound is approximate, because
//! Picotron's mixer is closed source: some rules were measured in recordings, and the others are
//! guesses. A later version of this crate may correct the sound.
//!
//! ```
//! use blipsmith_synth::picotron::{ECHO_MEMORY, Instrument, Records, Synth};
//!
//! let memory = Records { instruments: &[Instrument::default()], ..Records::default() };
//! let mut synth = Synth::new(vec![0; ECHO_MEMORY]);
//! synth.press(0, 0, 48, 64);
//!
//! let mut frames = [[0; 2]; 256];
//! synth.render(&memory, &mut frames);
//! assert!(frames.iter().any(|&[left, right]| left > 5_000 && left == right));
//! ```

mod bits;
mod channel;
#[doc(hidden)]
pub mod choices;
mod effect;
mod envelope;
mod instrument;
#[doc(hidden)]
pub mod measured;
mod memory;
mod mixer;
mod param;
mod pattern;
mod synth;
mod track;
mod voice;

pub use bits::Bits;
pub use channel::Place;
pub use effect::Effect;
pub use envelope::{Contour, Envelope, Moment};
pub use instrument::{Instrument, Kind, Node, Operator, Table};
use measured::{CROSSFADE, TICK};
pub use memory::{Memory, Records};
pub use param::{Knob, Param, Relation};
pub use pattern::Pattern;
pub use synth::{Synth, Tap};
pub use track::{Row, Track};

/// Stereo frames a second.
pub const SAMPLE_RATE: u32 = 44_100;

/// Envelopes, effects and rows all move in ticks. This number is rounded: see [`frames`].
pub const TICKS_A_SECOND: u32 = 120;

/// How many notes can sound at once. Music takes the first [`Pattern::CHANNELS`].
pub const CHANNELS: usize = 16;

/// How many nodes can be active at once, on all channels together.
pub const ACTIVE_NODES: usize = 64;

/// How many of the active nodes can be echoes.
pub const ECHOES: usize = 16;

/// The samples of memory that [`Synth::new`] needs for all [`ECHOES`].
pub const ECHO_MEMORY: usize = ECHOES * voice::ECHO_LINE;

/// The frame on which a tick starts. A tick lasts 367 frames.
pub const fn frames(ticks: u64) -> u64 {
    ticks * TICK as u64
}

/// The samples that a voice renders for one tick. The last [`CROSSFADE`] of them overlap the next
/// tick, and do not advance the voice.
const SPAN: usize = TICK + CROSSFADE;

/// The sample at `index` of a tick, where the tick before it would have played `old`.
fn crossfade(old: f32, new: f32, index: usize) -> f32 {
    lerp(old, new, index as f32 / CROSSFADE as f32)
}

fn lerp(from: f32, to: f32, way: f32) -> f32 {
    from + (to - from) * way
}
