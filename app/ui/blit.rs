//! The panels for a 32blit bank.

mod knobs;
mod wave_buffer;

use blipsmith_core::bank::Item;
use blipsmith_core::bank::blit::params::MASTER_VOLUME;
use blipsmith_core::bank::blit::trace::{Trace, trace};
use blipsmith_core::bank::blit::{Bank, Layer};
use blipsmith_core::render::analysis::Overview;
use eframe::egui::{Rect, Ui};
use synth::blit::{self, CHANNELS, PitchCurve};

use super::engines::Views;
use super::job::Derived;
use super::panels::curves::{Tab, envelope, pitch};
use super::panels::names;
use super::widgets::choice::list;
use super::widgets::graph::Graph;
use super::widgets::number::number;
use super::{Editor, layout};

type LayerEditor = super::patch::LayerEditor<Layer>;

pub static VIEWS: Views = Views {
    gestures: &[("Draw a wave", "Drag across the wave buffer.")],
    target_bar,
    workbench,
    code_settings,
    ..Views::BARE
};

#[derive(Default)]
pub struct Memory {
    tab: Tab,
    trace: Derived<(blit::Layer, f32), Trace>,
}

fn target_bar(ui: &mut Ui, editor: &mut Editor) {
    let &Bank { channels: [first, last], master_volume, .. } = editor.document.bank().of();
    ui.add_space(6.0);
    for (word, name, value) in [("Channels", "First channel", first), ("to", "Last channel", last)]
    {
        ui.weak(word);
        let all = (0..CHANNELS as u8).map(|channel| (channel, channel.to_string()));
        let (picked, response) = list(ui, name, &value, &value.to_string(), all);
        response
            .on_hover_text("The channels that these sounds play in. The rest stay the game's own.");
        if let Some(picked) = picked {
            let channels =
                if word == "to" { [first.min(picked), picked] } else { [picked, last.max(picked)] };
            editor.document.edit_as("Change channels", |bank: &mut Bank| bank.channels = channels);
        }
    }
    ui.add_space(6.0);
    if let Some(volume) = number(ui, &MASTER_VOLUME.param, master_volume) {
        editor
            .document
            .edit_as("Change master volume", |bank: &mut Bank| bank.master_volume = volume);
    }
}

fn code_settings(ui: &mut Ui, editor: &mut Editor) {
    let namespace: names::Setting<Bank> =
        ("Namespace", |bank| bank.namespace.to_string(), |bank, text| bank.namespace = text.into());
    names::show(ui, editor, &[namespace]);
}

fn workbench(ui: &mut Ui, rect: Rect, editor: &mut Editor, item: Item, overview: &Overview) {
    let Some((knobs, curves)) = layout::sound(ui, rect, editor, item, overview) else { return };
    let (bank, part) = (editor.document.bank(), editor.document.selection().part);
    let layer = bank.of::<Bank>().sounds[item.index].layers[part].clone();
    let mut layer = LayerEditor::new(layer, Some(part), bank.warnings(item));
    knobs::show(ui, knobs, &mut layer);
    if let Some(rect) = curves {
        show_curves(ui, rect, editor, &mut layer);
    }
    if let Some(label) = layer.edited {
        editor.document.edit_as(&label, |bank: &mut Bank| {
            bank.sound_mut(item.index).layers[part] = layer.patch
        });
    }
}

fn show_curves(ui: &mut Ui, rect: Rect, editor: &mut Editor, layer: &mut LayerEditor) {
    let memory = &mut editor.memory.blit;
    let (mut card, tab) =
        layer.curves_card(ui, rect, &[Tab::Envelope, Tab::Pitch], &mut memory.tab);
    let mut graph = Graph::new(&card.body, card.body.max_rect(), layer.span(tab), layer.color(ui));
    let key = (layer.patch.compiled(), graph.span());
    let Some(trace) = memory.trace.get(ui.ctx(), &key, |(layer, span), _| Some(trace(layer, span)))
    else {
        return;
    };
    match tab {
        Tab::Pitch => {
            pitch::show(&mut graph, &mut card.header, &trace.pitch, layer, PitchCurve::MAX)
        }
        _ => envelope::show(&graph, trace.level.iter().copied(), layer),
    }
    layer.playhead(&graph, editor);
}
