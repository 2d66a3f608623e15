//! The Song menu, and the clipboard.

use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::pr32::roll::{BEAT, BarEdit, Roll, TimedNote};
use blipsmith_core::bank::pr32::{Bank, Note, Track};
use blipsmith_core::bank::{EngineBank, Kind};
use eframe::egui::{Context, Event, Ui};
use serde::{Deserialize, Serialize};
use synth::pr32::TRACKS;

use super::{SongEditor, SongState};
use crate::ui::action::{Action, SongAction};
use crate::ui::command::Command;
use crate::ui::context::PanelContext;

/// Notes as they go through the clipboard. The first starts at zero.
#[derive(Serialize, Deserialize)]
struct Copied {
    blipsmith_notes: Vec<TimedNote>,
}

pub(super) const ON_BARS: [SongAction; 3] =
    [SongAction::InsertBars, SongAction::RepeatBars, SongAction::DeleteBars];

pub fn menu(ui: &mut Ui, cx: &mut PanelContext<Bank>) {
    use SongAction::*;
    let groups: [&[_]; 5] = [
        &[AddTrack, DeleteTrack, Loop, Fire],
        &[SelectAll, DeleteNotes, Raise, Lower, Earlier, Later],
        &[Record, Metronome, StepForward, StepBack, EraseStep],
        &ON_BARS,
        &[PlayAll],
    ];
    let groups = groups.map(|group| group.iter().copied().map(Action::Song).collect::<Vec<_>>());
    cx.menu_entries(ui, &groups.each_ref().map(Vec::as_slice));
}

pub fn possible_actions(document: &Document<Bank>, state: &SongState) -> Vec<SongAction> {
    use SongAction::*;
    if document.selected().is_none_or(|item| item.kind != Kind::Song) {
        return Vec::new();
    }
    let Roll { bank, song } = super::roll(document);
    let has_selection = state.track == Some(document.selection())
        && !state.selected.is_empty()
        && super::track_notes(document).iter().any(|timed| state.is_selected(timed));
    let groups: [(bool, &[SongAction]); 6] = [
        (song.tracks.len() < TRACKS, &[AddTrack]),
        (!song.tracks.is_empty(), &[DeleteTrack, Loop, SelectAll, Record, Metronome, PlayAll]),
        (super::roll(document).length() > 0, &ON_BARS),
        (state.recorder.is_on && !song.tracks.is_empty(), &[StepBack, StepForward, EraseStep]),
        (state.effect < bank.sounds.len(), &[Fire]),
        (has_selection, &[DeleteNotes, Raise, Lower, Earlier, Later]),
    ];
    groups.into_iter().filter(|group| group.0).flat_map(|group| group.1).copied().collect()
}

pub fn perform(editor: &mut SongEditor, action: SongAction) {
    let (label, part) = (Action::Song(action).label(), editor.cx.document.selection().part);
    let (loops, tracks) = (editor.roll().song.loops(), editor.roll().song.tracks.len());
    let step = editor.state.snap.ticks();
    match action {
        SongAction::AddTrack => {
            editor.change_song(label, |song| song.tracks.push(Track::default_for(tracks, loops)));
            editor.select_track(tracks);
        }
        SongAction::DeleteTrack => {
            editor.change_song(label, |song| drop(song.tracks.remove(part)));
            editor.select_notes([]);
        }
        SongAction::Loop => editor.change_song("Change loop", |song| {
            song.tracks.iter_mut().for_each(|track| track.looping = !loops)
        }),
        SongAction::Fire => {
            let effect = Kind::Sound.at(editor.state.effect);
            editor.cx.send(Command::Fire(editor.roll().bank.program(effect)));
        }
        SongAction::SelectAll => editor.select_notes(&editor.track_notes()),
        SongAction::DeleteNotes => editor.write_notes(label, &[], editor.selected_notes().1),
        SongAction::Raise => nudge(editor, label, 0, 1),
        SongAction::Lower => nudge(editor, label, 0, -1),
        SongAction::Earlier => nudge(editor, label, -(step as i32), 0),
        SongAction::Later => nudge(editor, label, step as i32, 0),
        SongAction::Record => {
            editor.state.recorder.is_on ^= true;
            if editor.state.recorder.is_on {
                editor.cx.notify("Play the keys to enter notes step by step. Press Space to record in time with the song.");
            }
        }
        SongAction::Metronome => editor.cx.audition.has_metronome ^= true,
        SongAction::StepForward => {
            editor.state.cursor = (editor.state.cursor + step).min(editor.roll().length())
        }
        SongAction::StepBack => editor.state.cursor = editor.state.cursor.saturating_sub(step),
        SongAction::EraseStep => {
            let (ticks, mut notes) = (
                editor.state.cursor.saturating_sub(step)..editor.state.cursor,
                editor.track_notes(),
            );
            notes.retain(|timed| !ticks.contains(&timed.start));
            editor.state.cursor = ticks.start;
            editor.write_notes(label, &[], notes);
        }
        SongAction::PlayAll => editor.set_region(None),
        SongAction::InsertBars => edit_bars(editor, label, BarEdit::Insert),
        SongAction::DeleteBars => edit_bars(editor, label, BarEdit::Delete),
        SongAction::RepeatBars => edit_bars(editor, label, BarEdit::Repeat),
    }
}

