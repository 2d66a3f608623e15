//! Imports a standard MIDI file as a song. The parts that sound longest get the engine's tracks,
//! and the drums get the last track.

mod score;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use score::{MidiNote, Score};
use synth::pr32::{TRACKS, Wave};

use super::{Remark, Report};
use crate::bank::keyword::Keyword;
use crate::bank::pr32::params::BPM;
use crate::bank::pr32::roll::{BAR, Roll, TimedNote};
use crate::bank::pr32::{Bank, Note, Song, Track};
use crate::bank::{self, EngineBank, Kind, Name, counted, limits};

pub const SIGNATURE: &[u8] = b"MThd";

/// General MIDI's channel 10.
const DRUM_CHANNEL: u8 = 9;

/// The volume of a note at full velocity. It leaves headroom for the other tracks.
const MAX_VOLUME: f32 = 0.5;

/// Notes that do not overlap, and so fit on one track.
type Line = Vec<MidiNote>;

pub fn read(bytes: &[u8], path: &Path, bank: bank::Bank) -> Result<(bank::Bank, Report)> {
    let bank::Bank::Pr32(mut bank) = bank else {
        bail!("this is a MIDI file, which a bank for {} can't import", bank.engine().label());
    };
    ensure!(bank.has_room_for(Kind::Song), "the bank has as many songs as it can hold");
    let Score { bpm, notes, mut remarks } = Score::read(bytes)?;
    let has_drums =
        bank.target.has_shaping() && notes.iter().any(|note| note.channel == DRUM_CHANNEL);
    let (hits, notes): (Vec<_>, Vec<_>) =
        notes.into_iter().partition(|note| note.channel == DRUM_CHANNEL);
    let lines = best_lines(&notes, bank.target.tracks() - usize::from(has_drums));
    let mut add_remark = |count: usize, noun: &str, what_happened: &str| {
        remarks.extend((count > 0).then(|| format!("{}: {what_happened}", counted(count, noun))));
    };
    for channel in 0..16 {
        let is_on_it = |note: &&MidiNote| note.channel == channel;
        add_remark(
            notes.iter().filter(is_on_it).count() - lines.iter().flatten().filter(is_on_it).count(),
            "note",
            &format!(
                "dropped from channel {}, since a track plays one note at a time and there are no more tracks",
                channel + 1
            ),
        );
    }
    add_remark(
        lines.iter().flatten().filter(|note| !Note::KEYS.contains(&note.key)).count(),
        "note",
        "out of range, and moved into range by whole octaves",
    );

    let instruments_before = bank.instruments.len();
    let mut parts: Vec<_> = (0..)
        .zip(&lines)
        .map(|(index, line)| (melodic_track(index, lines.len()), line.iter().map(note).collect()))
        .collect();
    if has_drums {
        let kit = bank.drum_kit();
        parts.push((
            Track::default_for(TRACKS - 1, true),
            hits.iter().map(|midi_note| hit(midi_note, &kit)).collect(),
        ));
    }
    ensure!(!parts.is_empty(), "it has only drums, which the four-channel engine lacks");
    let stem: String = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .chars()
        .take(limits::MAX_NAME_CHARS)
        .collect();
    let song = arranged(
        &bank,
        Song { bpm: BPM.param.tidy(bpm), ..Song::new(bank.free_name(Kind::Song, &stem)) },
        parts,
    );
    let kept_hits = song
        .tracks
        .last()
        .filter(|_| has_drums)
        .map_or(0, |track| Roll { bank: &bank, song: &song }.notes(track).len());
    add_remark(
        hits.len() - kept_hits,
        "drum hit",
        "dropped, since the engine has no room for them on their ticks",
    );

    bank.songs.push(song.into());
    bank::file::ensure_valid(&bank)?;
    let drums =
        (instruments_before..bank.instruments.len()).map(|index| Kind::Instrument.at(index));
    let added = drums.chain([Kind::Song.at(bank.songs.len() - 1)]).collect();
    Ok((
        bank.into(),
        Report {
            added,
            remarks: remarks.into_iter().map(|text| Remark { line: 0, text }).collect(),
            ..Report::default()
        },
    ))
}

