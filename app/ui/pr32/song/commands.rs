//! The Song menu, and the clipboard.

use blipsmith_core::bank::pr32::roll::Placed;
use blipsmith_core::bank::pr32::{Note, Track};
use blipsmith_core::bank::{EngineBank, Kind};
use eframe::egui::{Context, Event};
use serde::{Deserialize, Serialize};
use synth::pr32::TRACKS;

use crate::ui::Editor;
use crate::ui::action::{Action, SongAction};

/// Notes as they go through the clipboard. The first starts at zero.
#[derive(Serialize, Deserialize)]
struct Copied {
    blipsmith_notes: Vec<Placed>,
}

pub fn can(editor: &Editor, action: SongAction) -> bool {
    if editor.document.selection().item.kind != Kind::Song {
        return false;
    }
    let (roll, desk) = (editor.roll(), &editor.memory.pr32.song);
    match action {
        SongAction::AddTrack => roll.song.tracks.len() < TRACKS,
        SongAction::DeleteTrack | SongAction::Loop | SongAction::SelectAll => {
            !roll.song.tracks.is_empty()
        }
        SongAction::Fire => desk.effect < roll.bank.sounds.len(),
        _ => {
            desk.subject == Some(editor.document.selection()) && !editor.chosen_notes().0.is_empty()
        }
    }
}

pub fn perform(editor: &mut Editor, action: SongAction) {
    let (label, part) = (Action::Song(action).label(), editor.document.selection().part);
    let (loops, tracks) = (editor.roll().song.loops(), editor.roll().song.tracks.len());
    match action {
        SongAction::AddTrack => {
            editor.change_song(label, |song| song.tracks.push(Track::usual(tracks, loops)));
            editor.select_track(tracks);
        }
        SongAction::DeleteTrack => {
            editor.change_song(label, |song| drop(song.tracks.remove(part)));
            editor.choose([]);
        }
        SongAction::Loop => editor.change_song("Change loop", |song| {
            song.tracks.iter_mut().for_each(|track| track.looping = !loops)
        }),
        SongAction::Fire => {
            let effect = Kind::Sound.at(editor.desk().effect);
            editor.transport.fire(editor.roll().bank.program(effect));
        }
        SongAction::SelectAll => editor.choose(&editor.track_notes()),
        SongAction::DeleteNotes => editor.write_notes(label, &[], editor.chosen_notes().1),
        SongAction::Raise => nudge(editor, label, 0, 1),
        SongAction::Lower => nudge(editor, label, 0, -1),
        SongAction::Earlier => nudge(editor, label, -1, 0),
        SongAction::Later => nudge(editor, label, 1, 0),
    }
}

fn nudge(editor: &mut Editor, label: &str, ticks: i32, semitones: i32) {
    let ((chosen, others), now) = (editor.chosen_notes(), editor.document.revision());
    let run = editor.desk().passed.take().filter(|run| run.0 == now);
    let (chosen, others) = run.map_or((chosen, others), |run| (run.1, run.2));
    let chosen = moved(&chosen, ticks, semitones);
    editor.write_notes(label, &chosen, others.clone());
    editor.desk().to_reveal = chosen.first().cloned();
    editor.desk().passed = Some((editor.document.revision(), chosen, others));
}

/// The notes move together, and so stop together at the song's start and the keyboard's ends.
pub(super) fn moved(notes: &[Placed], ticks: i32, semitones: i32) -> Vec<Placed> {
    let ticks = notes.iter().fold(ticks, |ticks, placed| ticks.max(-(placed.start as i32)));
    let [lowest, highest] = [Note::KEYS.start(), Note::KEYS.end()].map(|&key| i32::from(key));
    let keys = notes.iter().filter_map(|placed| placed.note.key()).map(i32::from);
    let semitones =
        keys.fold(semitones, |by, key| by.clamp((lowest - key).min(0), (highest - key).max(0)));
    let move_one = |placed: &Placed| {
        let mut placed =
            Placed { start: placed.start.saturating_add_signed(ticks), ..placed.clone() };
        if let Some(key) = placed.note.key().filter(|_| semitones != 0) {
            placed.note.set_key((i32::from(key) + semitones) as u8);
        }
        placed
    };
    notes.iter().map(move_one).collect()
}

/// What is not about notes is left for the bank to copy or import.
pub(super) fn take_clipboard_events(ctx: &Context, editor: &mut Editor) {
    if editor.is_typing(ctx) || editor.roll().song.tracks.is_empty() {
        return;
    }
    for event in ctx.input(|input| input.events.clone()) {
        let is_taken = match &event {
            Event::Copy | Event::Cut => copy(ctx, editor, event == Event::Cut),
            Event::Paste(text) => {
                serde_json::from_str(text).map(|copied| paste(editor, copied)).is_ok()
            }
            _ => false,
        };
        if is_taken {
            ctx.input_mut(|input| input.events.retain(|other| *other != event));
        }
    }
}

fn copy(ctx: &Context, editor: &mut Editor, is_cut: bool) -> bool {
    let (chosen, others) = editor.chosen_notes();
    let Some(first) = chosen.first() else { return false };
    let copied = Copied { blipsmith_notes: moved(&chosen, -(first.start as i32), 0) };
    ctx.copy_text(serde_json::to_string(&copied).unwrap_or_default());
    if is_cut {
        editor.write_notes("Cut notes", &[], others);
    }
    true
}

/// After the chosen notes, from the next beat, or with none at the playhead.
fn paste(editor: &mut Editor, Copied { blipsmith_notes: mut notes }: Copied) {
    const FARTHEST: u32 = 1 << 20;
    let after_chosen = editor.chosen_notes().0.iter().map(Placed::end).max();
    let start = after_chosen.map_or_else(
        || editor.playhead().unwrap_or(0.0).round() as u32,
        |end| end.next_multiple_of(4),
    );
    notes.retain(|placed| {
        placed.start < FARTHEST
            && (1..FARTHEST).contains(&placed.length)
            && placed.note.octave <= 10
    });
    for Placed { note, .. } in &mut notes {
        note.instrument.take_if(|name| !editor.roll().bank.instruments.contains_key(name));
    }
    let is_hit = |placed: &Placed| placed.note.key().is_none();
    let drum_track = editor.drum_track();
    if let Some(track) = drum_track.filter(|_| notes.iter().all(is_hit)) {
        editor.select_track(track);
    }
    // Anywhere else a hit is a rest, which would only wipe out what is there.
    let (count, on_drums) = (notes.len(), drum_track == Some(editor.document.selection().part));
    let bank = editor.roll().bank;
    notes.retain(|it| {
        !is_hit(it) || (on_drums && bank.instruments.of(&it.note.instrument).is_drum())
    });
    if notes.len() < count {
        editor
            .tell("Drum hits were left out: they need a noise track, and their drums in the bank.");
    }
    editor.write_notes("Paste notes", &moved(&notes, start as i32, 0), editor.track_notes());
}
