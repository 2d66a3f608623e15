//! The formulas that were measured in recordings of Picotron. The guesses are in `choices`.
//!
//! `docs/picotron-sound.md` lists them with their evidence, so change both together. An argument
//! that has a knob's name is in that knob's units, with the knob's scale already applied.

use super::lerp;

/// The frames in a tick.
pub(super) const TICK: usize = 367;

/// Knobs are constant during a tick. Each tick fades in over this many frames, while the tick
/// before it plays on and fades out. So a note starts, changes and stops without a click.
pub(super) const CROSSFADE: usize = 64;

/// The share of full scale that an oscillator at full volume takes.
pub const OUTPUT_LEVEL: f32 = 0.8;

/// The frequencies from C5 to C6. Other octaves are these, doubled or halved. B is five cents
/// below equal temperament.
const OCTAVE_5: [f32; 13] =
    [523.0, 554.0, 587.0, 622.0, 659.0, 698.0, 740.0, 784.0, 831.0, 880.0, 932.0, 985.0, 1046.0];

/// The frequency of a pitch. Only whole pitches were measured.
pub fn hertz(pitch: f32) -> f32 {
    let whole = libm::floorf(pitch);
    let (octave, note) = ((whole as i32).div_euclid(12), (whole as i32).rem_euclid(12) as usize);
    libm::scalbnf(lerp(OCTAVE_5[note], OCTAVE_5[note + 1], pitch - whole), octave - 5)
}

/// How much of the triangle is in a wave from 0 to 64. The rest is a sine.
pub(super) fn triangle_share(wave: f32) -> f32 {
    (wave / 64.0).max(0.0)
}

/// Where in its cycle a wave from 64 to 128 has its peak. The triangle leans over until it is a saw.
pub(super) fn peak_position(wave: f32) -> f32 {
    (wave / 256.0).clamp(0.25, 0.5)
}

/// How much a wave from 128 to 192 is amplified before it is clipped. The saw gets steeper until it
/// is a square. The evidence for this is weak.
pub(super) fn steepness(wave: f32) -> f32 {
    64.0 / (192.0 - wave).clamp(0.01, 64.0)
}

/// The length of the noise loop, in cycles of the note.
pub(super) const NOISE_CYCLES: f32 = 8.0;

/// The share of the way to its input that the low-pass filter moves in one sample.
pub fn low_pass_rate(low: f32) -> f32 {
    high_pass_rate(256.0 - low.min(255.0))
}

/// The high-pass filter is its input minus a low-pass filter with this rate.
pub fn high_pass_rate(high: f32) -> f32 {
    let share = (high / 256.0).clamp(0.0, 1.0);
    share * share
}

/// Samples between echoes.
pub fn echo_samples(delay: f32) -> usize {
    (delay * 126.0) as usize
}

/// A decay lasts one tick longer than the published curve says. A decay of 0 was not measured.
pub(super) fn decay_ticks(published: u32) -> u32 {
    published + published.min(1)
}

/// The ticks in one cycle of `v00`. This was measured on a track of speed 32 only, so it could also
/// be two cycles in each row. But at the default speed, 16 ticks agree with Picotron's manual.
pub(super) const VIBRATO_TICKS: f32 = 16.0;

/// How many semitones `v00` goes up and down.
pub(super) const VIBRATO_DEPTH: f32 = 1.0 / 3.0;

/// How many nodes a channel runs. The root does not count.
pub const CHANNEL_NODES: usize = 8;
