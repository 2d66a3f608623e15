//! Where ticks, keys and drums are on the screen, and the paper that notes are drawn on.

use blipsmith_core::bank::Name;
use blipsmith_core::bank::pr32::Note;
use blipsmith_core::bank::pr32::roll::{BAR, BEAT, Row, TimedNote};
use blipsmith_core::bank::units::{is_black, key_name};
use eframe::egui::{Align2, Color32, Pos2, Rect, Stroke, Ui, pos2, vec2};

use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, text};

pub const KEY_HEIGHT: f32 = 10.0;
pub const DRUM_HEIGHT: f32 = 12.0;
pub const GUTTER: f32 = 60.0;
const RULER: f32 = 22.0;
const VOLUME_LANE: f32 = 52.0;

/// The part of the song that is in sight.
#[derive(Clone, Copy)]
pub struct View {
    /// In points, as is `tick_width`.
    pub width: f32,
    pub first_tick: f32,
    pub tick_width: f32,
    /// The key in the middle.
    pub middle_key: f32,
}

pub struct Grid {
    pub ruler: Rect,
    pub keys: Rect,
    pub lane: Rect,
    pub volumes: Rect,
    pub drums: Vec<Name>,
    pub view: View,
}

impl Grid {
    pub fn new(rect: Rect, drums: Vec<Name>, view: View) -> Self {
        let (ruler, rest) =
            rect.with_min_x(rect.left() + GUTTER).split_top_bottom_at_y(rect.top() + RULER);
        let (rest, volumes) = card::split_top(rest, rest.height() - VOLUME_LANE - theme::GAP);
        let lane_height = (drums.len() as f32 * DRUM_HEIGHT).max(26.0);
        let (keys, lane) = card::split_top(rest, rest.height() - lane_height - theme::GAP);
        Self { ruler, keys, lane, volumes, drums, view }
    }

    pub fn x(&self, tick: f32) -> f32 {
        self.keys.left() + (tick - self.view.first_tick) * self.view.tick_width
    }

    pub fn tick_at(&self, x: f32) -> f32 {
        (self.view.first_tick + (x - self.keys.left()) / self.view.tick_width).max(0.0)
    }

    fn top_of(&self, key: u8) -> f32 {
        (self.keys.center().y + (self.view.middle_key - f32::from(key) - 0.5) * KEY_HEIGHT).round()
    }

    pub fn row_at(&self, at: Pos2) -> Option<Row> {
        if self.lane.contains(at) {
            return self
                .drums
                .get(((at.y - self.lane.top()) / DRUM_HEIGHT) as usize)
                .cloned()
                .map(Row::Drum);
        }
        let is_under = |&key: &u8| (0.0..KEY_HEIGHT).contains(&(at.y - self.top_of(key)));
        Note::KEYS.into_iter().find(is_under).filter(|_| self.keys.contains(at)).map(Row::Key)
    }

    /// The part of a note that is in sight, if any is.
    pub fn place(&self, timed: &TimedNote) -> Option<Rect> {
        let (area, top, height) = match timed.row() {
            Row::Key(key) => (self.keys, self.top_of(key), KEY_HEIGHT),
            Row::Drum(drum) => {
                let index = self.drums.iter().position(|other| *other == drum)?;
                (self.lane, self.lane.top() + index as f32 * DRUM_HEIGHT, DRUM_HEIGHT)
            }
        };
        let whole = Rect::from_x_y_ranges(
            self.x(timed.start as f32)..=self.x(timed.end() as f32),
            top..=top + height,
        );
        Some(whole.intersect(area)).filter(Rect::is_positive)
    }

    /// A thin mark at the edge beyond which a note is, if it is too high or too low to be in sight.
    pub fn edge_mark(&self, timed: &TimedNote) -> Option<Rect> {
        let (top, across) = (
            self.top_of(timed.note.key()?),
            self.x(timed.start as f32)..=self.x(timed.end() as f32),
        );
        let y = top.clamp(self.keys.top(), self.keys.bottom() - 2.0);
        Some(Rect::from_x_y_ranges(across, y..=y + 2.0).intersect(self.keys))
            .filter(Rect::is_positive)
    }

