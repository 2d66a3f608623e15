//! The song editor: tracks, a piano roll and a drum lane.

mod commands;
mod gesture;
mod grid;
mod header;
mod roll;
mod tracks;

use std::collections::BTreeSet;
use std::sync::Arc;

use blipsmith_core::bank::document::{Document, Revision};
use blipsmith_core::bank::pr32::roll::{Roll, Row, TimedNote, insert_notes};
use blipsmith_core::bank::pr32::{Bank, Song};
use blipsmith_core::bank::{EngineBank, Selection};
pub use commands::{perform, possible_actions};
use eframe::egui::{Rect, Ui};

use crate::ui::context::PanelContext;
use crate::ui::theme::GAP;
use crate::ui::widgets::{card, rack};

const TRACKS_WIDTH: f32 = 186.0;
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
    let (rect, strip) = rect.split_top_bottom_at_y(rect.bottom() - WARNING_STRIP);
    let (top, body) = card::split_top(rect, card::HEADER + 4.0);
    let [side, notes] = card::columns(body, [TRACKS_WIDTH, body.width() - TRACKS_WIDTH - GAP]);
    header::show(ui, top, editor);
    tracks::show(ui, side, editor);
    roll::show(ui, notes, editor);
    let warnings = editor.cx.document.bank().warnings(editor.cx.document.selection().item);
    rack::warning_strip(
        ui,
        strip,
        &warnings.into_iter().map(|(_, warning)| warning).collect::<Vec<_>>(),
    );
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
            self.state.view.take_if(|_| before.is_none_or(|before| before.item != selection.item));
            if let (Some(key), Some(view)) = (self.middle_key(), &mut self.state.view) {
                view.middle_key = key;
            }
            // New notes get the instrument of the track's last note.
            if let Some(last) = self.track_notes().pop().filter(|last| last.note.key().is_some()) {
                self.state.volume = Some(last.note.volume);
                self.cx.audition.instrument = last.note.instrument;
            }
        }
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
    fn write_notes(&mut self, label: &str, selected: &[TimedNote], others: Vec<TimedNote>) {
        let song =
            self.roll().with(self.cx.document.selection().part, insert_notes(others, selected));
        if self.replace_song(label, song) {
            self.select_notes(selected);
        }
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
            let index = self.cx.document.selection().item.index;
            self.cx.document.edit(label, |bank: &mut Bank| bank.songs[index] = song);
        }
        true
    }
}
