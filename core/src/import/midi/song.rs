//! Turns the chosen parts of a score into a song.

use std::cmp::Reverse;

use anyhow::{Result, ensure};
use synth::pr32::{TRACKS, Wave};

use super::choice::{HIGHEST_BASS, Tracks};
use super::grid::Grid;
use super::line::{self, Edge};
use super::score::{MidiNote, Part, Score};
use crate::bank::pr32::params::{BARS, BPM};
use crate::bank::pr32::roll::{BAR, Roll, TimedNote};
use crate::bank::pr32::{Bank, Note, Song, Track};
use crate::bank::{Name, counted};

/// The volume of a note at full velocity. It leaves headroom for the other tracks.
const MAX_VOLUME: f32 = 0.5;

/// A song that is longer than this many seconds is not a short loop, so its last bar may be cut.
const SHORT_LOOP_SECONDS: f64 = 30.0;

const GUESSED_NAMES: &str = "the names of the parts are not in UTF-8, so their encoding is a guess";

/// A track that has no notes yet, and the notes for it.
struct Lane {
    track: Track,
    notes: Vec<MidiNote>,
}

/// The song, and what had to change. Its drums are added to `bank`, but the song is not.
pub fn arrange(
    score: &Score,
    tracks: &Tracks,
    bank: &mut Bank,
    name: Name,
) -> Result<(Song, Vec<String>)> {
    let (lanes, mut remarks) = lanes(score, tracks);
    let starts: Vec<_> = lanes.iter().flat_map(|lane| &lane.notes).map(|note| note.start).collect();
    let grid = Grid::fitting(&score.tempo, &starts)?;
    let longest_rest = if score.last_note_end > SHORT_LOOP_SECONDS {
        0.02 * score.last_note_end
    } else {
        f64::MAX
    };
    let end = grid.ticks(score.last_bar_end.min(score.last_note_end + longest_rest)).round();
    let most = BARS.limits[1];
    ensure!(end < f64::from(most) * f64::from(BAR), "it is longer than the limit of {most} bars");

    let placed: Vec<_> = lanes.iter().map(|lane| placed_notes(lane, grid, bank)).collect();
    // Every track is as long as the others, so that they loop together.
    let length = placed.iter().flatten().map(|timed| timed.start + 1).fold(end as u32, u32::max);
    let mut song = Song { bpm: BPM.param.tidy(grid.bpm() as f32), ..Song::new(name) };
    let (mut lost_notes, mut lost_hits) = (0, 0);
    for (Lane { track, notes: wanted }, notes) in lanes.iter().zip(placed) {
        let roll = Roll { bank, song: &song };
        let track = Track { notes: roll.queue(track, notes, length), ..track.clone() };
        *if track.wave == Wave::Noise { &mut lost_hits } else { &mut lost_notes } +=
            wanted.len() - roll.notes(&track).len();
        song.tracks.push(track);
    }

    if score.has_guessed_names {
        remarks.push(GUESSED_NAMES.to_owned());
    }
    let written = grid.bpm() / grid.factor;
    if grid.factor != 1.0 {
        remarks.push(format!("the song is written at {} BPM, not {written:.0}, so that its notes fit the engine's ticks; it plays at the same speed", song.bpm));
    }
    let pitched =
        lanes.iter().filter(|lane| lane.track.wave != Wave::Noise).flat_map(|lane| &lane.notes);
    let counts = [
        (
            score.tempo.sections.len() - 1,
            "tempo change",
            format!("written out as note lengths at {} BPM, since a song has one tempo", song.bpm),
        ),
        (grid.moved(&starts), "note", "quantised to the nearest tick".into()),
        (lost_notes, "note", "dropped, since they are faster than the engine's ticks".into()),
        (
            lost_hits,
            "drum hit",
            "dropped, since the engine has no room for them on their ticks".into(),
        ),
        (
            pitched.filter(|note| !Note::KEYS.contains(&note.key)).count(),
            "note",
            "out of range, and moved into range by whole octaves".into(),
        ),
        (score.controls, "other message", "dropped (programs, controllers and pitch bends)".into()),
    ];
    let counts = counts.into_iter().filter(|it| it.0 > 0);
    remarks.extend(counts.map(|(count, noun, what)| format!("{}: {what}", counted(count, noun))));
    Ok((song, remarks))
}

