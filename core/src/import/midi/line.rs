//! A line is a series of notes that one track can play, because no two start together.

use super::score::MidiNote;

/// Notes that start within this many seconds of each other are a chord.
const CHORD_SECONDS: f64 = 0.025;

/// A rest must last this many seconds before another part may play in it.
const LONG_REST_SECONDS: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Top,
    Bottom,
}

/// Takes the highest or the lowest note of each chord out of `notes`.
///
/// A note that is over an octave from a held one belongs to the other hand, and doesn't cut it off.
pub fn take(notes: &mut Vec<MidiNote>, edge: Edge) -> Vec<MidiNote> {
    let height = |note: &MidiNote| i16::from(note.key) * if edge == Edge::Top { 1 } else { -1 };
    let (mut line, mut others, mut rest) = (Vec::<MidiNote>::new(), Vec::new(), &notes[..]);
    while let Some(first) = rest.first() {
        let size = rest.partition_point(|note| note.start < first.start + CHORD_SECONDS);
        let (chord, later) = rest.split_at(size.max(1));
        let outer = (0..chord.len()).max_by_key(|&at| height(&chord[at])).filter(|&at| {
            let middle = f64::midpoint(chord[at].start, chord[at].end);
            line.last()
                .is_none_or(|held| held.end <= middle || height(held) - height(&chord[at]) <= 12)
        });
        for (at, &note) in chord.iter().enumerate() {
            if Some(at) == outer { &mut line } else { &mut others }.push(note);
        }
        rest = later;
    }
    *notes = others;
    line
}

/// The top line of `notes`.
pub fn top(notes: &[MidiNote]) -> Vec<MidiNote> {
    take(&mut notes.to_vec(), Edge::Top)
}

/// Whether `note` starts in a long rest of `line`.
pub fn is_in_rest(line: &[MidiNote], note: &MidiNote) -> bool {
    let next = line.partition_point(|other| other.start <= note.start + CHORD_SECONDS);
    let from = next.checked_sub(1).map_or(f64::NEG_INFINITY, |before| line[before].end);
    let to = line.get(next).map_or(f64::INFINITY, |next| next.start);
    from <= note.start + CHORD_SECONDS && to - from >= LONG_REST_SECONDS
}

/// Adds the notes of `other` that start in the long rests of `line`.
pub fn fill_rests(line: &mut Vec<MidiNote>, other: &[MidiNote]) {
    let added: Vec<_> = other.iter().filter(|note| is_in_rest(line, note)).copied().collect();
    line.extend(added);
    line.sort_by(|a, b| a.start.total_cmp(&b.start));
}

/// Whether `line` has a note that starts with `note`, and has the same name in any octave.
pub fn doubles(line: &[MidiNote], note: &MidiNote) -> bool {
    let first = line.partition_point(|other| other.start < note.start - 2.0 * CHORD_SECONDS);
    let mut near =
        line[first..].iter().take_while(|it| it.start < note.start + 2.0 * CHORD_SECONDS);
    near.any(|other| other.key % 12 == note.key % 12)
}

pub fn mean_key(notes: &[MidiNote]) -> f64 {
    notes.iter().map(|note| f64::from(note.key)).sum::<f64>() / notes.len().max(1) as f64
}

/// The share of `notes` for which `is_so` is true.
pub fn share(notes: &[MidiNote], is_so: impl Fn(&MidiNote) -> bool) -> f64 {
    notes.iter().filter(|note| is_so(note)).count() as f64 / notes.len().max(1) as f64
}
