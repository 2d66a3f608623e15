//! The song editor: tracks, a piano roll, a drum lane and a volume lane.

mod commands;
mod gesture;
mod grid;
mod header;
mod recorder;
mod roll;
mod ruler;
mod tracks;
mod undo;
mod volumes;

use std::collections::BTreeSet;
use std::sync::Arc;

use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::pr32::roll::{BAR, Roll, Row, TimedNote, insert_notes};
use blipsmith_core::bank::pr32::{Bank, Song};
use blipsmith_core::bank::{EngineBank, Selection};
pub use commands::{menu, perform, possible_actions};
use eframe::egui::{Rect, Ui};

use crate::ui::context::PanelContext;
use crate::ui::widgets::{card, rack};

const WARNING_STRIP: f32 = 24.0;

/// What the song editor remembers. None of it is saved.
#[derive(Default)]
pub struct SongState {
    /// The song and the track that the selected notes are in.
    track: Option<Selection>,
    /// The selected notes, by their starts and rows.
    selected: BTreeSet<(u32, Row)>,
    /// The length and the volume of the next note that is drawn.
    length: Option<u32>,
    volume: Option<f32>,
    /// The sound that is fired over the music.
    effect: usize,
    /// While the arrow keys move notes: the revision after the last move, the moved notes, and the
    /// other notes as they were. A note that is covered on the way then comes back.
    key_moves: Option<(Revision, Vec<TimedNote>, Vec<TimedNote>)>,
    view: Option<grid::View>,
    to_reveal: Option<TimedNote>,
    drag: Option<gesture::Drag>,
    snap: header::Snap,
    /// The tick at which the next step is entered, and whose bar the bar commands change.
    cursor: u32,
    recorder: recorder::Recorder,
    undo: undo::Memory,
}

/// The song editor's context. It is made only while a song is selected.
pub struct SongEditor<'a, 'b> {
    pub cx: &'a mut PanelContext<'b, Bank>,
    pub state: &'a mut SongState,
}

fn roll(document: &Document<Bank>) -> Roll<'_> {
    let bank = document.bank();
    Roll { bank, song: &bank.songs[document.selection().item.index] }
}

fn track_notes(document: &Document<Bank>) -> Vec<TimedNote> {
    let roll = roll(document);
    roll.song
        .tracks
        .get(document.selection().part)
        .map(|track| roll.notes(track))
        .unwrap_or_default()
}

impl SongState {
    fn is_selected(&self, timed: &TimedNote) -> bool {
        self.selected.contains(&(timed.start, timed.row()))
    }
}

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    editor.follow_selection();
    commands::take_clipboard_events(ui.ctx(), editor);
    recorder::take_played_keys(editor);
    let (rect, strip) = rect.split_top_bottom_at_y(rect.bottom() - WARNING_STRIP);
    let (top, notes) = card::split_top(rect, header::height(rect));
    header::show(ui, top, editor);
    roll::show(ui, notes, editor);
    undo::remember(editor);
    let warnings = editor.cx.document.bank().warnings(editor.cx.document.selection().item);
    rack::warning_strip(
        ui,
        strip,
        &warnings.into_iter().map(|(_, warning)| warning).collect::<Vec<_>>(),
    );
}

pub fn show_tools(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    editor.follow_selection();
    tracks::show(ui, rect, editor);
}

impl SongEditor<'_, '_> {
    fn roll(&self) -> Roll<'_> {
        roll(self.cx.document)
    }

    fn follow_selection(&mut self) {
        let selection = self.cx.document.selection();
        let before = self.state.track.replace(selection);
        if before != Some(selection) {
            self.select_notes([]);
            if before.is_none_or(|before| before.item != selection.item) {
                let SongState { effect, snap, .. } = *self.state;
                *self.state =
                    SongState { track: Some(selection), effect, snap, ..SongState::default() };
            }
            // New notes get the instrument of the track's last note.
            if let Some(last) = self.track_notes().pop().filter(|last| last.note.key().is_some()) {
                self.state.volume = Some(last.note.volume);
                self.cx.audition.instrument = last.note.instrument;
            }
        }
        undo::follow(self);
        let bars = self.roll().length().div_ceil(BAR);
        self.cx.audition.region.take_if(|region| region.end > bars);
    }

    fn select_track(&mut self, part: usize) {
        self.cx.document.select(Selection { part, ..self.cx.document.selection() });
        self.follow_selection();
    }

    fn track_notes(&self) -> Vec<TimedNote> {
        track_notes(self.cx.document)
    }

    /// The selected track's notes: those that are selected, and the others.
    fn selected_notes(&self) -> (Vec<TimedNote>, Vec<TimedNote>) {
        self.track_notes().into_iter().partition(|timed| self.state.is_selected(timed))
    }

    fn select_notes<'a>(&mut self, notes: impl IntoIterator<Item = &'a TimedNote>) {
        self.state.key_moves = None;
        self.state.selected = notes.into_iter().map(|timed| (timed.start, timed.row())).collect();
    }

    /// Replaces the track's notes. Where `selected` and `others` overlap, `selected` wins.
    fn write_notes(&mut self, label: &str, selected: &[TimedNote], mut others: Vec<TimedNote>) {
        others.extend(self.repeats_under(selected));
        let song =
            self.roll().with(self.cx.document.selection().part, insert_notes(others, selected));
        if self.replace_song(label, song) {
            self.select_notes(selected);
        }
    }

    /// See [`Roll::repeats_under`].
    fn repeats_under(&self, added: &[TimedNote]) -> Vec<TimedNote> {
        let (roll, part) = (self.roll(), self.cx.document.selection().part);
        roll.repeats_under(&roll.song.tracks[part], added)
    }

    fn change_song(&mut self, label: &str, change: impl FnOnce(&mut Song)) {
        let mut song = self.roll().song.clone();
        change(&mut song);
        self.replace_song(label, song);
    }

    /// Refuses a song that is past the limits, and so could not be saved.
    fn replace_song(&mut self, label: &str, song: Song) -> bool {
        let (Roll { bank, song: old }, song) = (self.roll(), Arc::new(song));
        let alone = Bank {
            instruments: bank.instruments.clone(),
            songs: vec![song.clone()],
            ..Bank::empty(bank.target)
        };
        if let Some(problem) = alone.problems().first() {
            self.cx.notify(format!("That was not done. In {problem}."));
            return false;
        }
        if *song != *old {
            undo::remember(self);
            let index = self.cx.document.selection().item.index;
            self.cx.document.edit(label, |bank: &mut Bank| bank.songs[index] = song);
            undo::remember(self);
        }
        true
    }
}
