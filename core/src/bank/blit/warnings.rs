//! Warnings for settings that 32blit does not play as the user would expect.

use synth::blit::{SAMPLE_RATE, Waveforms};

use super::{Bank, Layer, Sound};
use crate::bank::layers::EngineLayer;
use crate::bank::warnings::{Warning, no_layers};

pub fn of_sound(bank: &Bank, sound: &Sound) -> Vec<(Option<usize>, Warning)> {
    if sound.layers.is_empty() {
        return no_layers();
    }
    let each = |index| of_layer(bank, sound, index).map(move |warning| (Some(index), warning));
    (0..sound.layers.len()).flat_map(each).collect()
}

fn of_layer(bank: &Bank, sound: &Sound, index: usize) -> impl Iterator<Item = Warning> {
    let layer = &sound.layers[index];
    let is_still_sounding = |&(other_index, other): &(usize, &Layer)| {
        (other.delay, other_index) < (layer.delay, index)
            && other.delay + other.sounding_time() > layer.delay
    };
    let others =
        || sound.layers.iter().enumerate().filter(is_still_sounding).map(|(_, other)| other);
    let loudness = |other: &Layer| {
        other.volume * other.to_portable().0.level_at(layer.delay - other.delay + layer.attack)
    };
    let peak = (layer.volume + others().map(loudness).sum::<f32>()) * bank.master_volume;
    let is_pitched = layer.waveforms.0 & !(Waveforms::NOISE | Waveforms::WAVE).0 != 0;
    let is_too_high = layer.pitch().iter().any(|point| point[1] > SAMPLE_RATE as f32 / 2.0);
    let too_short =
        "A time of 0 ms would divide by zero in the SDK, so it is played and exported as 1 ms.";
    let checks = [
        (
            "waveforms",
            layer.waveforms == Waveforms::default(),
            "No waveform is on, so this layer is silent.",
        ),
        (
            "wave_buffer",
            layer.waveforms.has(Waveforms::WAVE)
                && layer.wave_buffer.iter().all(|&sample| sample == 0),
            "The wave buffer is flat. Draw in it.",
        ),
        (
            "delay",
            others().count() >= bank.channel_range().len(),
            "More layers than the bank has channels, so this one cuts another short.",
        ),
        ("volume", peak > 1.001, "With the other layers this passes full scale, and clips."),
        (
            "frequency",
            is_pitched && is_too_high,
            "The pitch is above half the sample rate (11.02 kHz), so a different pitch is heard (aliasing).",
        ),
        ("pitch_envelope", layer.pitch_envelope.len() == 1, "A single pitch point is ignored."),
        ("attack", layer.attack < 0.0005, too_short),
        ("decay", layer.decay < 0.0005, too_short),
        ("release", layer.release < 0.0005, too_short),
    ];
    checks.into_iter().filter(|check| check.1).map(|(key, _, text)| Warning::new(key, text))
}
