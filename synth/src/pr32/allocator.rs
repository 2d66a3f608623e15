//! Which voice a new sound takes.

use core::ops::Range;

use super::rules::Pool;
use super::{TRACKS, VOICES, Wave};

/// The state of a voice that the allocator needs.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub idle: bool,
    /// An idle voice keeps the waveform that it last played.
    pub wave: Wave,
    /// Samples left in the note or in its release; zero if it has no end.
    pub remaining: u64,
}

pub(super) type Slots = [Slot; VOICES];

/// The voice for a played event; none if this engine has no voice for `wave`.
pub(super) fn for_event(slots: &Slots, pool: Pool, wave: Wave) -> Option<usize> {
    let range = match (pool, wave) {
        (Pool::Shared, _) => 0..VOICES,
        (Pool::Split, _) => TRACKS..VOICES,
        (Pool::ByWave, Wave::Pulse) => 0..2,
        (Pool::ByWave, Wave::Triangle) => 2..3,
        (Pool::ByWave, Wave::Noise) => 3..4,
        (Pool::ByWave, Wave::Sine | Wave::Saw) => return None,
    };
    let mut idle = range.clone().filter(|&i| slots[i].idle);
    let same_wave = idle.clone().find(|&i| slots[i].wave == wave);
    same_wave.or(idle.next()).or_else(|| nearest_its_end(slots, range))
}

/// The voice for a drum hit in the split pool. It prefers the voice of a resting track to stealing
/// a voice from an effect.
pub(super) fn for_drum(slots: &Slots, gates: &[bool; TRACKS]) -> Option<usize> {
    let resting_tracks = (0..TRACKS).filter(|&track| !gates[track]);
    let idle = (TRACKS..VOICES).chain(resting_tracks).find(|&i| slots[i].idle);
    idle.or_else(|| nearest_its_end(slots, TRACKS..VOICES))
}

fn nearest_its_end(slots: &Slots, range: Range<usize>) -> Option<usize> {
    range.min_by_key(|&i| slots[i].remaining)
}
