//! The row above the roll: how notes are entered, and the song's tempo and length.

use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::pr32::params::{BARS, SONG};
use blipsmith_core::bank::pr32::roll::{BAR, BEAT};
use eframe::egui::{Rect, Ui, vec2};

use super::SongEditor;
use crate::ui::action::{Action, SongAction};
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, keyword_list};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::number::number;

const ROW: f32 = card::HEADER + 4.0;

/// With less width than this, the controls take two rows.
const WIDTH_OF_ONE_ROW: f32 = 900.0;

const TIMING_WIDTH: f32 = 390.0;

/// The grid that notes are drawn, moved and recorded on.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Snap {
    #[default]
    Sixteenth,
    Eighth,
    Beat,
    Half,
    Bar,
}

impl Keyword for Snap {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Sixteenth, "sixteenth", "1/16"),
        (Self::Eighth, "eighth", "1/8"),
        (Self::Beat, "beat", "Beat"),
        (Self::Half, "half", "1/2"),
        (Self::Bar, "bar", "Bar"),
    ];
}

impl Snap {
    pub fn ticks(self) -> u32 {
        [1, BEAT / 2, BEAT, BAR / 2, BAR][self as usize]
    }

    pub fn nearest(self, tick: f32) -> u32 {
        self.distance(tick) as u32
    }

    /// The start of the cell that `tick` is in.
    pub fn cell(self, tick: f32) -> u32 {
        tick as u32 / self.ticks() * self.ticks()
    }

    /// The nearest whole number of cells, in ticks.
    pub fn distance(self, ticks: f32) -> i32 {
        (ticks / self.ticks() as f32).round() as i32 * self.ticks() as i32
    }
}

pub fn height(rect: Rect) -> f32 {
    if rect.width() < WIDTH_OF_ONE_ROW { 2.0 * ROW - 6.0 } else { ROW }
}

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    card::untitled(ui, rect, "Song");
    let inner = rect.shrink2(vec2(card::PADDING, 0.0));
    let first = &mut card::row(ui, inner.with_max_y(inner.top() + ROW), "entry");
    entry(first, editor);
    let left = if rect.height() > ROW { inner.left() } else { inner.right() - TIMING_WIDTH };
    timing(
        &mut card::row(ui, inner.with_min_x(left).with_min_y(inner.bottom() - ROW), "song"),
        editor,
    );
}

fn switch(ui: &mut Ui, editor: &mut SongEditor, text: &str, action: SongAction, is_on: bool) {
    let (action, palette) = (Action::Song(action), Palette::of(ui));
    let color =
        if action == Action::Song(SongAction::Record) { palette.error } else { palette.accent };
    let button = chip(ui, text, action.label(), is_on, color);
    editor.cx.bind(button, action);
}

fn entry(ui: &mut Ui, editor: &mut SongEditor) {
    ui.spacing_mut().item_spacing.x = 4.0;
    editor.cx.icon_button(ui, Action::Pause, Icon::Pause, vec2(26.0, 22.0));
    switch(ui, editor, "Record", SongAction::Record, editor.state.recorder.is_on);
    switch(ui, editor, "Metronome", SongAction::Metronome, editor.cx.audition.has_metronome);
    ui.add_space(4.0);
    ui.weak("Snap");
    let (picked, list) = keyword_list(ui, "Snap", editor.state.snap);
    list.on_hover_text(
        "Notes are drawn, moved and recorded on this grid. It is also the length of a step.",
    );
    if let Some(snap) = picked {
        (editor.state.snap, editor.state.length) = (snap, Some(snap.ticks()));
    }
    if editor.cx.audition.region.is_some() {
        ui.add_space(4.0);
        switch(ui, editor, &format!("{}  ×", editor.describe_bars()), SongAction::PlayAll, true);
    }
}

fn timing(ui: &mut Ui, editor: &mut SongEditor) {
    ui.spacing_mut().item_spacing.x = 4.0;
    for field in SONG {
        if let Some(value) = number(ui, &field.param, (field.get)(editor.roll().song)) {
            editor.change_song(&format!("Change {}", field.param.label), |song| {
                (field.set)(song, value)
            });
        }
        ui.add_space(4.0);
    }
    if let Some(bars) = number(ui, &BARS, editor.roll().length().div_ceil(BAR).max(1) as f32) {
        let is_done =
            editor.replace_song("Change length", editor.roll().resized(bars as u32 * BAR));
        if is_done && editor.roll().length() > bars as u32 * BAR {
            editor.cx.notify("The song is kept long enough for its notes. To delete bars, right-click the ruler.");
        }
    }
    ui.add_space(4.0);
    switch(ui, editor, "Loop", SongAction::Loop, editor.roll().song.loops());
}
