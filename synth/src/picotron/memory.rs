//! Where the synthesizer reads its records.

use super::{Instrument, Pattern, Track, choices};

/// The synthesizer reads this again on every tick, so a change is heard at once, like a `poke` in
/// Picotron. A missing record is silent.
pub trait Memory {
    /// The instrument with this number.
    fn instrument(&self, number: usize) -> Option<&Instrument>;

    /// The track with this number.
    fn track(&self, number: usize) -> Option<&Track>;

    /// The pattern with this number.
    fn pattern(&self, number: usize) -> Option<&Pattern>;

    /// A pattern's length in ticks. By default this is the length of its leftmost track that
    /// doesn't loop, or of its leftmost track if they all loop. `None` if it has no tracks, which
    /// ends a song.
    #[doc(hidden)]
    fn pattern_ticks(&self, number: usize) -> Option<u32> {
        let pattern = self.pattern(number)?;
        let leader = choices::leader(pattern.playing().filter_map(|track| self.track(track)))?;
        let ticks = match u32::from(u16::from_le_bytes(pattern.length)) {
            0 => leader.ticks(),
            rows @ ..0x8000 => rows * u32::from(Track::DEFAULT_SPEED),
            flagged => flagged - 0x8000,
        };
        Some(ticks.max(1))
    }

    /// The pattern that a song goes to after this one.
    #[doc(hidden)]
    fn pattern_after(&self, number: usize) -> Option<usize> {
        let has = |number, flow| self.pattern(number).is_some_and(|found| found.flow.has(flow));
        let next = match (has(number, Pattern::STOP), has(number, Pattern::LOOP_END)) {
            (true, _) => return None,
            (_, true) => (0..=number).rfind(|&at| has(at, Pattern::LOOP_START)).unwrap_or(0),
            _ => number.checked_add(1)?,
        };
        self.pattern_ticks(next).map(|_| next)
    }
}

/// Memory as three slices, which `bytemuck::cast_slice` can cut from Picotron's own image.
#[derive(Clone, Copy, Default)]
pub struct Records<'a> {
    /// Indexed by instrument number.
    pub instruments: &'a [Instrument],
    /// Indexed by track number.
    pub tracks: &'a [Track],
    /// Indexed by pattern number.
    pub patterns: &'a [Pattern],
}

impl Memory for Records<'_> {
    fn instrument(&self, number: usize) -> Option<&Instrument> {
        self.instruments.get(number)
    }

    fn track(&self, number: usize) -> Option<&Track> {
        self.tracks.get(number)
    }

    fn pattern(&self, number: usize) -> Option<&Pattern> {
        self.patterns.get(number)
    }
}
