//! A run of a track's rows on the screen.

use blipsmith_core::bank::picotron::words;
use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{Align2, Color32, FontId, Rect, Response, Stroke, StrokeKind, Ui, pos2, vec2};
use synth::picotron::{Effect, Row, Track};

use super::cursor::{Cursor, STOPS};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{card, text};

pub const NARROWEST: f32 = 118.0;

/// The characters of a row's number and the space after it, and of the whole line.
const MARGIN: usize = 3;
const LINE: usize = MARGIN + 13;

/// The width of a character, for its size.
const ADVANCE: f32 = 0.602;
const ROWS_PER_BEAT: usize = 4;

/// For a pattern's rows, which scroll.
pub fn row_height(grid: Rect) -> f32 {
    (grid.width() / 58.0).clamp(18.0, 26.0)
}

pub struct Column<'a> {
    pub rect: Rect,
    pub first: usize,
    pub rows: usize,
    pub track: &'a Track,
}

impl Column<'_> {
    /// Moves the cursor to where the grid is pressed, if that is in this column. Dragging selects.
    pub fn point(&self, ui: &Ui, grid: &Response, cursor: &mut Cursor) -> bool {
        let Some(pointer) = grid.interact_pointer_pos().filter(|&at| self.rect.contains(at)) else {
            return false;
        };
        let line = ((pointer.y - self.rect.top()) / self.row_height()) as usize;
        let row = self.first + line.min(self.rows - 1);
        let (is_new, extends) =
            ui.input(|input| (input.pointer.any_pressed(), input.modifiers.shift));
        if is_new {
            let has_passed = |stop| self.stop(row, stop).left() - 3.0 <= pointer.x;
            cursor.stop = (0..STOPS.len()).rfind(|&stop| has_passed(stop)).unwrap_or(0);
        }
        if is_new || row != cursor.row {
            cursor.go_to(row, extends || !is_new);
        }
        is_new
    }

    /// With the cursor comes whether the grid has the focus.
    pub fn paint(
        &self,
        ui: &Ui,
        color: Color32,
        cursor: Option<(&Cursor, bool)>,
        playing: Option<usize>,
    ) {
        let (palette, painter) = (Palette::of(ui), ui.painter());
        card::well(ui, self.rect);
        let pitches = || self.track.written_rows().filter_map(|(_, row)| row.pitch);
        let pitch_range = pitches().min().zip(pitches().max());
        for index in self.first..self.first + self.rows {
            let (rect, is_played) = (self.row(index), index < self.track.length());
            let is_selected = cursor
                .is_some_and(|(cursor, has_focus)| has_focus && cursor.selected().contains(&index));
            for (is_so, fill) in [
                (is_played && index % ROWS_PER_BEAT == 0, palette.raised.gamma_multiply(0.45)),
                (is_selected, palette.text.gamma_multiply(0.09)),
                (playing == Some(index), color.gamma_multiply(0.3)),
            ] {
                if is_so {
                    painter.rect_filled(rect, 2, fill);
                }
            }
            if self.track.looped().is_some_and(|rows| rows.contains(&index)) {
                painter.vline(
                    rect.left() + 1.0,
                    rect.y_range(),
                    Stroke::new(2.0, color.gamma_multiply(0.6)),
                );
            }
            if let Some((cursor, has_focus)) = cursor.filter(|(cursor, _)| cursor.row == index) {
                let fill = color.gamma_multiply(if has_focus { 0.3 } else { 0.0 });
                let outline = Stroke::new(1.0, if has_focus { color } else { palette.faint });
                let place = self.stop(index, cursor.stop).expand2(vec2(1.5, -1.0));
                painter.rect(place, 3, fill, outline, StrokeKind::Inside);
            }
            self.write(ui, index, color, if is_played { 1.0 } else { 0.3 });
            if let Some(pitch_range) = pitch_range.filter(|_| is_played) {
                self.plot(ui, index, pitch_range, color);
            }
        }
    }

    pub fn paint_off(&self, ui: &Ui, is_selected: bool) {
        let palette = Palette::of(ui);
        let outline = Stroke::new(1.0, if is_selected { palette.faint } else { palette.line });
        ui.painter().rect_stroke(self.rect, 5, outline, StrokeKind::Inside);
        text::placeholder(ui, self.rect, "Off");
    }

    fn write(&self, ui: &Ui, index: usize, color: Color32, opacity: f32) {
        let (palette, row) = (Palette::of(ui), self.track.row(index));
        let is_known = Effect::from_letter(row.effect).is_some();
        let inks = [
            palette.text,
            color,
            palette.weak,
            if is_known { palette.warning } else { palette.error },
        ];
        let mut job = LayoutJob::default();
        let mut add = |words: &str, ink: Color32| {
            job.append(words, 0.0, TextFormat::simple(self.font(), ink.gamma_multiply(opacity)));
        };
        add(&format!("{index:02}"), palette.faint);
        for (cell, ink) in words::cells(row).into_iter().zip(inks) {
            let ink = if cell.starts_with("..") { palette.faint.gamma_multiply(0.5) } else { ink };
            // Only junk has a note past the ninth octave, and it must not push the rest along.
            add(&format!(" {cell:.3}"), ink);
        }
        let galley = ui.painter().layout_job(job);
        let corner = Align2::LEFT_CENTER
            .anchor_size(pos2(self.x(0), self.row(index).center().y), galley.size());
        ui.painter().galley(corner.min, galley, palette.text);
    }

    /// Where there is room beside the text, a mark for the note: further right is higher.
    fn plot(&self, ui: &Ui, index: usize, (lowest, highest): (u8, u8), color: Color32) {
        let lane =
            self.row(index).with_min_x(self.x(LINE + 2)).with_max_x(self.rect.right() - 12.0);
        let sounding =
            (0..=index).rev().map(|at| self.track.row(at)).take_while(|&row| row != Row::default());
        let pitch = sounding.filter_map(|row| row.pitch).next().filter(|_| lane.width() > 30.0);
        if let Some(pitch) = pitch {
            let share = f32::from(pitch - lowest) / f32::from((highest - lowest).max(12));
            let is_new = self.track.row(index).pitch.is_some();
            let size =
                if is_new { vec2(7.0, lane.height() - 4.0) } else { vec2(3.0, lane.height()) };
            let mark = Rect::from_center_size(
                pos2(lane.left() + share * lane.width(), lane.center().y),
                size,
            );
            ui.painter().rect_filled(mark, 2, color.gamma_multiply(if is_new { 0.9 } else { 0.4 }));
        }
    }

    fn font(&self) -> FontId {
        let widest = (self.rect.width() - 10.0) / LINE as f32 / ADVANCE;
        theme::monospace((self.row_height() * 0.58).max(11.5).min(widest).min(18.0))
    }

    fn row_height(&self) -> f32 {
        self.rect.height() / self.rows as f32
    }

    fn row(&self, index: usize) -> Rect {
        let top = self.rect.top() + (index - self.first) as f32 * self.row_height();
        self.rect.with_min_y(top.round()).with_max_y((top + self.row_height()).round())
    }

    fn x(&self, characters: usize) -> f32 {
        self.rect.left() + 6.0 + characters as f32 * self.font().size * ADVANCE
    }

    fn stop(&self, index: usize, stop: usize) -> Rect {
        let characters = &STOPS[stop].1;
        let [left, right] =
            [*characters.start(), characters.end() + 1].map(|at| self.x(MARGIN + at));
        self.row(index).with_min_x(left).with_max_x(right)
    }
}
