//! Writes the notes that are played on the keys or by MIDI: in time while the song plays, and step
//! by step while it doesn't.

use blipsmith_core::bank::pr32::roll::{TimedNote, insert_notes};
use blipsmith_core::bank::{EngineBank, Kind};

use super::SongEditor;
use crate::ui::keys::PlayedKey;

#[derive(Default)]
pub struct Recorder {
    pub is_on: bool,
    /// The keys that are down. If one is being recorded in time, this has its index in `phrase`.
    held: Vec<(u8, Option<usize>)>,
    /// Notes that were played, and are not in the song yet. An edit gives the sound card a new
    /// engine, which would cut off a held key. So they are written when no key is down.
    pub phrase: Vec<TimedNote>,
    /// Whether the last note was moved to the start of the next lap, which has not begun yet.
    is_early: bool,
    /// The index of the track that `phrase` is for, and how many tracks the song had.
    track: (usize, usize),
}

pub fn take_played_keys(editor: &mut SongEditor) {
    let (part, tracks) = (editor.cx.document.selection().part, editor.roll().song.tracks.len());
    let (was_part, had_tracks) =
        std::mem::replace(&mut editor.state.recorder.track, (part, tracks));
    if (was_part, had_tracks) != (part, tracks) {
        editor.state.recorder.held.clear();
        let phrase = std::mem::take(&mut editor.state.recorder.phrase);
        // If a track was added or deleted, it is not known which one the phrase was played for.
        if had_tracks == tracks && !phrase.is_empty() {
            let (roll, track) = (editor.roll(), &editor.roll().song.tracks[was_part]);
            let others = [roll.notes(track), roll.repeats_under(track, &phrase)].concat();
            editor.replace_song("Record notes", roll.with(was_part, insert_notes(others, &phrase)));
        }
    }
    let is_on = editor.state.recorder.is_on && tracks > 0;
    for &PlayedKey { key, velocity, seconds } in editor.cx.played_keys.iter().filter(|_| is_on) {
        let tick = seconds.and_then(|seconds| editor.tick_at(seconds));
        match (velocity, tick) {
            (Some(velocity), Some(tick)) => start_note(editor, key, velocity, tick),
            (Some(velocity), None) => enter_step(editor, key, velocity),
            (None, _) => {
                lengthen_held_notes(editor, tick);
                editor.state.recorder.held.retain(|held| held.0 != key);
            }
        }
    }
    if !editor.cx.playback.is_paused {
        lengthen_held_notes(editor, editor.playhead());
    }
    let recorder = &mut editor.state.recorder;
    recorder.held.retain(|_| is_on);
    if recorder.held.is_empty() && !recorder.phrase.is_empty() {
        let phrase = std::mem::take(&mut recorder.phrase);
        editor.write_notes("Record notes", &phrase, editor.track_notes());
    }
}

/// The ticks that one step takes.
fn step(editor: &SongEditor) -> u32 {
    editor.state.snap.ticks()
}

fn played_note(editor: &SongEditor, key: u8, velocity: f32, start: u32) -> TimedNote {
    let (roll, part) = (editor.roll(), editor.cx.document.selection().part);
    let mut timed = match roll.bank.drum_for_key(&roll.song.tracks[part], key) {
        Some(drum) => editor.hit(start, roll.bank.name(Kind::Instrument.at(drum))),
        None => editor.note(start, step(editor), key),
    };
    timed.note.volume = (timed.note.volume * velocity * 100.0).ceil() / 100.0;
    timed
}

fn enter_step(editor: &mut SongEditor, key: u8, velocity: f32) {
    let mut timed = played_note(editor, key, velocity, editor.state.cursor);
    // Drums that are held down together share a step.
    if timed.note.key().is_none() && !editor.state.recorder.held.is_empty() {
        timed.start = timed.start.saturating_sub(step(editor));
    }
    editor.state.recorder.held.push((key, None));
    let next = TimedNote { start: timed.start + step(editor), ..timed.clone() };
    editor.cx.document.end_gesture();
    editor.write_notes("Enter note", &[timed], editor.track_notes());
    (editor.state.cursor, editor.state.to_reveal) = (next.start, Some(next));
}

fn start_note(editor: &mut SongEditor, key: u8, velocity: f32, tick: f32) {
    let (lap, start) = (editor.lap(), editor.state.snap.nearest(tick));
    // A note that is played a little early for the next lap belongs at its start.
    editor.state.recorder.is_early = start >= lap.end && editor.repeats();
    let start = if editor.state.recorder.is_early { lap.start } else { start };
    let timed = played_note(editor, key, velocity, start);
    let Recorder { held, phrase, .. } = &mut editor.state.recorder;
    // A track plays one note at a time, so the new note ends those that are held.
    held.iter_mut().for_each(|held| held.1 = None);
    held.push((key, timed.note.key().map(|_| phrase.len())));
    phrase.push(timed);
}

/// A note that is held past the end of the lap stays as long as it was there.
fn lengthen_held_notes(editor: &mut SongEditor, now: Option<f32>) {
    let (Some(now), lap) = (now, editor.lap()) else { return };
    let end = editor.state.snap.nearest(now).min(lap.end);
    let Recorder { held, phrase, is_early, .. } = &mut editor.state.recorder;
    for index in held.iter().filter_map(|held| held.1) {
        let timed = &mut phrase[index];
        // A note that was moved to the next lap must wait for the playhead to get there.
        if !(*is_early && now > lap.start.midpoint(lap.end) as f32) {
            *is_early = false;
            timed.length = timed.length.max(end.saturating_sub(timed.start));
        }
    }
}
