//! The button under a knob, and its menu: what moves the knob, and how it joins its parent's.

use blipsmith_core::bank::picotron::{ENVELOPES_SHOWN, params, words};
use eframe::egui::{
    Align, Grid, Layout, Popup, PopupCloseBehavior, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder,
};
use synth::picotron::{Knob, Param};

use crate::ui::picotron::envelope::Dragged;
use crate::ui::picotron::switch;
use crate::ui::theme::Palette;
use crate::ui::widgets::choice::{chip, chips};
use crate::ui::widgets::number::number;

pub fn is_ranged(param: Param) -> bool {
    param.envelope().is_some() || param.flags.has(Param::RANDOM)
}

/// `cell` is the whole of the knob, onto which an envelope can be dropped.
pub fn show(ui: &mut Ui, cell: Rect, rect: Rect, knob: Knob, param: &mut Param) {
    let accent = Palette::of(ui).accent;
    let zone = ui.interact(cell, ui.make_persistent_id((knob, "drop")), Sense::hover());
    if zone.dnd_hover_payload::<Dragged>().is_some() {
        ui.painter().rect_stroke(cell, 5, Stroke::new(1.5, accent), StrokeKind::Inside);
    }
    if let Some(dropped) = zone.dnd_release_payload::<Dragged>() {
        param.set_envelope(Some(dropped.0));
    }

    let layout = Layout::top_down(Align::Center);
    let ui = &mut ui.new_child(UiBuilder::new().id_salt(knob).max_rect(rect).layout(layout));
    let name = format!("{} source", params::of_knob(knob).label);
    let button = chip(ui, &summary(*param), &name, is_ranged(*param), accent);
    if !is_ranged(*param) {
        ui.painter().rect_stroke(button.rect, 5, (1.0, Palette::of(ui).line), StrokeKind::Inside);
    }
    Popup::from_toggle_button_response(&button)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| Grid::new("source").spacing([12.0, 6.0]).show(ui, |ui| menu(ui, knob, param)));
    button.on_hover_text(
        "What moves this knob. Drag the knob with the right button to set its range.",
    );
}

/// Such as `Env 0` or `Fixed /4`.
fn summary(param: Param) -> String {
    let source = match param.envelope() {
        Some(number) => format!("Env {number}"),
        None if is_ranged(param) => "Random".to_owned(),
        None => "Fixed".to_owned(),
    };
    let scale = if param.scale() == 0 { "" } else { words::scale_word(param) };
    format!("{source} {scale}").trim_end().to_owned()
}

/// What the knob can be joined to, if anything.
fn parent(knob: Knob) -> Option<&'static str> {
    use Knob::*;
    match knob {
        Volume | Pan | Bend | Wave | Phase => {
            Some("The same knob of its parent; for the root, the channel's.")
        }
        Tune => Some("The parent's pitch; for the root, the note's. Multiplying takes a ratio."),
        Resonance => Some("Multiplying makes it follow the low-pass knob."),
        Mix => Some("Multiplying makes it follow the root's volume."),
        _ => None,
    }
}

fn menu(ui: &mut Ui, knob: Knob, param: &mut Param) {
    let accent = Palette::of(ui).accent;
    line(ui, "Moved by", |ui| movers(ui, param));
    if is_ranged(*param) {
        line(ui, "Starts at", |ui| range_start(ui, knob, param));
    }
    if let Some(help) = parent(knob) {
        line(ui, "Parent", |ui| {
            let picked = chips(ui, "Parent", param.relation(), accent, help);
            param.set_relation(picked.unwrap_or(param.relation()));
        });
    }
    line(ui, "Scale", |ui| {
        for (scale, word) in words::SCALES {
            if chip(ui, word, &format!("Scale {word}"), scale == param.scale(), accent).clicked() {
                param.set_scale(scale);
            }
        }
    });
    line(ui, "Options", |ui| {
        for (label, flag, help) in [
            ("Whole numbers", Param::WHOLE, "Rounds the value, so that a tune moves in semitones."),
            ("Run on", Param::CONTINUES, "The envelope doesn't start again with each note."),
        ] {
            if let Some(is_on) = switch(ui, label, param.flags.has(flag), help) {
                param.flags.set(flag, is_on);
            }
        }
    });
}

fn line(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui)) {
    ui.weak(label);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        add(ui);
    });
    ui.end_row();
}

fn movers(ui: &mut Ui, param: &mut Param) {
    let plain = [("Nothing".to_owned(), None, false), ("Chance".to_owned(), None, true)];
    let envelopes =
        (0..ENVELOPES_SHOWN).map(|number| (format!("Env {number}"), Some(number), false));
    let now = (param.envelope(), param.envelope().is_none() && is_ranged(*param));
    for (label, envelope, is_random) in plain.into_iter().chain(envelopes) {
        if chip(ui, &label, &label, now == (envelope, is_random), Palette::of(ui).accent).clicked()
        {
            param.set_envelope(envelope);
            param.flags.set(Param::RANDOM, is_random);
        }
    }
}

fn range_start(ui: &mut Ui, knob: Knob, param: &mut Param) {
    ui.spacing_mut().item_spacing.x = 6.0;
    if param.is_ratio(knob) {
        let mut terms = Param::ratio(param.start);
        for (term, description) in terms.iter_mut().zip(&params::RATIO) {
            *term = number(ui, description, (*term).into()).map_or(*term, params::byte);
        }
        param.start = words::ratio_byte(terms);
    } else {
        let typed = number(ui, params::of_knob(knob), param.number(knob, param.start).into());
        param.start = typed.map_or(param.start, params::byte);
    }
}
