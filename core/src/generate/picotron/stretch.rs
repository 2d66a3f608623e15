//! Makes a track or an envelope longer or shorter.

use synth::picotron::{Contour, Envelope, Row, Track, choices};

use crate::bank::picotron::params;

/// At this speed or less, the rows draw a curve, and one step of speed is a large change.
const FAST: u32 = 3;

/// Returns the ratio that was really applied, which is as near to `ratio` as whole ticks allow.
pub fn track(track: &mut Track, ratio: f32) -> f32 {
    let (old, speed) = (*track, track.row_ticks());
    let rows = old.written_rows().rfind(|row| row.0 < old.length()).map_or(0, |row| row.0 + 1);
    if speed > FAST || rows < 8 || old.delay != 0 {
        track.speed = (speed as f32 * ratio).round().clamp(1.0, 255.0) as u8;
        return f32::from(track.speed) / speed as f32;
    }
    let stretched = (rows as f32 * ratio).round() as usize;
    let slower = stretched.div_ceil(Track::ROWS);
    let count = stretched / slower;
    if (count, slower) == (rows, 1) {
        return 1.0;
    }
    let mut next = 0;
    for index in 0..Track::ROWS {
        let from = index * rows / count;
        let mut row = if index < count { old.row(from) } else { Row::default() };
        if from < next {
            // A repeated row must not start its note again.
            row.instrument = None;
        } else if row != Row::default() {
            for skipped in (next..from).rev().map(|at| old.row(at)) {
                row.pitch = row.pitch.or(skipped.pitch);
                row.instrument = row.instrument.or(skipped.instrument);
            }
        }
        track.set_row(index, row);
        next = from + 1;
    }
    track.speed = (speed as usize * slower) as u8;
    track.set_length(count as u8, None);
    (count * slower) as f32 / rows as f32
}

/// A time of zero stays zero.
pub fn envelope(envelope: &mut Envelope, ratio: f32) {
    let times: &[usize] = match envelope.contour() {
        Contour::Adsr => &[Envelope::ATTACK, Envelope::DECAY, Envelope::RELEASE],
        Contour::Lfo => &[Envelope::PERIOD],
        Contour::Data => return steps(envelope, ratio),
    };
    for &time in times {
        let old = envelope.data[time];
        envelope.data[time] =
            params::time_byte(choices::envelope_ticks(old) as f32 * ratio).max(old.min(1));
    }
}

fn steps(envelope: &mut Envelope, ratio: f32) {
    let (old, speed) = (envelope.data, f32::from(envelope.speed) * ratio);
    if speed == 0.0 || ratio == 1.0 {
        return;
    }
    if !envelope.flags.has(Envelope::SMOOTH) || envelope.loop_end > 0 || envelope.start > 0 {
        envelope.speed = speed.round().max(1.0) as u8;
        return;
    }
    // The speed is a whole number, so the levels are read again at the new times.
    envelope.speed = speed.ceil() as u8;
    let level = |step: usize| f32::from(old[step.min(old.len() - 1)]);
    for (step, byte) in envelope.data.iter_mut().enumerate() {
        let place = step as f32 * f32::from(envelope.speed) / speed;
        let [before, after] = [0, 1].map(|next| level(place as usize + next));
        *byte = params::byte(before + (after - before) * place.fract());
    }
}
