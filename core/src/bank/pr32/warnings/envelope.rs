//! Warnings about envelopes and LFOs.

use synth::pr32::{Instrument, LfoTarget, Route};

use super::Warning;
use crate::bank::pr32::{Layer, Target, relevance};
use crate::bank::units::Unit;

/// The smallest jump in the envelope's level that is heard as a click.
const CLICK: f32 = 0.12;

/// Warnings that apply to every note of `instrument`.
pub fn of_instrument(instrument: &Instrument, target: &Target) -> Vec<Warning> {
    let mut found = Vec::new();
    let sweeps = instrument.pitch_sweep_end_hz > 0.0 && instrument.pitch_sweep_duration > 0.0;
    if sweeps
        && relevance::in_songs("pitch_sweep_end_hz", instrument, target)
            .is_some_and(|why| why.is_due_to_target())
    {
        found.push(Warning::new("pitch_sweep_end_hz", "Only engine 2.x sweeps a song's notes."));
    }
    if target.has_shaping() {
        found.extend(of_shape(instrument, target));
    }
    found
}

pub(super) fn of_shape(instrument: &Instrument, target: &Target) -> Vec<Warning> {
    let mut found = Vec::new();
    if instrument.release > target.release(instrument.release) {
        found.push(Warning::new("release", "The engine cuts every release to 100 ms."));
    }
    let (delay, rate) = (target.config().samples(instrument.lfo_delay), target.sample_rate as f32);
    if instrument.lfo_target != LfoTarget::None && delay > u32::from(u16::MAX) {
        let [longest, real] =
            [u16::MAX, delay as u16].map(|n| Unit::Seconds.show(f32::from(n) / rate));
        let text =
            format!("The LFO's delay wraps around past {longest}, so it starts after {real}.");
        found.push(Warning::new("lfo_delay", text));
    }
    let is_tremolo = instrument.lfo_target == LfoTarget::Volume && instrument.lfo_frequency > 0.0;
    if is_tremolo && instrument.lfo_depth >= 1.0 && target.route() == Route::Integer {
        let text = "On an ESP32-C3 a full tremolo overflows, and clicks in the game. Use 99 %.";
        found.push(Warning::new("lfo_depth", text));
    }
    let ramps = Ramps::new(instrument, target);
    for (key, jump) in [
        ("attack", 1.0 - ramps.attack_step * ramps.attack as f32),
        ("decay", 1.0 - ramps.decay_step * ramps.decay as f32 - instrument.sustain),
    ] {
        if jump > 2.0 * CLICK && (key == "attack" || ramps.decay > 0) {
            let text =
                format!("On an ESP32-C3 this {key} is too slow to be smooth, and ends in a jump.");
            found.push(Warning::new(key, text));
        }
    }
    found
}

/// Warnings that depend on when the note ends.
pub(super) fn of_ending(layer: &Layer, instrument: &Instrument, target: &Target) -> Vec<Warning> {
    let (ramps, mut found) = (Ramps::new(instrument, target), Vec::new());
    let held = target.config().samples(layer.duration);
    let level = ramps.level_after(held);
    if held < ramps.attack && level < 0.9 {
        let reached = (level * 100.0).round();
        let text = format!("The note ends during its attack, at {reached} % of full level.");
        found.push(Warning::new("attack", text));
    }
    let jump = level - ramps.release_step * ramps.release as f32;
    if jump > CLICK && jump * layer.volume > 0.01 {
        let cause = match ramps.release {
            0 => "it has no release",
            _ if level > instrument.sustain + 0.01 => {
                "it stops above the sustain level, and a release only falls that far. Lengthen it, or shorten the decay"
            }
            _ => "on an ESP32-C3 a release this long and low doesn't reach zero",
        };
        found.push(Warning::new("release", format!("The note ends in a click: {cause}.")));
    }
    found
}

/// An envelope's stages in samples, and how far each sample moves the level.
struct Ramps {
    attack: u32,
    decay: u32,
    release: u32,
    attack_step: f32,
    decay_step: f32,
    release_step: f32,
    sustain: f32,
}

impl Ramps {
    fn new(instrument: &Instrument, target: &Target) -> Self {
        let config = target.config();
        let attack = config.samples(instrument.attack).max(1);
        let decay = config.samples(instrument.decay);
        let release = config.samples(target.release(instrument.release));
        let step = |span: f32, samples: u32| match (target.route(), samples) {
            (_, 0) => 0.0,
            (Route::Float, _) => span / samples as f32,
            (Route::Integer, _) => (span * 32_768.0 / samples as f32).floor() / 32_768.0,
        };
        let sustain = instrument.sustain;
        Self {
            attack,
            decay,
            release,
            attack_step: step(1.0, attack),
            decay_step: step(1.0 - sustain, decay),
            release_step: step(sustain, release),
            sustain,
        }
    }

    fn level_after(&self, samples: u32) -> f32 {
        match samples.checked_sub(self.attack) {
            None => samples as f32 * self.attack_step,
            Some(decayed) if decayed < self.decay => 1.0 - decayed as f32 * self.decay_step,
            Some(_) => self.sustain,
        }
    }
}
