//! A list of `[seconds, value]` points, added, dragged and removed on a graph.

use blipsmith_core::bank::params::Param;
use eframe::egui::{Rect, Ui};

use super::card;
use super::choice::chip;
use super::graph::Graph;
use crate::ui::theme::Palette;

pub struct Points {
    pub key: &'static str,
    pub noun: &'static str,
    pub time: &'static Param,
    pub param: &'static Param,
    /// Fewer than this many do nothing.
    pub fewest: usize,
    pub most: usize,
}

impl Points {
    pub fn tidy(&self, value: f32) -> f32 {
        self.param.tidy(value.clamp(self.param.range[0], self.param.range[1]))
    }

    /// Returns the list if it was changed, and where its buttons are. An empty list starts
    /// with `first_points`.
    pub fn show(
        &self,
        graph: &Graph,
        header: &mut Ui,
        before: &[[f32; 2]],
        first_points: &[[f32; 2]],
        note_length: f32,
    ) -> (Option<Vec<[f32; 2]>>, Rect) {
        let noun = self.noun.to_lowercase();
        graph.caption(&match before.len() < self.most {
            true => format!("Double-click to add a {noun}, right-click one to remove it"),
            false => {
                format!("The engine takes {} {noun}s. Right-click one to remove it", self.most)
            }
        });

        let mut points = before.to_vec();
        let mut added = graph.double_click();
        let buttons = card::from_right(header, |ui| {
            let color = Palette::of(ui).accent;
            let mut button = |text: &str, is_enabled| {
                ui.add_enabled(is_enabled, |ui: &mut Ui| chip(ui, text, text, false, color))
                    .clicked()
            };
            if button("Clear", !points.is_empty()) {
                points.clear();
            }
            if button(&format!("Add {noun}"), points.len() < self.most) {
                added = Some(self.in_widest_gap(
                    if points.is_empty() { first_points } else { &points },
                    note_length,
                ));
            }
            ui.min_rect()
        });
        self.drag(graph, &mut points);
        if let Some([seconds, value]) = added.filter(|_| points.len() < self.most) {
            if points.len() < self.fewest {
                points = first_points
                    .iter()
                    .map(|&[seconds, value]| [seconds, self.tidy(value)])
                    .collect();
            }
            let place = points.partition_point(|point| point[0] <= seconds);
            points.insert(place, [self.time.tidy(seconds), self.tidy(value)]);
        }
        ((points != before).then_some(points), buttons)
    }

    /// Each point stays between its neighbours, since the engine takes them in order.
    fn drag(&self, graph: &Graph, points: &mut Vec<[f32; 2]>) {
        let mut removed = None;
        for index in 0..points.len() {
            let [seconds, value] = points[index];
            let reading = format!("{} at {}", self.param.show(value), self.time.show(seconds));
            let (moved, response) =
                graph.handle(&format!("{} {}", self.noun, index + 1), points[index], &reading);
            if let Some([seconds, value]) = moved {
                let earliest = index.checked_sub(1).map_or(0.0, |previous| points[previous][0]);
                let latest = points.get(index + 1).map_or(f32::MAX, |next| next[0]);
                points[index] =
                    [self.time.tidy(seconds).max(earliest).min(latest), self.tidy(value)];
            }
            removed = removed.or(response.secondary_clicked().then_some(index));
        }
        if let Some(index) = removed {
            points.remove(index);
            if points.len() < self.fewest {
                points.clear();
            }
        }
    }

    fn in_widest_gap(&self, points: &[[f32; 2]], note_length: f32) -> [f32; 2] {
        let value_at_ends = |point: Option<&[f32; 2]>| point.map_or(0.25, |point| point[1]);
        let ends =
            [[0.0, value_at_ends(points.first())], [note_length, value_at_ends(points.last())]];
        let all = [&ends[..1], points, &ends[1..]].concat();
        let widest = all
            .windows(2)
            .max_by(|a, b| (a[1][0] - a[0][0]).total_cmp(&(b[1][0] - b[0][0])))
            .unwrap_or(&ends);
        [0, 1].map(|axis| f32::midpoint(widest[0][axis], widest[1][axis]))
    }
}
