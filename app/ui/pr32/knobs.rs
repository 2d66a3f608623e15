//! The knobs of the selected layer or instrument, in two rows of cards.

use blipsmith_core::bank::effects::{ENVELOPE, FREQUENCY};
use blipsmith_core::bank::keyword::Keyword;
use blipsmith_core::bank::params::Field;
use blipsmith_core::bank::pr32::relevance::{self, Unused};
use blipsmith_core::bank::pr32::{Target, params};
use eframe::egui::{Color32, Rect, Ui};
use synth::pr32::{Instrument, LfoTarget, Wave};

use super::instrument_picker;
use super::patch::Patch;
use crate::ui::Editor;
use crate::ui::panels::knobs::NOTE;
use crate::ui::widgets::card::{self, Card};
use crate::ui::widgets::choice::{chips, reading_order, wave_button};
use crate::ui::widgets::icon::Icon;
use crate::ui::widgets::knob::Knob;
use crate::ui::widgets::rack;

pub fn show(ui: &mut Ui, rect: Rect, editor: &mut Editor, patch: &mut Patch) {
    let (upper, lower) = rack::rows(ui, rect, &patch.warnings);
    match patch.index {
        Some(_) => layer_row(ui, upper, patch),
        None => song_row(ui, upper, patch, &mut editor.transport.audition.wave),
    }
    instrument_row(ui, lower, editor, patch);
}

fn layer_row(ui: &mut Ui, rect: Rect, patch: &mut Patch) {
    let [oscillator, sweep, note] = card::columns(rect, [3.0, 2.2, 2.9]);
    let mut card = card::titled(ui, oscillator, "Wave");
    if let Some(wave) = wave_switch(&mut card, patch) {
        patch.edit("waveform").layer.wave = wave;
    }
    patch.knobs(&mut card, &[FREQUENCY, "duty", "noise_period"]);
    patch.sweep_card(ui, sweep, |tone| &mut tone.layer.sweep_curve);

    let mut card = card::titled(ui, note, "Note");
    let words = ["loop", "Loop", "The layer sounds until it is stopped or its voice is stolen."];
    if let Some(tone) = patch.toggle(&mut card, words, patch.tone.layer.looping) {
        tone.layer.looping ^= true;
    }
    patch.knobs(&mut card, &NOTE);
}

/// The part of an instrument that only a song's notes read.
fn song_row(ui: &mut Ui, rect: Rect, patch: &mut Patch, trial_wave: &mut Wave) {
    let [notes, drum, sweep] = card::columns(rect, [3.4, 2.4, 2.3]);
    let mut card = card::titled(ui, notes, "Try it on");
    *trial_wave = wave_switch(&mut card, patch).unwrap_or(*trial_wave);
    song_knobs(&mut card, patch, &[&params::OCTAVE, &params::BASE_VOLUME, &params::NOTE_DUTY]);

    let (mut card, is_drum) = (card::titled(ui, drum, "In songs"), patch.tone.instrument.is_drum());
    let words = [
        "drum",
        "Drum",
        "On a noise track, a drum's notes are hits with a pitch and a length of their own.",
    ];
    if let Some(tone) = patch.toggle(&mut card, words, is_drum) {
        tone.instrument.duty = if is_drum { Instrument::DEFAULT.duty } else { 0.0 };
    }
    song_knobs(&mut card, patch, &[&params::DRUM_LENGTH, &params::DRUM_GRAIN]);
    let mut card = card::titled(ui, sweep, "Sweep in songs");
    song_knobs(&mut card, patch, &[&params::NOTE_SWEEP_END, &params::NOTE_SWEEP_TIME]);
}

fn instrument_row(ui: &mut Ui, rect: Rect, editor: &mut Editor, patch: &mut Patch) {
    let [envelope, lfo, tone] = card::columns(rect, [3.65, 2.7, 1.8]);
    let mut card = card::titled(ui, envelope, "Envelope");
    card::from_right(&mut card.header, |ui| instrument_picker::show(ui, editor, patch));
    patch.knobs(&mut card, &ENVELOPE);

    let (mut card, target) = (card::titled(ui, lfo, "LFO"), patch.tone.instrument.lfo_target);
    let words = [
        "lfo_target",
        "LFO target",
        "What the LFO wobbles: pitch is vibrato, and volume is tremolo.",
    ];
    if let Some(target) =
        patch.switch(&mut card, words, |ui, color, help| chips(ui, "LFO", target, color, help))
    {
        let instrument = &mut patch.edit("LFO").instrument;
        instrument.lfo_target = target;
        if instrument.lfo_frequency == 0.0 && instrument.lfo_depth == 0.0 {
            // Something to hear straight away.
            instrument.lfo_frequency = 12.0;
            instrument.lfo_depth = if target == LfoTarget::Pitch { 0.05 } else { 0.6 };
        }
    }
    patch.knobs(&mut card, &["lfo_frequency", "lfo_depth", "lfo_delay"]);

    let mut card = card::titled(ui, tone, "Tone");
    let words =
        ["noise_short", "Short noise", "Short noise repeats after 93 steps, and rings like metal."];
    if let Some(tone) = patch.toggle(&mut card, words, patch.tone.instrument.noise_short) {
        tone.instrument.noise_short ^= true;
    }
    patch.knobs(&mut card, &["duty_sweep"]);
}

fn wave_switch(card: &mut Card, patch: &mut Patch) -> Option<Wave> {
    let (current, target) = (patch.tone.layer.wave, patch.tone.target);
    patch.switch(card, ["wave", "Waveform", ""], |ui, color, _| waves(ui, current, &target, color))
}

/// A button for each waveform. Returns the one that was picked, if it is another.
pub fn waves(ui: &mut Ui, current: Wave, target: &Target, color: Color32) -> Option<Wave> {
    let mut picked = None;
    for &(wave, _, label) in reading_order(ui, Wave::ALL) {
        let (opacity, help) = match target.voices_for(wave) {
            0 => (0.4, format!("{label}. {}", Unused::NoShaping.words().1)),
            _ => (1.0, label.to_owned()),
        };
        let usual = ui.opacity();
        ui.multiply_opacity(opacity);
        if wave_button(ui, Icon::Wave(wave), label, wave == current, color)
            .on_hover_text(help)
            .clicked()
        {
            picked = Some(wave);
        }
        ui.set_opacity(usual);
    }
    picked.filter(|&wave| wave != current)
}

fn song_knobs(card: &mut Card, patch: &mut Patch, fields: &[&'static Field<Instrument>]) {
    for (Field { param, get, set }, cell) in fields.iter().zip(rack::cells(card, fields.len())) {
        let (instrument, color) = (&patch.tone.instrument, patch.color(&card.body));
        let unused =
            relevance::in_songs(param.key, instrument, &patch.tone.target).map(Unused::words);
        let knob = Knob {
            param,
            value: get(instrument),
            color,
            unused,
            warning: patch.warning(param.key),
        };
        if let Some(value) = knob.show(&mut card.body, cell) {
            set(&mut patch.edit(param.label).instrument, value);
        }
    }
}
