//! The curves of a PixelRoot32 voice.

use blipsmith_core::bank::effects::Tone;
use blipsmith_core::bank::pr32::params::{DELAY, DUTY};
use blipsmith_core::bank::pr32::relevance::Unused;
use blipsmith_core::bank::pr32::trace::{Trace, trace};
use eframe::egui::{Rect, Ui};
use synth::pr32::{Breakpoints, Config, Event, Wave};

use super::lfo;
use super::patch::Patch;
use crate::ui::Editor;
use crate::ui::job::Derived;
use crate::ui::panels::curves::{Tab, envelope, pitch};
use crate::ui::widgets::graph::Graph;
use crate::ui::widgets::points::Points;

#[derive(Default)]
pub struct Curves {
    tab: Tab,
    trace: Derived<(Event, Config, f32), Trace>,
}

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut Editor, patch: &mut Patch) {
    let curves = &mut editor.memory.pr32.curves;
    // Pitch and duty belong to a layer, not to an instrument.
    let tabs = &[Tab::Envelope, Tab::Lfo, Tab::Pitch, Tab::Duty]
        [..if patch.index.is_some() { 4 } else { 2 }];
    let (mut card, tab) = patch.curves_card(ui, rect, tabs, &mut curves.tab);
    let mut graph = Graph::new(&card.body, card.body.max_rect(), patch.span(tab), patch.color(ui));

    let event =
        Event { instrument: patch.tone.instrument, ..patch.tone.layer.event(&Default::default()) };
    let key = (event, patch.tone.target.config(), graph.span());
    let traced = |(event, config, span), _: &_| Some(trace(&event, config, span));
    let Some(trace) = curves.trace.get(ui.ctx(), &key, traced) else { return };
    match tab {
        Tab::Envelope => {
            let drop = trace.end.map(|end| [end, 0.0]);
            envelope::show(&graph, trace.of(|voice| voice.level).chain(drop), patch);
        }
        Tab::Lfo => lfo::show(&mut graph, &trace, patch),
        Tab::Pitch => {
            let played: Vec<_> = trace.of(|voice| voice.frequency).collect();
            pitch::show(&mut graph, &mut card.header, &played, patch, Breakpoints::MAX);
        }
        Tab::Duty => duty(&graph, &mut card.header, &trace, patch),
    }
    patch.playhead(&graph, editor);
}

fn duty(graph: &Graph, header: &mut Ui, trace: &Trace, patch: &mut Patch) {
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        graph.grid_line(share, &DUTY.param.show(share));
    }
    if patch.tone.layer.wave != Wave::Pulse {
        return graph.explain(Unused::PulseOnly.words().1);
    }
    graph.played(0.0, trace.of(|voice| voice.duty));
    let (time, param) = (&DELAY.param, &DUTY.param);
    let steps =
        Points { key: "duty_steps", noun: "Step", time, param, fewest: 1, most: Breakpoints::MAX };
    patch.point_list(graph, header, &steps, &[]);
    if patch.tone.unused("duty").is_none()
        && let (Some([_, duty]), _) =
            graph.handle("Duty", [0.0, patch.tone.layer.duty], &patch.shown("duty"))
    {
        patch.drag("duty", duty);
    }
}
