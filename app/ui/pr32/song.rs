//! The song editor: tracks, a piano roll and a drum lane.

mod commands;
mod gesture;
mod grid;
mod header;
mod roll;
mod tracks;

use std::collections::BTreeSet;
use std::sync::Arc;

use blipsmith_core::bank::document::Revision;
use blipsmith_core::bank::pr32::roll::{Placed, Roll, Row, overlaid};
use blipsmith_core::bank::pr32::{Bank, Song};
use blipsmith_core::bank::{EngineBank, Selection};
pub use commands::{can, perform};
use eframe::egui::{Rect, Ui};

use crate::ui::Editor;
use crate::ui::theme::GAP;
use crate::ui::widgets::{card, rack};

const TRACKS_WIDTH: f32 = 186.0;
const WARNING_STRIP: f32 = 24.0;

/// What the song editor remembers. None of it is saved.
#[derive(Default)]
pub struct Desk {
    /// The song and the track that `chosen` is of.
    subject: Option<Selection>,
    /// The selected notes, by their starts and rows.
    chosen: BTreeSet<(u32, Row)>,
    /// What the next note is given, once a note has set them.
    length: Option<u32>,
    volume: Option<f32>,
    /// The sound that is fired over the music.
    effect: usize,
    /// The bank after a run of moves by the keyboard, and the chosen and the other notes uncut, so
    /// that those which are passed come back.
    passed: Option<(Revision, Vec<Placed>, Vec<Placed>)>,
    view: Option<grid::View>,
    to_reveal: Option<Placed>,
    drag: Option<gesture::Drag>,
}

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut Editor) {
    editor.follow_selection();
    commands::take_clipboard_events(ui.ctx(), editor);
    let (rect, strip) = rect.split_top_bottom_at_y(rect.bottom() - WARNING_STRIP);
    let (top, body) = card::split_top(rect, card::HEADER + 4.0);
    let [side, notes] = card::columns(body, [TRACKS_WIDTH, body.width() - TRACKS_WIDTH - GAP]);
    header::show(ui, top, editor);
    tracks::show(ui, side, editor);
    roll::show(ui, notes, editor);
    let warnings = editor.document.bank().warnings(editor.document.selection().item);
    rack::warning_strip(
        ui,
        strip,
        &warnings.into_iter().map(|(_, warning)| warning).collect::<Vec<_>>(),
    );
}

impl Editor {
    fn desk(&mut self) -> &mut Desk {
        &mut self.memory.pr32.song
    }

    fn roll(&self) -> Roll<'_> {
        let bank: &Bank = self.document.bank().of();
        Roll { bank, song: &bank.songs[self.document.selection().item.index] }
    }

    fn follow_selection(&mut self) {
        let selection = self.document.selection();
        let before = self.desk().subject.replace(selection);
        if before != Some(selection) {
            self.choose([]);
            self.desk().view.take_if(|_| before.is_none_or(|before| before.item != selection.item));
            if let (Some(key), Some(view)) = (self.middle_key(), &mut self.desk().view) {
                view.middle_key = key;
            }
            // New notes go on in the track's own instrument.
            if let Some(last) = self.track_notes().pop().filter(|last| last.note.key().is_some()) {
                self.desk().volume = Some(last.note.volume);
                self.transport.audition.instrument = last.note.instrument;
            }
        }
    }

    fn select_track(&mut self, part: usize) {
        self.document.select(Selection { part, ..self.document.selection() });
        self.follow_selection();
    }

    fn track_notes(&self) -> Vec<Placed> {
        let track = self.roll().song.tracks.get(self.document.selection().part);
        track.map(|track| self.roll().notes(track)).unwrap_or_default()
    }

    /// The selected track's notes: those that are chosen, and the others.
    fn chosen_notes(&self) -> (Vec<Placed>, Vec<Placed>) {
        let chosen = &self.memory.pr32.song.chosen;
        self.track_notes()
            .into_iter()
            .partition(|placed| chosen.contains(&(placed.start, placed.row())))
    }

    fn choose<'a>(&mut self, notes: impl IntoIterator<Item = &'a Placed>) {
        self.desk().passed = None;
        self.desk().chosen = notes.into_iter().map(|placed| (placed.start, placed.row())).collect();
    }

    /// Makes the selected track `chosen` on top of `others`.
    fn write_notes(&mut self, label: &str, chosen: &[Placed], others: Vec<Placed>) {
        let song = self.roll().with(self.document.selection().part, overlaid(others, chosen));
        if self.replace_song(label, song) {
            self.choose(chosen);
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
            self.tell(format!("That was not done. In {problem}."));
            return false;
        }
        if *song != *old {
            let index = self.document.selection().item.index;
            self.document.edit_as(label, |bank: &mut Bank| bank.songs[index] = song);
        }
        true
    }
}