fn edit_bars(editor: &mut SongEditor, label: &str, edit: BarEdit) {
    if editor.replace_song(label, editor.roll().with_bars_edited(edit, &editor.bars())) {
        editor.select_notes([]);
        if edit == BarEdit::Delete {
            editor.set_region(None);
        }
    }
}

fn nudge(editor: &mut SongEditor, label: &str, ticks: i32, semitones: i32) {
    let ((selected, others), now) = (editor.selected_notes(), editor.cx.document.revision());
    let run = editor.state.key_moves.take().filter(|run| run.0 == now);
    let (selected, mut others) = run.map_or((selected, others), |run| (run.1, run.2));
    let selected = moved(&selected, ticks, semitones);
    others.extend(editor.repeats_under(&selected));
    editor.write_notes(label, &selected, others.clone());
    editor.state.to_reveal = selected.first().cloned();
    editor.state.key_moves = Some((editor.cx.document.revision(), selected, others));
}

/// The notes move together, and so stop together at the song's start and the keyboard's ends.
pub(super) fn moved(notes: &[TimedNote], ticks: i32, semitones: i32) -> Vec<TimedNote> {
    let ticks = notes.iter().fold(ticks, |ticks, timed| ticks.max(-(timed.start as i32)));
    let [lowest, highest] = [Note::KEYS.start(), Note::KEYS.end()].map(|&key| i32::from(key));
    let keys = notes.iter().filter_map(|timed| timed.note.key()).map(i32::from);
    let semitones =
        keys.fold(semitones, |by, key| by.clamp((lowest - key).min(0), (highest - key).max(0)));
    let move_one = |timed: &TimedNote| {
        let mut timed =
            TimedNote { start: timed.start.saturating_add_signed(ticks), ..timed.clone() };
        if let Some(key) = timed.note.key().filter(|_| semitones != 0) {
            timed.note.set_key((i32::from(key) + semitones) as u8);
        }
        timed
    };
    notes.iter().map(move_one).collect()
}

/// Handles the copy and paste of notes. Other clipboard events are left for the bank.
pub(super) fn take_clipboard_events(ctx: &Context, editor: &mut SongEditor) {
    if editor.cx.is_typing || editor.roll().song.tracks.is_empty() {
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

fn copy(ctx: &Context, editor: &mut SongEditor, is_cut: bool) -> bool {
    let (selected, others) = editor.selected_notes();
    let Some(first) = selected.first() else { return false };
    let copied = Copied { blipsmith_notes: moved(&selected, -(first.start as i32), 0) };
    ctx.copy_text(serde_json::to_string(&copied).unwrap_or_default());
    if is_cut {
        editor.write_notes("Cut notes", &[], others);
    }
    true
}

/// Pastes at the first beat after the selected notes. If none are selected, it pastes at the cursor,
/// or during playback at the beat that is nearest to the playhead. A snap that is longer than a beat
/// takes the place of the beat.
fn paste(editor: &mut SongEditor, Copied { blipsmith_notes: mut notes }: Copied) {
    const FARTHEST: u32 = 1 << 20;
    let after_selected = editor.selected_notes().0.iter().map(TimedNote::end).max();
    let grid = editor.state.snap.ticks().max(BEAT);
    let playing = editor.playhead().filter(|_| !editor.cx.playback.is_paused);
    let start = match (after_selected, playing) {
        (Some(end), _) => end.next_multiple_of(grid),
        (None, Some(tick)) => (tick / grid as f32).round() as u32 * grid,
        (None, None) => editor.state.cursor,
    };
    notes.retain(|timed| {
        timed.start < FARTHEST && (1..FARTHEST).contains(&timed.length) && timed.note.octave <= 10
    });
    for TimedNote { note, .. } in &mut notes {
        note.instrument.take_if(|name| !editor.roll().bank.instruments.contains_key(name));
    }
    let is_hit = |timed: &TimedNote| timed.note.key().is_none();
    let drum_track = editor.drum_track();
    if let Some(track) = drum_track.filter(|_| notes.iter().all(is_hit)) {
        editor.select_track(track);
    }
    // On any other track a drum hit would be a rest, which would only erase the notes there.
    let (count, on_drums) = (notes.len(), drum_track == Some(editor.cx.document.selection().part));
    let bank = editor.roll().bank;
    notes.retain(|it| {
        !is_hit(it) || (on_drums && bank.instruments.of(&it.note.instrument).is_drum())
    });
    if notes.len() < count {
        editor.cx.notify(
            "Drum hits were left out: they need a noise track, and their drums in the bank.",
        );
    }
    editor.write_notes("Paste notes", &moved(&notes, start as i32, 0), editor.track_notes());
}
