//! Warnings for settings that PixelRoot32 does not play as the user would expect.

mod envelope;
mod layer;
mod song;

pub use envelope::of_instrument;
pub use layer::of_layer;
pub use song::of_song;
use synth::RandomRange;
use synth::pr32::{Generation, Route};

use super::{Bank, Output};
use crate::bank::warnings::{Warning, no_layers};
use crate::bank::{Item, Kind};

pub fn of_target(bank: &Bank) -> Vec<Warning> {
    let (target, mut found) = (&bank.target, Vec::new());
    if target.engine == Generation::V1_5 && target.route() == Route::Integer {
        let text = "On an ESP32-C3, engine 1.5 is 13 dB quieter and ignores sweeps.";
        found.push(Warning::new("chip", text));
    }
    if target.output == Output::Dac && !target.has_dac() {
        let text = "Only the classic ESP32 has a DAC, so this plays as it would over I2S.";
        found.push(Warning::new("output", text));
    }
    if bank.bitcrush > 0 && !target.has_shaping() {
        found.push(Warning::new("bitcrush", "The four-channel engine has no bitcrush."));
    }
    if !target.engine_accepts_block() {
        let text = format!(
            "The engine can't use a block of {}: it takes multiples of 128 up to {}. \
             Only the exported player keeps this song timing.",
            target.config().block,
            target.max_block()
        );
        found.push(Warning::new("block", text));
    }
    found
}

/// An item's warnings, each with the layer that it is about if there is one.
pub fn of_item(bank: &Bank, item: Item) -> Vec<(Option<usize>, Warning)> {
    let whole =
        |warnings: Vec<Warning>| warnings.into_iter().map(|warning| (None, warning)).collect();
    match item.kind {
        Kind::Instrument => whole(of_instrument(&bank.instruments[item.index], &bank.target)),
        Kind::Song => whole(of_song(bank, &bank.songs[item.index])),
        Kind::Sound => {
            let sound = &bank.sounds[item.index];
            if sound.layers.is_empty() {
                return no_layers();
            }
            let each =
                |index| of_layer(bank, sound, index).into_iter().map(move |w| (Some(index), w));
            let is_ignored =
                sound.random_range() != RandomRange::NONE && !bank.target.has_exact_player();
            let text = "The four-channel engine's export has no random pitch or volume.";
            let random = is_ignored.then(|| (None, Warning::new("random_pitch", text)));
            (0..sound.layers.len()).flat_map(each).chain(random).collect()
        }
    }
}
