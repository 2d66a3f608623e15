//! The piano roll and the drum lane: scrolling, and the notes.

use std::iter;

use blipsmith_core::bank::pr32::roll::{BAR, Row, TimedNote};
use blipsmith_core::bank::pr32::{Bank, Note};
use blipsmith_core::bank::{EngineBank, Kind, Name, limits};
use eframe::egui::{Align2, Button, Rect, Stroke, StrokeKind, Ui, vec2};
use indexmap::IndexSet;
use synth::pr32::Wave;

use super::grid::{GUTTER, Grid, KEY_HEIGHT, View};
use super::{SongEditor, gesture, ruler, volumes};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, scroll_bar, text};

/// The fewest and the most rows of the drum lane. Unused drums fill it up to the fewest.
const DRUM_ROWS: [usize; 2] = [8, 20];

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut SongEditor) {
    let ui = &mut card::untitled(ui, rect, "Roll").body;
    if editor.roll().song.tracks.is_empty() {
        return text::placeholder(
            ui,
            rect,
            "This song has no tracks. Add one with + beside Tracks.",
        );
    }
    let whole =
        rect.shrink(card::PADDING).with_min_y(rect.top() + 2.0).with_max_y(rect.bottom() - 4.0);
    let (area, bar) = whole.split_top_bottom_at_y(whole.bottom() - scroll_bar::HEIGHT);
    let (area, width) = (area.with_max_y(area.bottom() - 3.0), area.width() - GUTTER);
    let view = editor.state.view.unwrap_or_else(|| first_view(editor, width));
    // The same bars stay in sight when the window is resized.
    let view = View { width, tick_width: view.tick_width * width / view.width, ..view };
    let mut grid = Grid::new(area, editor.drums(), view);
    let (in_sight, length) =
        (view.first_tick..grid.tick_at(grid.keys.right()), editor.roll().length());
    let dragged =
        scroll_bar::horizontal(ui, bar.with_min_x(grid.keys.left()), in_sight, length as f32);
    grid.view.first_tick = dragged.unwrap_or(view.first_tick);
    editor.state.to_reveal.take().inspect(|timed| grid.reveal(timed));
    scroll(ui, whole, &mut grid, editor);
    editor.state.view = Some(grid.view);

    grid.paint(ui, editor.roll().length(), editor.state.snap.ticks());
    ruler::handle(ui, &grid, editor);
    gesture::handle(ui, &grid, editor);
    volumes::show(ui, &grid, editor);
    paint_notes(ui, &grid, editor);
    empty_lane(ui, &grid, editor);
    ruler::paint(ui, &grid, editor);
}

/// The first bars.
fn first_view(editor: &SongEditor, width: f32) -> View {
    let ticks = editor.roll().length().clamp(4 * BAR, 8 * BAR) + BAR / 4;
    View {
        width,
        first_tick: 0.0,
        tick_width: width / ticks as f32,
        middle_key: editor.middle_key().unwrap_or(66.0),
    }
}

fn scroll(ui: &Ui, area: Rect, grid: &mut Grid, editor: &SongEditor) {
    if let Some(pointer) = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(area)) {
        let (moved, zoom) = ui.input_mut(|input| {
            (std::mem::take(&mut input.smooth_scroll_delta), input.zoom_delta())
        });
        let (held, view) = (grid.tick_at(pointer.x), &mut grid.view);
        let tick_width = (view.tick_width * zoom).clamp(1.5, 40.0);
        view.first_tick =
            held - (held - view.first_tick) * view.tick_width / tick_width - moved.x / tick_width;
        (view.tick_width, view.middle_key) = (tick_width, view.middle_key + moved.y / KEY_HEIGHT);
    }
    let in_sight = grid.view.first_tick..grid.tick_at(grid.keys.right());
    let is_running = !editor.cx.playback.is_paused && !ui.rect_contains_pointer(area);
    if let Some(tick) = editor.playhead().filter(|tick| is_running && !in_sight.contains(tick)) {
        grid.view.first_tick = (tick as u32 / BAR * BAR) as f32;
    }
    let [lowest, highest] = [Note::KEYS.start(), Note::KEYS.end()].map(|&key| f32::from(key));
    let half = (grid.keys.height() / KEY_HEIGHT / 2.0 - 0.5).min((highest - lowest) / 2.0);
    grid.view.middle_key = grid.view.middle_key.clamp(lowest + half, highest - half);
    grid.view.first_tick = grid.view.first_tick.clamp(0.0, editor.roll().length() as f32);
}

