//! The oscilloscope, the spectrum and the meters. When nothing plays, they show the selection's render.

mod meters;

use blipsmith_core::bank::units::Unit;
use blipsmith_core::render::analysis::{self, FFT_SIZE};
use eframe::egui::{
    Align2, Color32, Rect, RichText, Sense, Stroke, Ui, UiBuilder, Vec2, pos2, vec2,
};
use egui_plot::{Line, Plot, PlotBounds, PlotPoints, PlotTransform};

use crate::ui::context::PanelContext;
use crate::ui::theme::{self, GAP, Palette};
use crate::ui::widgets::card::{self, Card};

const SCOPE_SECONDS: f32 = 0.016;
const LOWEST_HZ: f64 = 40.0;
const FLOOR_DB: f32 = -78.0;
const MIN_WIDTH_FOR_SPECTRUM: f32 = 500.0;
/// The room left of the spectrum and under it for its labels, so that the line never crosses them.
const LABEL_MARGINS: Vec2 = vec2(42.0, 15.0);

/// `live` holds the latest samples played, and is empty when nothing plays.
pub fn show(ui: &mut Ui, rect: Rect, cx: &PanelContext, live: &[i16]) {
    let overview = &*cx.playback.overview;
    let (plots, meters) =
        rect.split_left_right_at_x(rect.right() - (rect.width() * 0.22).clamp(220.0, 400.0));
    let plots = plots.with_max_x(plots.right() - GAP);
    let (palette, rate) = (Palette::of(ui), cx.document.bank().format().sample_rate);

    // A steady scale, so that a fade shows as one.
    let full_scale = overview.peak.max(analysis::peak(live)).max(1_000);
    let (samples, color, [scope_source, spectrum_source]) = match live {
        [] => (
            &overview.loudest[..],
            palette.accent.gamma_multiply(0.6),
            ["loudest moment", "whole sound"],
        ),
        _ => (live, palette.accent, ["live"; 2]),
    };
    let across = Unit::Seconds.show(SCOPE_SECONDS);
    if plots.width() < MIN_WIDTH_FOR_SPECTRUM {
        scope(titled(ui, plots, "Scope", &across), samples, rate, full_scale, color);
    } else {
        let [left, right] = card::columns(plots, [1.0; 2]);
        let caption = format!("{across} across · {scope_source}");
        scope(titled(ui, left, "Scope", &caption), samples, rate, full_scale, color);
        let levels = if live.is_empty() { &overview.spectrum } else { &analysis::spectrum(live) };
        spectrum(titled(ui, right, "Spectrum", spectrum_source), levels, rate, color);
    }
    voices(ui, meters, cx, live);
}

/// Only the meters. See [`show`].
pub fn voices(ui: &mut Ui, rect: Rect, cx: &PanelContext, live: &[i16]) {
    let recent = cx.document.bank().format().sample_rate as usize / 20;
    let level = analysis::peak(&live[live.len().saturating_sub(recent)..]);
    meters::show(card::titled(ui, rect, "Voices"), cx, level);
}

fn titled(ui: &mut Ui, rect: Rect, title: &str, source: &str) -> Card {
    let mut card = card::titled(ui, rect, title);
    card::from_right(&mut card.header, |ui| {
        ui.label(RichText::new(source).small().color(Palette::of(ui).faint))
    });
    card
}

/// Draws the background, then `grid`, then `line` inside `rect`.
fn plot(
    ui: &mut Ui,
    rect: Rect,
    bounds: PlotBounds,
    line: Line,
    grid: impl FnOnce(&Ui, &PlotTransform),
) {
    card::well(ui, ui.max_rect());
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
    grid(ui, &PlotTransform::new(rect, bounds, false));
    Plot::new("plot")
        .min_size(vec2(1.0, 1.0))
        .width(rect.width())
        .height(rect.height())
        .show_background(false)
        .show_axes(false)
        .show_grid(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .sense(Sense::hover())
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .show(ui, |plot| {
            plot.set_plot_bounds(bounds);
            plot.line(line.allow_hover(false));
        });
}

fn axis_label(ui: &Ui, at: eframe::egui::Pos2, align: Align2, words: &str) {
    ui.painter().text(at, align, words, theme::font(10.0), Palette::of(ui).faint);
}

fn grid_stroke(ui: &Ui) -> Stroke {
    Stroke::new(1.0, Palette::of(ui).line.gamma_multiply(0.7))
}

fn scope(mut card: Card, samples: &[i16], rate: u32, full_scale: u16, color: Color32) {
    let width = (rate as f32 * SCOPE_SECONDS) as usize;
    let start = analysis::trigger(samples, width);
    let sample = |index: usize| samples.get(index).copied().map_or(0.0, f64::from);
    let points: PlotPoints = (start as usize..=start as usize + width)
        .map(|index| [index as f64 - f64::from(start), sample(index)])
        .collect();
    let top = f64::from(full_scale) * 1.12;
    let bounds = PlotBounds::from_min_max([0.0, -top], [width as f64 - 1.0, top]);
    let rect = card.body.max_rect();
    plot(
        &mut card.body,
        rect,
        bounds,
        Line::new("Output", points).color(color).width(1.4),
        |ui, _| {
            ui.painter().hline(rect.x_range(), rect.center().y, grid_stroke(ui));
            for division in 1..8 {
                ui.painter().vline(
                    rect.left() + rect.width() * division as f32 / 8.0,
                    rect.y_range(),
                    grid_stroke(ui),
                );
            }
        },
    );
}

fn spectrum(mut card: Card, levels: &[f32], rate: u32, color: Color32) {
    let (bin_hz, highest) = (f64::from(rate) / FFT_SIZE as f64, f64::from(rate) / 2.0);
    let bounds =
        PlotBounds::from_min_max([LOWEST_HZ.log10(), FLOOR_DB.into()], [highest.log10(), 0.0]);
    let well = card.body.max_rect();
    let rect =
        well.with_min_x(well.left() + LABEL_MARGINS.x).with_max_y(well.bottom() - LABEL_MARGINS.y);
    // High bins crowd into one pixel, where only the loudest is worth drawing.
    let pixel = bounds.width() / f64::from(rect.width());
    let mut points: Vec<[f64; 2]> = Vec::new();
    for (bin, &level) in levels.iter().enumerate().skip(1) {
        let point = [(bin as f64 * bin_hz).log10(), level.max(FLOOR_DB).into()];
        match points.last_mut() {
            Some(last) if point[0] - last[0] < 1.5 * pixel => last[1] = last[1].max(point[1]),
            _ => points.push(point),
        }
    }
    let line = Line::new("Level", PlotPoints::new(points))
        .color(color)
        .width(1.2)
        .fill(FLOOR_DB)
        .fill_alpha(0.15);
    plot(&mut card.body, rect, bounds, line, |ui, transform| {
        for (hz, label) in
            [(100.0, "100 Hz"), (300.0, "300"), (1e3, "1k"), (3e3, "3k"), (1e4, "10k")]
        {
            let x = transform.position_from_point_x(f64::log10(hz));
            if x < rect.right() - 22.0 {
                ui.painter().vline(x, rect.y_range(), grid_stroke(ui));
                axis_label(ui, pos2(x, well.bottom() - 2.0), Align2::CENTER_BOTTOM, label);
            }
        }
        for level in [24.0, 48.0] {
            let y = transform.position_from_point_y(-level);
            ui.painter().hline(rect.x_range(), y, grid_stroke(ui));
            axis_label(
                ui,
                pos2(rect.left() - 4.0, y),
                Align2::RIGHT_CENTER,
                &format!("−{level} dB"),
            );
        }
    });
}
