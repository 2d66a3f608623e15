//! The formulas that we chose where Picotron's are neither published nor measured.
//!
//! `docs/picotron-sound.md` lists them in a table, so change both together. An argument that has a knob's
//! name is in that knob's units, with the knob's scale already applied.

use super::{Effect, Knob, Row, TICKS_A_SECOND, Track, lerp, measured};

/// The share of its cycle in which a wave from 192 to 255 is high.
pub(super) fn pulse_width(wave: f32) -> f32 {
    lerp(0.5, 1.0 / 32.0, (wave.min(255.0) - 192.0) / 64.0)
}

/// A modulator at full volume changes its carrier's frequency by up to this many times that
/// frequency.
pub(super) const FM_DEPTH: f32 = 4.0;

/// The share of its speed that the low-pass filter keeps from one sample to the next. At 0 it is
/// the measured one-pole filter. With more it overshoots and rings, but it never rings for ever.
pub fn filter_momentum(resonance: f32) -> f32 {
    0.98 * share(resonance)
}

/// The transfer curve of a shape node. This is the curve that Picotron's editor draws.
pub fn shaper(gain: f32, elbow: f32, cut: f32) -> impl Fn(f32) -> f32 {
    let (gain, elbow, top) = (1.0 + 7.0 * gain / 255.0, elbow / 255.0, 1.0 - share(cut));
    let knee = top / gain;
    let to_full = if knee < 1.0 { (1.0 - top) / (1.0 - knee) } else { 1.0 };
    let slope = match elbow {
        ..0.5 => lerp(gain, to_full, 2.0 * elbow),
        _ => lerp(to_full, 0.0, 2.0 * elbow - 1.0),
    };
    move |sample| {
        let over = sample.abs() - knee;
        let size = if over <= 0.0 {
            gain * sample.abs()
        } else if elbow <= 1.0 {
            top + slope * over
        } else {
            let cycles = over * (elbow - 1.0);
            top * (1.0 - 2.0 * (cycles - cycles as u32 as f32)).abs()
        };
        size.copysign(sample)
    }
}

/// The highest level that the soft limiter lets through, where 1 is an oscillator at full volume.
/// It is full scale, so one channel alone never clips.
pub const CEILING: f32 = 1.0 / measured::OUTPUT_LEVEL;

/// A soft limiter. Samples up to 1 are unchanged, and larger ones stay below [`CEILING`]. It runs
/// after every sum and effect, so resonance and feedback cannot grow without limit.
pub(super) fn limit(sample: f32) -> f32 {
    const ROOM: f32 = CEILING - 1.0;
    let over = (sample.abs() - 1.0).max(0.0);
    (sample.abs().min(1.0) + over * ROOM / (over + ROOM)).copysign(sample)
}

/// Left and right. Both are full in the middle, and panning turns the far side down.
pub(super) fn pan_levels(pan: f32) -> [f32; 2] {
    [1.0 - pan / 127.0, 1.0 + pan / 128.0].map(|level| level.clamp(0.0, 1.0))
}

/// The level of echoes, `ticks` after their note ended. They fade out during the eighth second.
pub(super) fn tail_level(ticks: u32) -> f32 {
    (8.0 - ticks as f32 / TICKS_A_SECOND as f32).clamp(0.0, 1.0)
}

/// Converts a time setting of an ADSR or an LFO to ticks. The curve is from Picotron's 2023 design.
pub fn envelope_ticks(time: u8) -> u32 {
    match u32::from(time) {
        time @ ..16 => time,
        time @ ..32 => 16 + 2 * (time - 16),
        time @ ..64 => 48 + 4 * (time - 32),
        time @ ..128 => 176 + 8 * (time - 64),
        time => 688 + 16 * (time - 128),
    }
}

/// Whether a note continues through the empty rows after `row`. If not, the first empty row
/// releases it.
///
/// The evidence: games end short sounds on sustaining instruments with only an empty row, and they
/// hold notes by repeating them. The manual shows a note that continues only after a slide with a
/// speed. It also says that effects without a speed work as in PICO-8, where an empty row is
/// silent.
pub fn plays_on_after(row: Row) -> bool {
    use Effect::*;
    let effect = Effect::from_letter(row.effect);
    row.argument != 0
        && matches!(effect, Some(Slide | SlideDown | SlideUp | Fade | FadeIn | FadeOut))
}

/// Whether a row that names no instrument starts a note: only if it has a pitch and none is held.
pub(super) fn starts_unnamed(row: Row, is_held: bool) -> bool {
    row.pitch.is_some() && !is_held
}

/// Ticks per step of an arpeggio. As in PICO-8, `a00` and `b00` go twice as fast on a fast track.
pub(super) fn arpeggio_ticks(usual: u8, argument: u8, row_ticks: u32) -> u32 {
    u32::from(if argument == 0 && row_ticks <= 8 && usual >= 4 { usual / 2 } else { usual })
}

/// The share of the row's volume that `<` starts from and `>` ends on.
pub(super) fn fade_level(level: u8) -> f32 {
    f32::from(level) / 15.0
}

/// When a knob is multiplied by its parent's value, this parent value leaves the knob unchanged.
pub(super) fn unity(knob: Knob) -> f32 {
    match knob {
        Knob::Volume | Knob::Mix => 64.0,
        _ if knob.is_signed() => 127.0,
        _ => 255.0,
    }
}

/// What a ring modulator at full volume multiplies by.
pub(super) const RING_GAIN: f32 = 1.0;

/// The oscillators stop when the envelopes on these knobs have finished after a release.
pub(super) fn keeps_note_alive(knob: Knob) -> bool {
    matches!(knob, Knob::Volume | Knob::Mix)
}

/// The track that sets a pattern's length: the leftmost that doesn't loop, or the leftmost if they
/// all loop.
pub(super) fn leader<'a>(tracks: impl Iterator<Item = &'a Track>) -> Option<&'a Track> {
    tracks.min_by_key(|track| track.looped().is_some())
}

/// The pitches that `-00` and `+00` reach in one row.
pub(super) const SLIDE_ENDS: [f32; 2] = [0.0, 96.0];

/// Semitones or volume steps per tick, for `s`, `f`, `-` and `+`. `None` means that the slide takes
/// one row.
pub(super) fn slide_rate(speed: u8) -> Option<f32> {
    (speed > 0).then(|| f32::from(speed) / 16.0)
}

/// Volume steps per tick, for `<` and `>`. `None` means that the fade takes one row.
pub(super) fn fade_rate(speed: u8) -> Option<f32> {
    (speed > 0).then(|| f32::from(speed) / 2.0)
}

/// The rate of vibrato and tremolo, in cycles per tick. Each step of `speed` adds 1.875 Hz.
pub(super) fn wobble_rate(speed: u8) -> f32 {
    if speed == 0 { 1.0 / measured::VIBRATO_TICKS } else { f32::from(speed) / 64.0 }
}

/// How many semitones the vibrato goes up and down.
pub(super) fn vibrato_depth(depth: u8) -> f32 {
    if depth == 0 { measured::VIBRATO_DEPTH } else { f32::from(depth) / 8.0 }
}

/// The fraction of the volume that the tremolo removes at its lowest point.
pub(super) fn tremolo_depth(depth: u8) -> f32 {
    if depth == 0 { 0.5 } else { f32::from(depth) / 15.0 }
}

/// The argument of `p` is signed, like the pan knob.
pub(super) fn pan_offset(argument: u8) -> f32 {
    argument.cast_signed().into()
}

pub(super) fn share(knob: f32) -> f32 {
    (knob / 255.0).clamp(0.0, 1.0)
}
