//! The curves of a PixelRoot32 voice.

use blipsmith_core::bank::layers::EngineLayer;
use blipsmith_core::bank::pr32::params::{DELAY, DUTY};
use blipsmith_core::bank::pr32::relevance::Unused;
use blipsmith_core::bank::pr32::trace::{Trace, trace};
use eframe::egui::{Rect, Ui};
use synth::pr32::{Breakpoints, Config, Event, Wave};

use super::layer::LayerEditor;
use super::lfo;
use crate::ui::job::Derived;
use crate::ui::layer_editor::curves::{Tab, envelope, pitch};
use crate::ui::widgets::graph::Graph;
use crate::ui::widgets::points::Points;

#[derive(Default)]
pub struct Curves {
    tab: Tab,
    trace: Derived<(Event, Config, f32), Trace>,
}

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    curves: &mut Curves,
    playhead: Option<f32>,
    layer: &mut LayerEditor,
) {
    // Pitch and duty belong to a layer, not to an instrument.
    let tabs = &[Tab::Envelope, Tab::Lfo, Tab::Pitch, Tab::Duty]
        [..if layer.index.is_some() { 4 } else { 2 }];
    let (mut card, tab) = layer.curves_card(ui, rect, tabs, &mut curves.tab);
    let mut graph = Graph::new(&card.body, card.body.max_rect(), layer.span(tab), layer.color(ui));

    let event = Event {
        instrument: layer.patch.instrument,
        ..layer.patch.layer.event(&Default::default())
    };
    let key = (event, layer.patch.target.config(), graph.span());
    let traced = |(event, config, span), _: &_| Some(trace(&event, config, span));
    let Some(trace) = curves.trace.get(ui.ctx(), &key, traced) else { return };
    match tab {
        Tab::Envelope => {
            let drop = trace.end.map(|end| [end, 0.0]);
            envelope::show(&graph, trace.of(|voice| voice.level).chain(drop), layer);
        }
        Tab::Lfo => lfo::show(&mut graph, &trace, layer),
        Tab::Pitch => {
            let played: Vec<_> = trace.of(|voice| voice.frequency).collect();
            pitch::show(&mut graph, &mut card.header, &played, layer, Breakpoints::MAX);
        }
        Tab::Duty => duty(&graph, &mut card.header, &trace, layer),
    }
    layer.playhead(&graph, playhead);
}

fn duty(graph: &Graph, header: &mut Ui, trace: &Trace, layer: &mut LayerEditor) {
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        graph.grid_line(share, &DUTY.param.show(share));
    }
    if layer.patch.layer.wave != Wave::Pulse {
        return graph.explain(Unused::PulseOnly.words().1);
    }
    graph.played(0.0, trace.of(|voice| voice.duty));
    let (time, param) = (&DELAY.param, &DUTY.param);
    let steps =
        Points { key: "duty_steps", noun: "Step", time, param, fewest: 1, most: Breakpoints::MAX };
    layer.point_list(graph, header, &steps, &[]);
    if layer.patch.unused("duty").is_none()
        && let (Some([_, duty]), _) =
            graph.handle("Duty", [0.0, layer.patch.layer.duty], &layer.shown("duty"))
    {
        layer.drag("duty", duty);
    }
}
