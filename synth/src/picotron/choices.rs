//! The formulas that we chose where Picotron's are not published. None of them was compared with
//! Picotron's audio.
//!
//! `docs/picotron.md` lists them in a table, so change both together. An argument that has a knob's
//! name is in that knob's units, with the knob's scale already applied.

use core::f32::consts::FRAC_1_SQRT_2;

use super::{Effect, Knob, Row, TICKS_A_SECOND, Track, lerp};

/// Equal temperament, with A above middle C at 440 Hz.
pub fn hertz(pitch: f32) -> f32 {
    440.0 * libm::exp2f((pitch - 57.0) / 12.0)
}

/// A crossfade between two of the shapes in wavetable 0.
pub(super) struct Blend {
    /// 0 is sine, 1 triangle, 2 saw and 3 pulse.
    pub shapes: [usize; 2],
    pub way: f32,
    /// The share of the pulse's cycle that is high.
    pub duty: f32,
}

/// The shapes are at 0, 64, 128 and 192, with linear crossfades between them. Above 192 the pulse
/// gets narrower.
pub(super) fn blend(wave: f32) -> Blend {
    let place = wave.clamp(0.0, 255.0) / 64.0;
    let first = (place as usize).min(2);
    let duty = lerp(0.5, 1.0 / 32.0, (place - 3.0).max(0.0));
    Blend { shapes: [first, first + 1], way: (place - first as f32).min(1.0), duty }
}

/// The length of the noise loop, in cycles. Noise is read at the same number of samples per second
/// as a shape.
pub(super) const NOISE_CYCLES: f32 = 8.0;

/// A modulator at full volume changes its carrier's frequency by up to this many times that
/// frequency.
pub(super) const FM_DEPTH: f32 = 4.0;

/// The low-pass cutoff. The knob lowers it from 20 kHz by up to ten octaves. The slope is 12 dB per
/// octave.
pub fn low_pass_hertz(low: f32) -> f32 {
    20_000.0 * libm::exp2f(-10.0 * share(low))
}

/// The high-pass cutoff. The knob raises it through the same ten octaves as the low-pass.
pub fn high_pass_hertz(high: f32) -> f32 {
    low_pass_hertz(255.0 - high)
}

/// The level of a filter, which falls to nothing over the last 16 steps of its knob.
pub(super) fn filter_level(knob: f32) -> f32 {
    ((255.0 - knob) / 16.0).clamp(0.0, 1.0)
}

/// The filter's Q, from a flat response up to 16. The filter never self-oscillates.
pub fn filter_q(resonance: f32) -> f32 {
    FRAC_1_SQRT_2 * libm::exp2f(4.5 * share(resonance))
}

/// Samples between echoes. The longest delay is 0.75 seconds, as Picotron's manual says.
pub fn echo_samples(delay: f32) -> usize {
    (delay * 128.0) as usize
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
pub const CEILING: f32 = 1.5;

/// A soft limiter. Samples up to 1 are unchanged, and larger ones stay below [`CEILING`]. It runs
/// after every sum and effect, so resonance and feedback cannot grow without limit.
pub(super) fn limit(sample: f32) -> f32 {
    const ROOM: f32 = CEILING - 1.0;
    let over = (sample.abs() - 1.0).max(0.0);
    (sample.abs().min(1.0) + over * ROOM / (over + ROOM)).copysign(sample)
}

/// The share of full scale that an oscillator at full volume takes. One channel stays under 0.6.
pub const OUTPUT_LEVEL: f32 = 0.4;

/// Left and right. Both are full in the middle, and panning turns the far side down.
pub(super) fn pan_levels(pan: f32) -> [f32; 2] {
    [1.0 - pan / 127.0, 1.0 + pan / 128.0].map(|level| level.clamp(0.0, 1.0))
}

/// Removes the click when the signal jumps at a note's start. The jump is smoothed by an offset,
/// which is multiplied by this after each sample.
pub(super) const CLICK_DECAY: f32 = 0.96;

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

/// How many nodes a channel runs. Picotron's design says eight, and we assume that this includes
/// the root.
pub const CHANNEL_NODES: usize = 8;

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
pub(super) fn wobble_rate(speed: u8, row_ticks: u32) -> f32 {
    if speed == 0 { 1.0 / row_ticks as f32 } else { f32::from(speed) / 64.0 }
}

/// How many semitones the vibrato goes up and down.
pub(super) fn vibrato_depth(depth: u8) -> f32 {
    if depth == 0 { 0.5 } else { f32::from(depth) / 8.0 }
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
