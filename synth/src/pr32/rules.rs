//! All the differences between the generations, as named settings.

use super::Generation;

/// Which voices a sound may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pool {
    /// Each of four voices plays one waveform.
    ByWave,
    /// Effects and music compete for all eight.
    Shared,
    /// A track owns the voice of its number, and effects share the other four.
    Split,
}

/// What a note's duration means to the sequencer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// Seconds, counted to the sample, on one track.
    Seconds,
    /// The time until the next note is in beats, but the note's own length is in seconds.
    BeatsHeldInSeconds,
    /// Both the time until the next note and the note's length are in beats. A rest releases the
    /// note before it.
    GatedBeats,
}

pub(super) struct Rules {
    pub pool: Pool,
    pub timing: Timing,
    /// Instruments and sweeps exist.
    pub shaping: bool,
    /// Loops, exponential curves, pitch envelopes, duty steps and noise sweeps exist.
    pub automation: bool,
    /// A note of no length sounds until it is stopped or stolen.
    pub zero_length_drones: bool,
    pub clamps_duty: bool,
    /// The triangle has sixteen levels.
    pub stepped_triangle: bool,
    pub noise_seed: u16,
    /// Integer route: the mixer's 0.4 is applied twice and the output halved, master volume comes
    /// last, and the high-pass rounds down.
    pub quiet_integer_mixer: bool,
    /// Integer route: a sweep has no effect unless the note also has vibrato.
    pub integer_sweep_needs_vibrato: bool,
}

const V1_5: Rules = Rules {
    pool: Pool::Shared,
    timing: Timing::BeatsHeldInSeconds,
    shaping: true,
    automation: false,
    zero_length_drones: true,
    clamps_duty: false,
    stepped_triangle: false,
    noise_seed: 0x4000,
    quiet_integer_mixer: true,
    integer_sweep_needs_vibrato: true,
};

const V2: Rules = Rules {
    pool: Pool::Split,
    timing: Timing::GatedBeats,
    shaping: true,
    automation: true,
    zero_length_drones: false,
    clamps_duty: true,
    stepped_triangle: true,
    noise_seed: 0x7FFF,
    quiet_integer_mixer: false,
    integer_sweep_needs_vibrato: false,
};

const FOUR_CHANNEL: Rules = Rules {
    pool: Pool::ByWave,
    timing: Timing::Seconds,
    shaping: false,
    zero_length_drones: false,
    ..V1_5
};

impl Rules {
    pub fn of(generation: Generation) -> &'static Self {
        match generation {
            Generation::FourChannel => &FOUR_CHANNEL,
            Generation::V1_5 => &V1_5,
            Generation::V2 => &V2,
        }
    }
}
