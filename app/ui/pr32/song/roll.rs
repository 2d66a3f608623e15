//! The piano roll and the drum lane: scrolling, the notes and the playhead.

use std::iter;

use blipsmith_core::bank::pr32::roll::{BAR, Row, TimedNote};
use blipsmith_core::bank::pr32::{Bank, Note};
use blipsmith_core::bank::{EngineBank, Kind, Name, limits};
use eframe::egui::{Button, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, remap, vec2};
use indexmap::IndexSet;
use synth::pr32::Wave;

use super::grid::{GUTTER, Grid, KEY_HEIGHT, View};
use super::{SongEditor, gesture};
use crate::ui::command::Command;
use crate::ui::theme::Palette;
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

    grid.paint(ui, editor.roll().length());
    let ruler = ui.interact(grid.ruler, ui.make_persistent_id("ruler"), Sense::CLICK);
    ruler.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Ruler"));
    if let Some(at) = ruler.interact_pointer_pos().filter(|_| ruler.clicked()) {
        editor.seek_to(grid.tick_at(at.x).round());
    }
    ruler.on_hover_text(
        "Click to move the playhead. Scroll with Shift to move along, and with Ctrl to zoom.",
    );
    gesture::handle(ui, &grid, editor);
    paint_notes(ui, &grid, editor);
    empty_lane(ui, &grid, editor);
    if let Some(x) =
        editor.playhead().map(|tick| grid.x(tick)).filter(|&x| grid.keys.x_range().contains(x))
    {
        ui.painter().vline(
            x,
            grid.ruler.top()..=grid.lane.bottom(),
            Stroke::new(1.5, Palette::of(ui).text),
        );
    }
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
            let Some(place) =
                grid.place(&TimedNote { start: timed.start + round * lap, ..timed.clone() })
            else {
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

    /// Converts between ticks (0) and samples (1) by the longest track, whose notes are rounded
    /// one by one under a tempo factor.
    fn convert(&self, time: f32, from: usize) -> Option<f32> {
        let roll = self.roll();
        let longest = roll
            .song
            .tracks
            .iter()
            .take(roll.bank.target.tracks())
            .max_by_key(|track| roll.track_length(track))?;
        let clock = roll.clock(longest);
        let leg = clock.windows(2).find(|leg| time < leg[1][from])?;
        Some(remap(time, leg[0][from]..=leg[1][from], leg[0][1 - from]..=leg[1][1 - from]))
    }

    /// In ticks, by the audio clock.
    pub(super) fn playhead(&self) -> Option<f32> {
        let seconds = self.cx.playback.position(self.cx.document.selection().item)?;
        self.convert(seconds * self.roll().bank.target.sample_rate as f32, 1)
    }

    fn seek_to(&mut self, tick: f32) {
        let frame = self.convert(tick, 0).unwrap_or(0.0);
        self.cx.send(Command::Seek(frame as u64));
    }
}
