//! The panels for a Picotron bank.

mod envelope;
mod knobs;
mod menus;
mod nodes;
mod song;
mod tracker;

use std::ops::Deref;

use blipsmith_core::bank::layers::Locks;
use blipsmith_core::bank::picotron::Bank;
use blipsmith_core::bank::program::TrackerPosition;
use blipsmith_core::bank::{EngineBank, Item, Kind, Selection};
use eframe::egui::{Rect, RichText, Ui};
use synth::picotron::Instrument;

use super::context::PanelContext;
use super::engine_panels::EnginePanels;
use super::theme::{GAP, Palette};
use super::widgets::choice::chip;
use super::widgets::{card, rack};
use crate::device::Chip;

const WARNING_STRIP: f32 = 24.0;

#[derive(Default)]
pub struct PicotronPanels {
    scopes: nodes::Scopes,
    /// The number of the envelope that is being edited.
    envelope: u8,
    tracker: tracker::Tracker,
    /// The selection that music was started from, and the pattern that the view has followed it to.
    followed: Option<(Item, usize)>,
    /// The item that the typing instrument was last taken from.
    instrument_source: Option<Item>,
    /// Where the music is, or was when it was paused.
    tracker_position: TrackerPosition,
}

/// What the tracker and the instrument editor are given.
struct PicotronEditor<'a, 'b> {
    cx: &'a mut PanelContext<'b, Bank>,
    state: &'a mut PicotronPanels,
}

impl EnginePanels for PicotronPanels {
    type Bank = Bank;

    fn help(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("Give a knob a range", "Drag it with the right button."),
            ("Move a knob by an envelope", "Drag the envelope's number onto it."),
            (
                "Type rows",
                "Click the grid. The piano's keys type notes, and the line below the grid explains the rest.",
            ),
        ]
    }

    fn target_bar(&mut self, ui: &mut Ui, _: &mut PanelContext<Bank>) {
        target_bar(ui);
    }

    fn item_editor(&mut self, ui: &mut Ui, rect: Rect, cx: &mut PanelContext<Bank>, item: Item) {
        show_item(ui, rect, &mut PicotronEditor { cx, state: self }, item);
    }

    fn menus(&mut self, ui: &mut Ui, cx: &mut PanelContext<Bank>) {
        menus::show(ui, &mut PicotronEditor { cx, state: self });
    }

    fn board_advice(&mut self, ui: &mut Ui, _: &mut PanelContext<Bank>, _: Option<Chip>) {
        let advice = "A board plays PixelRoot32 and 32blit banks, but not Picotron's.";
        ui.colored_label(Palette::of(ui).warning, advice);
    }

    fn playing_item(&self, bank: &Bank) -> Option<Item> {
        bank.item(Kind::Song, self.tracker_position.pattern?)
    }
}

/// A copy of a record that panels read and change, and that is written back once a frame.
struct Draft<T> {
    record: T,
    /// The name of the step of undo, once there is a change.
    label: Option<String>,
}

impl<T> Draft<T> {
    fn new(record: T) -> Self {
        Self { record, label: None }
    }

    fn edit(&mut self, label: &str) -> &mut T {
        self.label = Some(label.to_owned());
        &mut self.record
    }

    fn commit(self, editor: &mut PicotronEditor, place: impl FnOnce(&mut Bank) -> &mut T) {
        if let Some(label) = self.label {
            editor.cx.document.edit(&label, |bank| *place(bank) = self.record);
        }
    }
}

impl<T> Deref for Draft<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.record
    }
}

fn bank<'a>(editor: &'a PicotronEditor) -> &'a Bank {
    editor.cx.document.bank()
}

