//! The wave buffer, drawn with the mouse.

use std::f32::consts::TAU;

use blipsmith_core::bank::layers::EngineLayer;
use eframe::egui::{CursorIcon, Pos2, Rect, Role, Sense, Stroke, Ui, WidgetInfo, remap_clamp};
use synth::blit::Waveforms;

use super::LayerEditor;
use crate::ui::theme::Palette;
use crate::ui::widgets::choice::{chip, reading_order};
use crate::ui::widgets::{card, lock, text};

const SAMPLES: usize = 64;
const PEAK: f32 = i16::MAX as f32;

pub fn sine(cycles: u8) -> Vec<i16> {
    let turns = |index| f32::from(cycles) * index as f32 / SAMPLES as f32;
    (0..SAMPLES).map(|index| (PEAK * (TAU * turns(index)).sin()) as i16).collect()
}

fn smoothed(samples: &[i16]) -> Vec<i16> {
    let around = |index: usize, step: usize| samples[(index + step) % samples.len()];
    (0..samples.len())
        .map(|at| samples[at].midpoint(around(at, 1).midpoint(around(at, SAMPLES - 1))))
        .collect()
}

pub fn show(ui: &mut Ui, rect: Rect, layer: &mut LayerEditor) {
    let mut card = card::titled(ui, rect, "Wave buffer");
    let (tooled, tools_area) = card::from_right(&mut card.header, |ui| {
        (tools(ui, &layer.patch.wave_buffer), ui.min_rect())
    });
    layer.lock(&card.header, lock::beside(tools_area), "wave_buffer", "Wave buffer");

    let (ui, well) = (&card.body, card.body.max_rect());
    let response = ui
        .interact(well, ui.make_persistent_id("buffer"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::Crosshair);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Wave buffer"));
    let pen = response.interact_pointer_pos().filter(|_| response.dragged());
    let drawn = pen.map(|to| drawn(&layer.patch.wave_buffer, well, to - response.drag_delta(), to));
    if let Some(samples) = tooled.or(drawn).filter(|samples| *samples != layer.patch.wave_buffer) {
        let layer = layer.edit("wave buffer");
        (layer.wave_buffer, layer.waveforms) = (samples, layer.waveforms | Waveforms::WAVE);
    }
    paint(ui, well, layer);
}

fn tools(ui: &mut Ui, samples: &[i16]) -> Option<Vec<i16>> {
    ui.spacing_mut().item_spacing.x = 1.0;
    let all = [("Sine", sine(1)), ("Octave up", sine(2)), ("Smooth", smoothed(samples))];
    let color = Palette::of(ui).accent;
    let clicked = reading_order(ui, all)
        .into_iter()
        .filter(|(name, _)| chip(ui, name, &format!("Buffer: {name}"), false, color).clicked());
    clicked.fold(None, |_, (_, samples)| Some(samples))
}

/// `samples` with a line across them, so that a quick stroke leaves no gaps.
fn drawn(samples: &[i16], well: Rect, from: Pos2, to: Pos2) -> Vec<i16> {
    let index = |at: Pos2| remap_clamp(at.x, well.x_range(), 0.0..=SAMPLES as f32 - 0.01) as usize;
    let value = |at: Pos2| remap_clamp(at.y, well.y_range().shrink(3.0), PEAK..=-PEAK);
    let (left, right) = if from.x < to.x { (from, to) } else { (to, from) };
    let (first, last, mut samples) = (index(left), index(right), samples.to_vec());
    samples.resize(SAMPLES, 0);
    for (step, sample) in samples[first..=last].iter_mut().enumerate() {
        let at =
            if first == last { to } else { left.lerp(right, step as f32 / (last - first) as f32) };
        *sample = value(at) as i16;
    }
    samples
}

fn paint(ui: &Ui, well: Rect, layer: &LayerEditor) {
    let (palette, width) = (Palette::of(ui), well.width() / SAMPLES as f32);
    let color =
        if layer.patch.unused("wave_buffer").is_some() { palette.faint } else { layer.color(ui) };
    card::well(ui, well);
    if layer.patch.wave_buffer.is_empty() {
        return text::placeholder(ui, well, "Draw a waveform here");
    }
    ui.painter().hline(well.x_range(), well.center().y, Stroke::new(1.0, palette.line));
    for (index, &sample) in layer.patch.wave_buffer.iter().enumerate() {
        let (x, middle) = (well.left() + (index as f32 + 0.5) * width, well.center().y);
        let y = middle - f32::from(sample) / PEAK * (well.height() / 2.0 - 3.0);
        ui.painter().vline(
            x,
            y.min(middle) - 0.5..=y.max(middle) + 0.5,
            Stroke::new(width * 0.7, color),
        );
    }
}
