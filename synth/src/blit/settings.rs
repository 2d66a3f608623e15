//! What a game sets on a channel.

use core::ops::BitOr;

/// The samples that [`Waveforms::WAVE`] plays. It plays one sample per frame and ignores the
/// frequency.
pub type WaveBuffer = [i16; 64];

/// A set of waveforms, which are averaged. The bits are the SDK's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Waveforms(pub u8);

impl Waveforms {
    /// A new random value in each cycle.
    pub const NOISE: Self = Self(128);
    /// A pulse wave. The pulse width sets how much of each cycle is high.
    pub const SQUARE: Self = Self(64);
    /// A rising ramp.
    pub const SAW: Self = Self(32);
    /// Up, then down.
    pub const TRIANGLE: Self = Self(16);
    /// A table of 256 values.
    pub const SINE: Self = Self(8);
    /// The wave buffer.
    pub const WAVE: Self = Self(1);

    /// Whether any of `others` is in the set.
    pub fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }
}

impl BitOr for Waveforms {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The fields of the SDK's `AudioChannel` that a game sets.
///
/// A stage of 0 ms divides by zero in the SDK. Here it takes one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// If the set is empty, the channel is silent.
    pub waveforms: Waveforms,
    /// Hertz.
    pub frequency: u16,
    /// 65535 is full.
    pub volume: u16,
    /// How long a square wave is high, where 65536 is a whole cycle.
    pub pulse_width: u16,
    /// The rise to full level.
    pub attack_ms: u16,
    /// The fall to the sustain level.
    pub decay_ms: u16,
    /// 65535 is full. At zero the channel goes off after its decay.
    pub sustain: u16,
    /// The fall to silence.
    pub release_ms: u16,
    /// Turns the filter on. The SDK calls it a low-pass filter, but it boosts high frequencies.
    pub filter_enable: bool,
    /// In hertz. A higher value gives a stronger boost.
    pub filter_cutoff_frequency: u16,
    /// What [`Waveforms::WAVE`] plays.
    pub wave_buffer: WaveBuffer,
}

impl Settings {
    /// The settings of a new channel.
    pub const DEFAULT: Self = Self {
        waveforms: Waveforms(0),
        frequency: 660,
        volume: u16::MAX,
        pulse_width: 32_767,
        attack_ms: 2,
        decay_ms: 6,
        sustain: u16::MAX,
        release_ms: 1,
        filter_enable: false,
        filter_cutoff_frequency: 0,
        wave_buffer: [0; 64],
    };
}