fn paint_notes(ui: &Ui, grid: &Grid, editor: &SongEditor) {
    let (roll, palette, selected) =
        (editor.roll(), Palette::of(ui), editor.cx.document.selection().part);
    let last_tick = roll.length().min(grid.tick_at(grid.keys.right()) as u32 + 1);
    let others = (0..roll.song.tracks.len()).filter(|&part| part != selected);
    for part in others.chain([selected]) {
        let track = &roll.song.tracks[part];
        let (notes, lap) = (roll.notes(track), roll.track_length(track).max(1));
        // A track that is shorter than the song goes round again.
        let laps = if track.looping {
            grid.view.first_tick as u32 / lap..last_tick.div_ceil(lap).max(1)
        } else {
            0..1
        };
        for (round, timed) in laps.flat_map(|round| notes.iter().map(move |timed| (round, timed))) {
            let shown = TimedNote { start: timed.start + round * lap, ..timed.clone() };
            let Some(place) = grid.place(&shown) else {
                if let Some(mark) = grid.edge_mark(&shown).filter(|_| part == selected) {
                    ui.painter().rect_filled(mark, 0, palette.layer(part));
                }
                continue;
            };
            let is_editable =
                round == 0 && (part == selected || matches!(timed.row(), Row::Drum(_)));
            let strength = if is_editable { 0.6 + timed.note.volume.min(0.4) } else { 0.3 };
            let is_selected = round == 0
                && part == selected
                && editor.state.selected.contains(&(timed.start, timed.row()));
            let outline = if is_selected { Stroke::new(1.5, palette.text) } else { Stroke::NONE };
            ui.painter().rect(
                place.shrink(0.5),
                2,
                palette.layer(part).gamma_multiply(strength),
                outline,
                StrokeKind::Inside,
            );
        }
    }
    for place in editor.state.recorder.phrase.iter().filter_map(|timed| grid.place(timed)) {
        ui.painter().rect_filled(place.shrink(0.5), 2, palette.error);
    }
    if roll.song.tracks.iter().all(|track| roll.notes(track).is_empty()) {
        let advice = "Click to add a note, and right-click to remove it. Or turn on Record, and play the keys.";
        text::fitted(
            ui,
            grid.keys.shrink(8.0),
            Align2::CENTER_TOP,
            advice,
            theme::font(12.0),
            palette.weak,
        );
    }
}

fn empty_lane(ui: &mut Ui, grid: &Grid, editor: &mut SongEditor) {
    let bank = editor.roll().bank;
    if !bank.target.has_shaping() {
        text::placeholder(ui, grid.lane, "The four-channel engine has no drums.");
    } else if editor.drum_track().is_none() {
        text::placeholder(ui, grid.lane, "Drums need a noise track.");
    } else if grid.drums.is_empty()
        && bank.count(Kind::Instrument) + 3 <= limits::MAX_ITEMS
        && ui
            .place(
                Rect::from_center_size(grid.lane.center(), vec2(120.0, 20.0)),
                Button::new("Add a drum kit"),
            )
            .clicked()
    {
        editor.cx.document.edit("Add a drum kit", Bank::drum_kit);
    }
}

impl SongEditor<'_, '_> {
    /// The middle of the selected track's range, if it has notes.
    pub(super) fn middle_key(&self) -> Option<f32> {
        let keys: Vec<_> = self.track_notes().iter().filter_map(|timed| timed.note.key()).collect();
        Some(keys.iter().min()?.midpoint(*keys.iter().max()?).into())
    }

    /// The track that the drum lane edits: the selected one if it is noise, or else the first that is.
    pub(super) fn drum_track(&self) -> Option<usize> {
        let (tracks, selected) = (&self.roll().song.tracks, self.cx.document.selection().part);
        [selected].into_iter().chain(0..tracks.len()).find(|&part| tracks[part].wave == Wave::Noise)
    }

    /// The drum chosen for new notes, those that the song uses, and the bank's first few, in its order.
    fn drums(&self) -> Vec<Name> {
        let (roll, instruments) = (self.roll(), &self.roll().bank.instruments);
        if self.drum_track().is_none() || !roll.bank.target.has_shaping() {
            return Vec::new();
        }
        let is_drum = |&index: &usize| instruments[index].is_drum();
        let notes = roll.song.notes().map(|note| &note.instrument);
        let mut drums: IndexSet<_> = iter::once(&self.cx.audition.instrument)
            .chain(notes)
            .filter_map(|name| instruments.get_index_of(name.as_ref()?))
            .filter(is_drum)
            .collect();
        let rows = drums.len().clamp(DRUM_ROWS[0], DRUM_ROWS[1]);
        drums.extend((0..instruments.len()).filter(is_drum).take(rows));
        let mut shown: Vec<_> = drums.into_iter().take(rows).collect();
        shown.sort_unstable();
        shown.into_iter().map(|index| roll.bank.name(Kind::Instrument.at(index)).clone()).collect()
    }
}
