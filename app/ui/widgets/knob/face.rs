//! How a knob looks.

use std::f32::consts::PI;

use blipsmith_core::bank::units::{Unit, note_name};
use eframe::egui::{Align2, Rect, Response, Stroke, Ui, Vec2, vec2};

use super::{Knob, Marks};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::text;

const SWEEP: f32 = 1.5 * PI;

/// Where a knob's parts are.
pub struct Parts {
    pub label: Rect,
    pub dial: Rect,
    pub value: Rect,
    pub caption: Rect,
    text_scale: f32,
}

impl Parts {
    /// Height decides, so that knobs in a row line up although their cards differ in width.
    pub fn within(rect: Rect) -> Self {
        let text_scale = (rect.height() / 100.0).min(rect.width() / 58.0).sqrt().clamp(1.0, 1.25);
        let [label, value, caption] = [16.0, 16.0, 12.0].map(|height| height * text_scale);
        let dial =
            (rect.height() - label - value - caption).min(rect.height() * 0.5).min(rect.width());
        let mut top = rect.center().y - (label + dial + value + caption) / 2.0;
        let [label, dial_row, value, caption] = [label, dial, value, caption].map(|height| {
            top += height;
            rect.with_min_y(top - height).with_max_y(top)
        });
        Self {
            label,
            dial: Rect::from_center_size(
                dial_row.center(),
                Vec2::splat(dial.min(rect.width() * 0.88)),
            ),
            value,
            caption,
            text_scale,
        }
    }
}

impl Knob<'_> {
    pub(super) fn paint(
        &self,
        ui: &Ui,
        parts: &Parts,
        dial: &Response,
        value: f32,
        marks: Marks,
        is_typing: bool,
    ) {
        let (palette, painter) = (Palette::of(ui), ui.painter());
        let (color, label_ink, value_ink) = match self.unused {
            Some(_) => (palette.faint.gamma_multiply(0.6), palette.faint, palette.faint),
            None => (self.color, palette.weak, palette.text),
        };
        let (centre, radius) =
            (parts.dial.center() + vec2(0.0, 1.0), parts.dial.width() / 2.0 - 3.0);
        let width = (radius * 0.16).max(2.5);
        let direction = |position: f32| Vec2::angled(-PI / 2.0 + (position - 0.5) * SWEEP);
        let arc = |from: f32, to: f32, color| {
            let segments = (((to - from).abs() * 36.0).ceil() as usize).max(1);
            let along = (0..=segments).map(|i| from + (to - from) * i as f32 / segments as f32);
            painter.line(
                along.map(|position| centre + direction(position) * radius).collect(),
                Stroke::new(width, color),
            );
        };
        let (zero, position) = (self.param.position(0.0), self.param.position(value));
        arc(0.0, 1.0, palette.line);
        let from = marks.from.map_or(zero, |from| self.param.position(from));
        if position != from {
            arc(from, position, color);
        }
        if marks.from.is_some() {
            painter.circle(centre + direction(from) * radius, width, palette.card, (1.5, color));
        }
        let is_lit = dial.hovered() || dial.dragged();
        let rim = if dial.has_focus() { Stroke::new(1.0, self.color) } else { Stroke::NONE };
        let cap = radius - width - 1.5;
        painter.circle(centre, cap, if is_lit { palette.hovered } else { palette.raised }, rim);
        let pointer = [0.35, 0.92].map(|reach| centre + direction(position) * cap * reach);
        painter.line_segment(pointer, Stroke::new(width * 0.7, value_ink));

        let write = |rect, words: &str, size: f32, ink| {
            text::fitted(
                ui,
                rect,
                Align2::CENTER_CENTER,
                words,
                theme::font(size * parts.text_scale),
                ink,
            )
        };
        write(parts.label, self.param.label, 11.0, label_ink);
        if !is_typing {
            write(parts.value, &self.param.show(value), 12.0, value_ink);
        }
        let note = (self.param.unit == Unit::Pitch).then(|| note_name(value)).flatten();
        if let Some(caption) = self.unused.map(|why| why.0).or(marks.caption).or(note.as_deref()) {
            write(parts.caption, caption, 10.0, palette.faint);
        }
        if self.warning.is_some() {
            Icon::Warning.paint(
                painter,
                parts.dial.right_top() + vec2(2.0, 6.0),
                12.0,
                palette.warning,
            );
        }
    }
}