fn show_item(ui: &mut Ui, rect: Rect, editor: &mut PicotronEditor, item: Item) {
    let (rect, strip) = rect.split_top_bottom_at_y(rect.bottom() - WARNING_STRIP);
    if !editor.cx.playback.is_paused {
        editor.state.tracker_position = editor.cx.playback.meters.tracker_position;
    }
    follow_instrument(editor, item);
    match item.kind {
        Kind::Instrument => instrument(ui, rect, editor, item),
        Kind::Sound => tracker::show_track(ui, rect, editor, item),
        Kind::Song => song::show(ui, rect, editor, item),
    }
    let item = editor.cx.document.selected().unwrap_or(item);
    let warnings = editor.cx.document.bank().warnings(item).into_iter().map(|(_, warning)| warning);
    rack::warning_strip(ui, strip, &warnings.collect::<Vec<_>>());
}

/// Notes are typed with the instrument that was selected last, or with the one that a track
/// plays when the user picks it from the list.
fn follow_instrument(editor: &mut PicotronEditor, item: Item) {
    let before = editor.state.instrument_source.replace(item);
    let instrument = match item.kind {
        _ if before == Some(item) => None,
        Kind::Instrument => Some(item),
        // A track that is only shown by a change of tab may be on the way to a new one.
        Kind::Sound if before.is_none_or(|it| it.kind == Kind::Sound) => {
            bank(editor).instrument_of(item)
        }
        _ => None,
    };
    instrument.into_iter().for_each(|instrument| type_with(editor, instrument));
}

fn type_with(editor: &mut PicotronEditor, instrument: Item) {
    // By its number, since names may be the same.
    let name = format!("instrument {}", bank(editor).number(instrument));
    editor.cx.audition.instrument = Some(name.into());
}

fn set_locks(editor: &mut PicotronEditor, locks: Locks) {
    if locks != bank(editor).locks {
        editor.cx.document.edit("Change lock", |bank| bank.locks = locks);
    }
}

/// Lets `show` change the selected instrument, and which of its nodes is selected.
fn with_instrument(
    editor: &mut PicotronEditor,
    item: Item,
    show: impl FnOnce(&mut Draft<Instrument>, &mut usize, &mut PicotronPanels),
) {
    let number = bank(editor).number(item);
    let mut draft: Draft<Instrument> = Draft::new(bank(editor).instruments[number]);
    let part = editor.cx.document.selection().part;
    let mut node = if draft.is_attached(part) { part } else { 0 };
    show(&mut draft, &mut node, editor.state);
    draft.commit(editor, |bank| &mut bank.instruments[number]);
    editor.cx.document.select(Selection { item, part: node });
}

fn instrument(ui: &mut Ui, rect: Rect, editor: &mut PicotronEditor, item: Item) {
    let playhead = editor.cx.playback.position(item);
    let tree_width = (rect.width() * 0.32).clamp(216.0, 520.0);
    let [tree, right] = card::columns(rect, [tree_width, rect.width() - tree_width - GAP]);
    let (top, bottom) = card::split_top(right, (right.height() * 0.42).clamp(172.0, 280.0));
    let mut locks = bank(editor).locks.clone();
    with_instrument(editor, item, |draft, node, PicotronPanels { scopes, envelope, .. }| {
        nodes::show(ui, tree, draft, node, scopes, playhead);
        knobs::show(ui, top, draft, *node, envelope, &mut locks);
        envelope::show(ui, bottom, draft, envelope, playhead);
    });
    set_locks(editor, locks);
}

fn target_bar(ui: &mut Ui) {
    ui.add_space(4.0);
    ui.weak("44100 Hz stereo");
    ui.add_space(4.0);
    ui.label(RichText::new("Partly measured").color(Palette::of(ui).warning)).on_hover_text(
        "The data that you export is exact. The sound is our model of Picotron's closed mixer.\n\n\
        Measured in recordings of Picotron: level, pitch, timing, the waves up to square, noise, \
        decays, filters without resonance, and echo times.\n\n\
        Still a guess: slides, arpeggios, LFO periods, resonance, pan, pulses, FM depth, ring and \
        shape. Check those in Picotron.",
    );
}

/// A chip that shows a flag. Returns the flag's new state, if it was clicked.
fn switch(ui: &mut Ui, label: &str, is_on: bool, help: &str) -> Option<bool> {
    let button = chip(ui, label, label, is_on, Palette::of(ui).accent);
    button.on_hover_text(help).clicked().then_some(!is_on)
}
