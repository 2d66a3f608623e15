//! Which engine to reproduce.

use super::rules::Rules;

/// A generation of the engine. The same numbers sound different on each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generation {
    /// The early engine: two pulses, a triangle and a noise. It follows the engine's document and
    /// is not checked against an engine.
    FourChannel,
    /// Engine 1.5.0.
    V1_5,
    /// Engine 1.9.0 and later: the APU library 2.x in its default profile.
    V2,
}

/// The arithmetic that the engine uses on a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Desktops, the ESP32 and the ESP32-S3.
    Float,
    /// Chips without an FPU, such as the ESP32-C3. The four-channel generation has no such route
    /// and renders as on the float one.
    Integer,
}

/// What an engine is built with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The generation of the engine.
    pub generation: Generation,
    /// Which arithmetic is used.
    pub route: Route,
    /// Samples a second. Zero is taken as one.
    pub sample_rate: u32,
    /// Samples between sequencer passes in a [`Player`](super::Player). Zero is taken as one.
    pub block: u32,
}

impl Config {
    /// A configuration with the engine's default block size.
    pub const fn new(generation: Generation, route: Route, sample_rate: u32) -> Self {
        let block = match (generation, route) {
            (Generation::V2, Route::Float) => 512,
            (Generation::V2, Route::Integer) => 1024,
            (Generation::V1_5, Route::Integer) => 128,
            _ => 256,
        };
        Self { generation, route, sample_rate, block }
    }

    /// `seconds` as a count of samples, rounded down in `f32` as the engine does it.
    pub fn samples(&self, seconds: f32) -> u32 {
        (seconds * self.rate()) as u32
    }

    pub(super) fn rate(&self) -> f32 {
        self.sample_rate as f32
    }

    pub(super) fn rules(&self) -> &'static Rules {
        Rules::of(self.generation)
    }
}

/// What the classic ESP32's internal DAC is given for `sample`: eight bits of offset binary, with
/// the engine's headroom of 0.7.
///
/// ```
/// use blipsmith_synth::pr32::dac_code;
/// assert_eq!([i16::MIN, 0, i16::MAX].map(dac_code), [38, 128, 217]);
/// ```
pub fn dac_code(sample: i16) -> u8 {
    (((f32::from(sample) * 0.7) as i32 + 32_768) >> 8) as u8
}
