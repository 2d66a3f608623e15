//! Which instrument a layer or a note plays.

use blipsmith_core::bank::pr32::Bank;
use blipsmith_core::bank::{EngineBank, Kind, Name};
use eframe::egui::{Popup, Ui};
use synth::pr32::Instrument;

use super::layer::LayerEditor;
use crate::ui::context::PanelContext;
use crate::ui::theme::Palette;
use crate::ui::widgets::card;
use crate::ui::widgets::choice::{chip, long_list};

/// A list of the bank's instruments. Returns the one that was picked, which may be none.
pub fn list(ui: &mut Ui, bank: &Bank, current: &Option<Name>, help: &str) -> Option<Option<Name>> {
    let name = |row: usize| row.checked_sub(1).map(|index| bank.name(Kind::Instrument.at(index)));
    let label = |row| name(row).map_or("None", |name| name);
    let place = current.as_ref().and_then(|name| bank.instruments.get_index_of(name));
    let (row, response) = long_list(
        ui,
        "Instrument",
        place.map_or(0, |index| index + 1),
        bank.instruments.len() + 1,
        label,
    );
    response.on_hover_text(help);
    row.map(|row| name(row).cloned())
}

/// A menu of the engine's own instruments. Returns the one that was picked, with its name.
pub fn built_in(ui: &mut Ui, bank: &Bank) -> Option<(String, Instrument)> {
    let button = chip(ui, "Built-in", "Add a built-in instrument", false, Palette::of(ui).accent)
        .on_hover_text("Copy one of the engine's own instruments into the bank.");
    let mut picked = None;
    Popup::menu(&button).show(|ui| {
        for (name, instrument) in Instrument::built_in(bank.target.engine) {
            let name = name.to_lowercase().replace('_', " ");
            if ui.button(&name).clicked() {
                picked = Some((name, *instrument));
            }
        }
    });
    picked
}

/// The list for a layer, and whether other sounds would hear a change to its instrument.
pub fn show(ui: &mut Ui, cx: &mut PanelContext<Bank>, layer: &mut LayerEditor) {
    let (bank, current) = (cx.document.bank(), &layer.patch.layer.instrument);
    let users = current.as_ref().map_or(0, |name| bank.users(name).count());
    if layer.index.is_none() {
        card::small_print(ui, format!("used by {users}"))
            .on_hover_text("How many sounds and songs play this instrument.");
        return;
    }
    let help = "The instrument holds the envelope, the LFO and the tone. Turning one of those \
                knobs makes an instrument if there is none.";
    if let Some(name) = list(ui, bank, current, help) {
        layer.patch.instrument = bank.instruments.of(&name);
        layer.edit("instrument").layer.instrument = name;
    } else if users > 1 && bank.has_room_for(Kind::Instrument) {
        let help = format!(
            "{users} sounds or songs share this instrument, and all hear a change to it. Click to \
             give this layer a copy of its own."
        );
        if chip(ui, "Shared", "Make own copy", true, Palette::of(ui).weak)
            .on_hover_text(help)
            .clicked()
        {
            let wanted = bank.name(cx.document.selection().item).clone();
            let copy = |bank: &mut Bank| bank.add_instrument(&wanted, layer.patch.instrument);
            let added = cx.document.edit("Change instrument", copy);
            layer.edit("instrument").layer.instrument =
                Some(cx.document.bank().name(added).clone());
        }
    }
}