/// Splits each part's chords into lines, highest note first, and keeps up to `most` lines. The top
/// lines of all parts are chosen before any second line, and among equals those that sound longest.
/// The result is ordered from high to low.
fn best_lines(notes: &[MidiNote], most: usize) -> Vec<Line> {
    let mut parts = BTreeMap::<_, Vec<Line>>::new();
    let mut notes = notes.to_vec();
    notes.sort_by_key(|note| (note.start, Reverse(note.key)));
    for note in notes {
        let lines =
            parts.entry((note.track, note.channel)).or_insert_with(|| vec![Line::new(); most]);
        // A note that overlaps the next one by only one tick is legato, and not part of a chord.
        let is_free = |line: &&mut Line| {
            line.last().is_none_or(|last| last.start < note.start && last.end <= note.start + 1)
        };
        lines.iter_mut().find(is_free).into_iter().for_each(|line| line.push(note));
    }
    let mut ranked: Vec<_> =
        parts.into_values().flat_map(|lines| lines.into_iter().enumerate()).collect();
    ranked.retain(|(_, line)| !line.is_empty());
    ranked.sort_by_cached_key(|(depth, line)| {
        (*depth, Reverse(line.iter().map(|note| u64::from(note.end - note.start)).sum::<u64>()))
    });
    let mut lines: Vec<_> = ranked.into_iter().take(most).map(|(_, line)| line).collect();
    lines.sort_by_cached_key(|line| {
        Reverse(line.iter().map(|note| usize::from(note.key)).sum::<usize>() / line.len())
    });
    lines
}

/// The lowest of several lines is the bass.
fn melodic_track(index: usize, count: usize) -> Track {
    match index {
        1.. if index + 1 == count => Track { wave: Wave::Triangle, ..Track::default_for(0, true) },
        _ => Track::default_for(index.min(1), true),
    }
}

fn volume(midi_note: &MidiNote, max_volume: f32) -> f32 {
    (f32::from(midi_note.velocity) / 127.0 * max_volume * 100.0).ceil() / 100.0
}

fn note(midi_note: &MidiNote) -> TimedNote {
    let mut note = Note { volume: volume(midi_note, MAX_VOLUME), ..Note::rest() };
    let octaves = (0..=10)
        .map(|octave| midi_note.key % 12 + 12 * octave)
        .filter(|key| Note::KEYS.contains(key));
    note.set_key(octaves.min_by_key(|key| key.abs_diff(midi_note.key)).unwrap_or(midi_note.key));
    TimedNote { start: midi_note.start, length: midi_note.end - midi_note.start, note }
}

fn hit(midi_note: &MidiNote, [kick, snare, hihat]: &[Name; 3]) -> TimedNote {
    let drum = match midi_note.key {
        35 | 36 | 41 | 43 | 45 => kick,
        37..=40 | 47 | 48 | 50 => snare,
        _ => hihat,
    };
    let note = Note {
        volume: volume(midi_note, MAX_VOLUME * 0.8),
        instrument: Some(drum.clone()),
        ..Note::rest()
    };
    TimedNote { start: midi_note.start, length: 1, note }
}

/// Every track is as long as the others, so that they loop together.
fn arranged(bank: &Bank, mut song: Song, parts: Vec<(Track, Vec<TimedNote>)>) -> Song {
    let length = parts
        .iter()
        .flat_map(|(_, notes)| notes)
        .map(TimedNote::end)
        .max()
        .unwrap_or(0)
        .next_multiple_of(BAR);
    for (track, mut notes) in parts {
        // When two hits can't share a tick, the last one is kept. So put the low drums last,
        // because they matter most.
        notes.sort_by_key(|timed| {
            Reverse(bank.instruments.of(&timed.note.instrument).default_octave)
        });
        let notes = Roll { bank, song: &song }.queue(&track, notes, length);
        song.tracks.push(Track { notes, ..track });
    }
    song
}
