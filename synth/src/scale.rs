//! Changing the pitch and the volume of one play of a sound.

/// What one play of a sound multiplies its pitch and its volume by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    /// 2 is an octave up, and 0.5 an octave down. Times do not change.
    pub pitch: f32,
    /// 1 leaves the volume as it is.
    pub volume: f32,
}

impl Scale {
    /// No change.
    pub const ONE: Self = Self { pitch: 1.0, volume: 1.0 };

    /// With the pitch from 1/16 to 16 and the volume from 0 to 2. A NaN becomes the lowest value.
    #[expect(clippy::manual_clamp, reason = "`clamp` would keep a NaN")]
    pub fn clamped(self) -> Self {
        Self { pitch: self.pitch.max(0.0625).min(16.0), volume: self.volume.max(0.0).min(2.0) }
    }
}

/// How much a sound's pitch and volume change at random from one play to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RandomRange {
    /// The pitch goes up or down by at most this share. 0.06 is about a semitone.
    pub pitch: f32,
    /// The volume goes down by at most this share.
    pub volume: f32,
}

impl RandomRange {
    /// Every play is the same.
    pub const NONE: Self = Self { pitch: 0.0, volume: 0.0 };
}

/// Picks the random pitch and volume of each play.
///
/// Every new one gives the same series of values. So do the players in exported C++ headers.
///
/// ```
/// use blipsmith_synth::{RandomRange, Randomizer, Scale};
///
/// let mut randomizer = Randomizer::new();
/// let scale = randomizer.vary(Scale::ONE, RandomRange { pitch: 0.1, volume: 0.5 });
/// assert!((0.9..1.1).contains(&scale.pitch) && (0.5..=1.0).contains(&scale.volume));
/// assert_eq!(randomizer.vary(Scale::ONE, RandomRange::NONE), Scale::ONE);
/// ```
#[derive(Clone, Debug)]
pub struct Randomizer(u32);

impl Randomizer {
    /// At the start of the series.
    pub const fn new() -> Self {
        Self(0x9E37_79B9)
    }

    /// `scale`, changed at random within `range`, and then [clamped](Scale::clamped).
    pub fn vary(&mut self, mut scale: Scale, range: RandomRange) -> Scale {
        if range.pitch > 0.0 {
            scale.pitch *= 1.0 + range.pitch * (2.0 * self.next_fraction() - 1.0);
        }
        if range.volume > 0.0 {
            scale.volume *= 1.0 - range.volume * self.next_fraction();
        }
        scale.clamped()
    }

    /// From 0 up to 1, from a 32-bit xorshift generator.
    fn next_fraction(&mut self) -> f32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        (self.0 >> 8) as f32 / 16_777_216.0
    }
}

impl Default for Randomizer {
    fn default() -> Self {
        Self::new()
    }
}
