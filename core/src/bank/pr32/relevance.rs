//! Which settings have no effect at present, and why. They keep their values.

use synth::pr32::{Generation, Instrument, LfoTarget, Route, Wave};

use super::{Layer, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unused {
    NoShaping,
    NoAutomation,
    NoNoiseSweep,
    NoIntegerSweep,
    PulseOnly,
    NoiseOnly,
    DrumsOnly,
    NotForDrums,
    GrainSetsPitch,
    PointsSetPitch,
    StepsSetDuty,
    Looping,
    LfoOff,
    VibratoOnNoise,
}

impl Unused {
    /// A word or two to show under the knob, and a full sentence.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::NoShaping => ("not in 4-ch", "The four-channel engine doesn't have this."),
            Self::NoAutomation => ("needs 2.x", "Only engine 2.x has this."),
            Self::NoNoiseSweep => ("needs 2.x", "Only engine 2.x can sweep noise."),
            Self::NoIntegerSweep => (
                "not on C3",
                "On an ESP32-C3, engine 1.5 ignores a sweep unless a pitch LFO is running.",
            ),
            Self::PulseOnly => ("pulse only", "Only a pulse has a duty."),
            Self::NoiseOnly => ("noise only", "This only affects noise."),
            Self::DrumsOnly => ("drums only", "This only affects drums, whose note duty is zero."),
            Self::NotForDrums => ("not for drums", "Drums don't sweep."),
            Self::GrainSetsPitch => ("set by grain", "Grain sets how fast this noise changes."),
            Self::PointsSetPitch => ("set by points", "The pitch points replace this."),
            Self::StepsSetDuty => ("set by steps", "The duty steps replace this."),
            Self::Looping => ("looping", "A looping layer sounds until it is stopped."),
            Self::LfoOff => ("LFO is off", "Choose Pitch or Volume to turn the LFO on."),
            Self::VibratoOnNoise => ("not for noise", "A pitch LFO does nothing to noise."),
        }
    }

    /// Whether another engine or chip would use the value.
    pub fn is_due_to_target(self) -> bool {
        matches!(
            self,
            Self::NoShaping | Self::NoAutomation | Self::NoNoiseSweep | Self::NoIntegerSweep
        )
    }
}

/// Why the field `key` of `layer`, or of the instrument that plays it, has no effect.
pub fn in_layer(
    key: &str,
    layer: &Layer,
    instrument: &Instrument,
    target: &Target,
) -> Option<Unused> {
    let (is_pulse, is_noise) = (layer.wave == Wave::Pulse, layer.wave == Wave::Noise);
    let has_points = layer.follows_pitch_points(target);
    let has_steps = target.has_automation() && !layer.duty_steps.is_empty();
    let starts_on_a_step = has_steps && layer.duty_steps[0][0] <= 0.0;
    let has_grain = is_noise && layer.noise_period > 0 && target.has_shaping();
    let has_vibrato = instrument.lfo_target == LfoTarget::Pitch && instrument.lfo_frequency > 0.0;
    let is_old_integer = target.engine == Generation::V1_5 && target.route() == Route::Integer;
    let is_sweep = matches!(key, "sweep_end_hz" | "sweep_duration");
    let is_lfo = matches!(key, "lfo_frequency" | "lfo_depth" | "lfo_delay");
    Some(match key {
        "duty" | "duty_sweep" | "duty_steps" if !is_pulse => Unused::PulseOnly,
        "noise_period" | "noise_short" if !is_noise => Unused::NoiseOnly,
        "loop" | "sweep_curve" | "duty_steps" | "pitch_envelope" if !target.has_automation() => {
            Unused::NoAutomation
        }
        "frequency" | "noise_period" if has_points => Unused::PointsSetPitch,
        "frequency" if has_grain => Unused::GrainSetsPitch,
        "duty" if starts_on_a_step => Unused::StepsSetDuty,
        "duration" | "release" if layer.loops(target) => Unused::Looping,
        "wave" | "frequency" | "duty" | "duration" | "volume" | "delay" => return None,
        _ if !target.has_shaping() => Unused::NoShaping,
        "duty_sweep" if has_steps => Unused::StepsSetDuty,
        _ if is_sweep && has_points => Unused::PointsSetPitch,
        _ if is_sweep && is_noise && !target.has_automation() => Unused::NoNoiseSweep,
        _ if is_sweep && is_old_integer && !has_vibrato => Unused::NoIntegerSweep,
        _ if is_lfo && instrument.lfo_target == LfoTarget::None => Unused::LfoOff,
        _ if is_lfo && instrument.lfo_target == LfoTarget::Pitch && is_noise => {
            Unused::VibratoOnNoise
        }
        _ => return None,
    })
}

/// Why the field `key` has no effect. This covers the fields that only a song's notes use.
pub fn in_songs(key: &str, instrument: &Instrument, target: &Target) -> Option<Unused> {
    Some(match key {
        "default_duration" | "noise_period" if !target.has_shaping() => Unused::NoShaping,
        "default_duration" | "noise_period" if !instrument.is_drum() => Unused::DrumsOnly,
        "pitch_sweep_end_hz" | "pitch_sweep_duration" if !target.has_automation() => {
            Unused::NoAutomation
        }
        "pitch_sweep_end_hz" | "pitch_sweep_duration" if instrument.is_drum() => {
            Unused::NotForDrums
        }
        _ => return None,
    })
}
