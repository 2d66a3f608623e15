//! Pitch over time: the sweep, or the points that replace it.

use blipsmith_core::bank::layers::{
    DURATION, EngineLayer, FREQUENCY, PITCH_POINTS, SWEEP_END, SWEEP_TIME,
};
use eframe::egui::Ui;

use crate::ui::layer_editor::LayerEditor;
use crate::ui::widgets::graph::Graph;
use crate::ui::widgets::points::Points;

/// `most_points` is how many the engine reads.
pub fn show(
    graph: &mut Graph,
    header: &mut Ui,
    played: &[[f32; 2]],
    layer: &mut LayerEditor<impl EngineLayer>,
    most_points: usize,
) {
    let [frequency, duration, sweep_time, sweep_hz] =
        [FREQUENCY, DURATION, SWEEP_TIME, SWEEP_END].map(|key| layer.patch.get(key));
    let start = [0.0, played.first().map_or(frequency, |point| point[1])];
    let has_sweep = sweep_time > 0.0 && sweep_hz > 0.0;
    let end = if has_sweep { [sweep_time, sweep_hz] } else { [duration, start[1]] };
    let asked = layer.points(PITCH_POINTS).clone();
    let floor =
        graph.fit_pitches(played.iter().chain(&asked).chain([&start, &end]).map(|point| point[1]));

    let has_points = asked.len() >= 2 && layer.patch.unused(PITCH_POINTS).is_none();
    if !has_points && has_sweep && layer.patch.unused(SWEEP_END).is_some() {
        graph.asked(&[start, end]);
    }
    graph.played(floor, played.iter().copied());
    let (time, param) = (layer.patch.param(SWEEP_TIME), layer.patch.param(FREQUENCY));
    let points =
        Points { key: PITCH_POINTS, noun: "Point", time, param, fewest: 2, most: most_points };
    // The first points carry the sweep on, so that adding one changes nothing by itself.
    layer.point_list(graph, header, &points, &[start, end]);

    if layer.patch.unused(FREQUENCY).is_none()
        && let (Some([_, hz]), _) = graph.handle("Pitch", [0.0, frequency], &layer.shown(FREQUENCY))
    {
        layer.set(FREQUENCY, points.tidy(hz));
    }
    let reading = format!("{} in {}", param.show(end[1]), time.show(end[0]));
    if layer.patch.unused(SWEEP_END).is_none()
        && let (Some([seconds, hz]), _) = graph.handle("Sweep", end, &reading)
    {
        layer.drag(SWEEP_TIME, seconds.max(layer.patch.param(DURATION).range[0]));
        layer.set(SWEEP_END, points.tidy(hz));
    }
}
