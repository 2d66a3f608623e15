//! The selected layer with its instrument, or the selected instrument with its trial note.

use blipsmith_core::bank::document::Document;
use blipsmith_core::bank::pr32::{Bank, Tone};
use blipsmith_core::bank::{Contents, Kind, Selection};
use synth::pr32::Wave;

pub type Patch = crate::ui::patch::Patch<Tone>;

pub fn of(document: &Document, trial_wave: Wave) -> Option<Patch> {
    let (bank, Selection { item, part }) = (document.bank().of::<Bank>(), document.selection());
    let (layer, index) = match item.kind {
        Kind::Sound => (bank.sounds[item.index].layers.get(part)?.clone(), Some(part)),
        Kind::Instrument => (bank.trial(item.index, trial_wave).layers.pop()?, None),
        Kind::Song => return None,
    };
    let instrument = bank.instruments.of(&layer.instrument);
    let tone = Tone { layer, instrument, target: bank.target, is_trial: index.is_none() };
    Some(Patch::new(tone, index, bank.warnings(item)))
}

/// Writes any edit back. A layer without an instrument gets one when its envelope is changed.
pub fn commit(patch: Patch, document: &mut Document) {
    let Patch { tone: Tone { mut layer, instrument, .. }, index, edited: Some(label), .. } = patch
    else {
        return;
    };
    let item = document.selection().item;
    document.edit_as(&label, |bank: &mut Bank| {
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