/// The notes of each track that has a part, and a remark on each part that loses notes.
fn lanes(score: &Score, tracks: &Tracks) -> (Vec<Lane>, Vec<String>) {
    let mut left: Vec<_> = score.parts.iter().map(|part| part.notes.clone()).collect();
    let mut played = vec![0; left.len()];
    let tracks: Vec<_> = tracks.iter().filter(|parts| !parts.is_empty()).collect();
    let is_pitched = |parts: &&Vec<usize>| !score.parts[parts[0]].is_drums;
    let bass = tracks.iter().rposition(is_pitched).filter(|&index| index > 0);
    let mut lanes = Vec::new();
    for (index, parts) in tracks.iter().enumerate() {
        let bottom = line::take(&mut left[parts[0]].clone(), Edge::Bottom);
        let is_bass = Some(index) == bass && line::mean_key(&bottom) < HIGHEST_BASS + 5.0;
        let mut notes = Vec::new();
        for &part in *parts {
            let count = notes.len();
            match (is_pitched(parts), is_bass) {
                (false, _) => notes.append(&mut left[part]),
                (true, true) => {
                    line::fill_rests(&mut notes, &line::take(&mut left[part], Edge::Bottom))
                }
                (true, false) => {
                    line::fill_rests(&mut notes, &line::take(&mut left[part], Edge::Top))
                }
            }
            played[part] += notes.len() - count;
        }
        let role = match (is_pitched(parts), is_bass) {
            (false, _) => TRACKS - 1,
            (true, true) => 2,
            (true, false) => index.min(1),
        };
        lanes.extend(
            (!notes.is_empty()).then(|| Lane { track: Track::default_for(role, true), notes }),
        );
    }
    let remark = |(part, played): (&Part, usize)| match part.notes.len() - played {
        0 => None,
        lost if played == 0 => {
            Some(format!("{:?} is left out, with its {}", part.name, counted(lost, "note")))
        }
        lost => Some(format!(
            "{:?} loses {lost} of its {} notes, since a track plays one at a time",
            part.name,
            part.notes.len()
        )),
    };
    (lanes, score.parts.iter().zip(played).filter_map(remark).collect())
}

fn placed_notes(lane: &Lane, grid: Grid, bank: &mut Bank) -> Vec<TimedNote> {
    if lane.track.wave != Wave::Noise {
        let timed = |([start, end], midi): ([u32; 2], _)| TimedNote {
            start,
            length: end - start,
            note: note(midi),
        };
        return grid.place(&lane.notes).into_iter().map(timed).collect();
    }
    let kit = bank.drum_kit();
    let timed = |&midi: &MidiNote| TimedNote {
        start: grid.ticks(midi.start).round() as u32,
        length: 1,
        note: hit(midi, &kit),
    };
    let mut hits: Vec<_> = lane.notes.iter().map(timed).collect();
    // When two hits can't share a tick, the last one is kept. So put the low drums last, because
    // they matter most.
    hits.sort_by_key(|timed| Reverse(bank.instruments.of(&timed.note.instrument).default_octave));
    hits
}

fn volume(midi: MidiNote, max_volume: f32) -> f32 {
    (f32::from(midi.velocity) / 127.0 * max_volume * 100.0).ceil() / 100.0
}

fn note(midi: MidiNote) -> Note {
    let mut note = Note { volume: volume(midi, MAX_VOLUME), ..Note::rest() };
    let octaves =
        (0..=10).map(|octave| midi.key % 12 + 12 * octave).filter(|key| Note::KEYS.contains(key));
    note.set_key(octaves.min_by_key(|key| key.abs_diff(midi.key)).unwrap_or(midi.key));
    note
}

fn hit(midi: MidiNote, [kick, snare, hihat]: &[Name; 3]) -> Note {
    let drum = match midi.key {
        35 | 36 | 41 | 43 | 45 => kick,
        37..=40 | 47 | 48 | 50 => snare,
        _ => hihat,
    };
    Note { volume: volume(midi, MAX_VOLUME * 0.8), instrument: Some(drum.clone()), ..Note::rest() }
}