    /// Scrolls no further than it takes to bring the note's start into sight.
    pub fn reveal(&mut self, timed: &TimedNote) {
        let (start, ticks) = (timed.start as f32, self.keys.width() / self.view.tick_width);
        self.view.first_tick = self.view.first_tick.max(start + BEAT as f32 - ticks).min(start);
        if let Some(key) = timed.note.key().map(f32::from) {
            let reach = (self.keys.height() / KEY_HEIGHT / 2.0 - 1.0).max(0.0);
            self.view.middle_key = self.view.middle_key.clamp(key - reach, key + reach);
        }
    }

    /// What lies past the song's `length` is shaded.
    pub fn paint(&self, ui: &Ui, length: u32, snap: u32) {
        let (palette, font) = (Palette::of(ui), theme::font(10.0));
        let white_key = if ui.visuals().dark_mode { 150 } else { 222 };
        let gutter =
            |area: Rect| area.with_min_x(area.left() - GUTTER).with_max_x(area.left() - 5.0);
        [self.keys, self.lane, self.volumes].into_iter().for_each(|area| card::well(ui, area));
        for key in Note::KEYS {
            let row =
                self.keys.with_min_y(self.top_of(key)).with_max_y(self.top_of(key) + KEY_HEIGHT);
            if !is_black(key) {
                ui.painter_at(self.keys).rect_filled(
                    row.shrink2(vec2(0.0, 0.5)),
                    0,
                    palette.line.gamma_multiply(0.3),
                );
            }
            let cap = gutter(row).with_min_x(row.left() - 22.0).shrink2(vec2(0.0, 0.5));
            ui.painter_at(gutter(self.keys)).rect_filled(
                cap,
                1,
                Color32::from_gray(if is_black(key) { 44 } else { white_key }),
            );
            if key % 12 == 0 && self.keys.contains_rect(row) {
                text::fitted(
                    ui,
                    gutter(row),
                    Align2::LEFT_CENTER,
                    &key_name(key.into()),
                    font.clone(),
                    palette.weak,
                );
            }
        }
        for (index, drum) in self.drums.iter().enumerate() {
            let top = self.lane.top() + index as f32 * DRUM_HEIGHT;
            if index % 2 == 0 {
                let row = self.lane.with_min_y(top).with_max_y(top + DRUM_HEIGHT);
                ui.painter().rect_filled(row, 0, palette.line.gamma_multiply(0.3));
            }
            text::fitted(
                ui,
                gutter(self.lane).with_min_y(top).with_max_y(top + DRUM_HEIGHT),
                Align2::LEFT_CENTER,
                drum,
                font.clone(),
                palette.weak,
            );
        }
        text::fitted(ui, gutter(self.volumes), Align2::LEFT_CENTER, "Volume", font, palette.weak);
        self.paint_time(ui, snap);
        for area in [self.keys, self.lane, self.volumes] {
            ui.painter_at(area).rect_filled(
                area.with_min_x(self.x(length as f32)),
                0,
                palette.card.gamma_multiply(0.6),
            );
        }
    }

    fn paint_time(&self, ui: &Ui, snap: u32) {
        let palette = Palette::of(ui);
        let step = [snap.min(BEAT), BEAT, BAR]
            .into_iter()
            .find(|&step| step as f32 * self.view.tick_width > 7.0)
            .unwrap_or(BAR);
        let first = (self.view.first_tick.ceil() as u32).next_multiple_of(step);
        for tick in (first..=self.tick_at(self.keys.right()) as u32).step_by(step as usize) {
            let x = self.x(tick as f32).round() + 0.5;
            let color = match (tick % BAR, tick % BEAT) {
                (0, _) => palette.faint.gamma_multiply(0.7),
                (_, 0) => palette.line,
                _ => palette.line.gamma_multiply(0.35),
            };
            for area in [self.keys, self.lane, self.volumes] {
                ui.painter().vline(x, area.y_range(), Stroke::new(1.0, color));
            }
            let (bar, beat) = (tick / BAR + 1, tick % BAR / BEAT + 1);
            let label = match (beat, tick % BEAT) {
                (1, 0) => Some((bar.to_string(), palette.text)),
                (_, 0) if BEAT as f32 * self.view.tick_width > 28.0 => {
                    Some((format!("{bar}.{beat}"), palette.faint))
                }
                _ => None,
            };
            if let Some((words, ink)) = label {
                let at = pos2(x + 3.0, self.ruler.center().y);
                ui.painter_at(self.ruler).text(
                    at,
                    Align2::LEFT_CENTER,
                    words,
                    theme::font(10.5),
                    ink,
                );
            }
        }
    }
}
