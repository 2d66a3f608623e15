//! Waveforms and sweep curves, for code that works with any engine.

use super::keyword::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waveform {
    Pulse,
    Triangle,
    Saw,
    Sine,
    Noise,
}

/// How pitch moves from one value to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SweepCurve {
    /// In equal steps of hertz.
    #[default]
    Linear,
    /// In equal steps of semitones.
    Exponential,
}

impl Keyword for SweepCurve {
    const ALL: &[(Self, &str, &str)] =
        &[(Self::Linear, "linear", "Lin"), (Self::Exponential, "exponential", "Exp")];
}
