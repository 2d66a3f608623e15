//! The curve editor. Its solid lines are read from the engine, so they show what it really does.

pub mod envelope;
pub mod pitch;

use blipsmith_core::bank::layers::{DELAY, DURATION, ENVELOPE, EngineLayer, SWEEP_TIME};
use eframe::egui::{Rect, Ui};

use crate::ui::layer_editor::LayerEditor;
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::chip;
use crate::ui::widgets::graph::Graph;
use crate::ui::widgets::lock;
use crate::ui::widgets::points::Points;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tab {
    #[default]
    Envelope,
    Lfo,
    Pitch,
    Duty,
}

impl<T: EngineLayer> LayerEditor<T> {
    /// The card with its tabs, and the one of them that is open.
    pub fn curves_card(
        &self,
        ui: &mut Ui,
        rect: Rect,
        tabs: &[Tab],
        chosen: &mut Tab,
    ) -> (Card, Tab) {
        let (mut card, color) = (card::untitled(ui, rect, "Curves"), self.color(ui));
        let open = |chosen: Tab| if tabs.contains(&chosen) { chosen } else { Tab::default() };
        card.header.spacing_mut().item_spacing.x = 2.0;
        for &tab in tabs {
            let label = if tab == Tab::Lfo { "LFO".to_owned() } else { format!("{tab:?}") };
            if chip(
                &mut card.header,
                &label,
                &format!("{label} curve"),
                tab == open(*chosen),
                color,
            )
            .clicked()
            {
                *chosen = tab;
            }
        }
        (card, open(*chosen))
    }

    /// Seconds that hold the note and every handle of `tab`.
    pub fn span(&mut self, tab: Tab) -> f32 {
        let points = self.patch.curves().into_iter().flat_map(|(_, _, points)| points.clone());
        let latest_point = points.map(|point| point[0]).fold(0.0, f32::max);
        let get = |key| self.patch.get(key);
        let [attack, decay, _, release] = ENVELOPE.map(get);
        let handles = match tab {
            Tab::Envelope => (attack + decay).max(get(DURATION) + release),
            Tab::Lfo if get("lfo_frequency") > 0.0 => {
                get("lfo_delay") + (0.5 / get("lfo_frequency")).min(10.0)
            }
            Tab::Lfo => get("lfo_delay"),
            Tab::Pitch | Tab::Duty => get(SWEEP_TIME).max(latest_point),
        };
        let note = self.patch.summary().sounding_time.unwrap_or(handles.max(0.5) * 1.3);
        handles.max(note)
    }

    pub fn playhead(&self, graph: &Graph, seconds: Option<f32>) {
        if let Some(position) = seconds {
            graph.playhead(position - self.patch.get(DELAY));
        }
    }

    pub fn points(&mut self, key: &str) -> &mut Vec<[f32; 2]> {
        self.patch
            .curves()
            .into_iter()
            .find(|curve| curve.0 == key)
            .expect("a curve of this engine")
            .2
    }

    /// Edits one of the layer's lists of points. An empty list starts with `first_points`.
    pub fn point_list(
        &mut self,
        graph: &Graph,
        header: &mut Ui,
        points: &Points,
        first_points: &[[f32; 2]],
    ) {
        let (before, Points { key, noun, param, .. }) = (self.points(points.key).clone(), points);
        if let Some((_, why)) = self.patch.unused(key) {
            graph.asked(&before);
            return graph.caption(&format!("{noun}s are kept but not played. {why}"));
        }
        let name = format!("{} {noun}s", param.label);
        let (edited, buttons) =
            points.show(graph, header, &before, first_points, self.patch.get(DURATION));
        if let Some(edited) = edited {
            self.edit(&name);
            *self.points(key) = edited;
        }
        self.lock(header, lock::beside(buttons).with_max_y(graph.bottom()), key, &name);
    }
}
