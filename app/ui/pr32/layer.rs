//! The selected layer with its instrument, or the selected instrument with its trial note.

use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::pr32::{Bank, Patch};
use blipsmith_core::bank::{EngineBank, Kind, Selection};
use synth::pr32::Wave;

pub type LayerEditor = crate::ui::layer_editor::LayerEditor<Patch>;

pub fn of(document: &Document<Bank>, preview_wave: Wave) -> Option<LayerEditor> {
    let (bank, Selection { item, part }) = (document.bank(), document.selection());
    let (layer, index) = match item.kind {
        Kind::Sound => (bank.sounds[item.index].layers.get(part)?.clone(), Some(part)),
        Kind::Instrument => (bank.preview(item.index, preview_wave).layers.pop()?, None),
        Kind::Song => return None,
    };
    let instrument = bank.instruments.of(&layer.instrument);
    let patch = Patch { layer, instrument, target: bank.target, is_preview: index.is_none() };
    Some(LayerEditor::new(patch, index, bank.warnings(item)))
}

/// Writes any edit back. A layer without an instrument gets one when its envelope is changed.
pub fn commit(layer: LayerEditor, document: &mut Document<Bank>) {
    let LayerEditor {
        patch: Patch { mut layer, instrument, .. }, index, edited: Some(label), ..
    } = layer
    else {
        return;
    };
    let item = document.selection().item;
    document.edit(&label, |bank: &mut Bank| {
        if instrument != bank.instruments.of(&layer.instrument) {
            match &layer.instrument {
                Some(name) => bank.instruments.edit()[name] = instrument,
                None if bank.has_room_for(Kind::Instrument) => {
                    let added = bank.add_instrument(&bank.name(item).clone(), instrument);
                    layer.instrument = Some(bank.name(added).clone());
                }
                None => {}
            }
        }
        if let Some(index) = index {
            bank.sound_mut(item.index).layers[index] = layer;
        }
    });
}
