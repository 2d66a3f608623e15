//! Envelope and modulation settings, and the sets that ship with the engine.

use super::Generation;

/// What the LFO moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LfoTarget {
    /// The LFO is off.
    None,
    /// Vibrato. It does nothing to noise.
    Pitch,
    /// Tremolo.
    Volume,
}

/// The engine's `InstrumentPreset`. Times are seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instrument {
    /// The volume that the engine's note helpers give a note. Synthesis never reads it.
    pub base_volume: f32,
    /// In a song, zero makes the instrument a drum. Other values have no effect on the sound.
    pub duty: f32,
    /// The octave that the engine's note helpers use. It also sets [`Self::drum_hz`].
    pub default_octave: u8,
    /// A drum's length. Zero takes it from the note.
    pub default_duration: f32,
    /// Samples for which a drum's noise holds a value. Zero derives it from the pitch.
    pub noise_period: u8,
    /// The rise to full level, at least one sample.
    pub attack: f32,
    /// The fall from full level to the sustain.
    pub decay: f32,
    /// The level held after the decay, 0 to 1.
    pub sustain: f32,
    /// The fade after the note's end. The engine caps it at 0.1.
    pub release: f32,
    /// What the LFO moves.
    pub lfo_target: LfoTarget,
    /// Hertz. Zero turns the LFO off.
    pub lfo_frequency: f32,
    /// The share of pitch or volume that the LFO moves, 0 to 1.
    pub lfo_depth: f32,
    /// The wait before the LFO starts. It wraps at 65 536 samples.
    pub lfo_delay: f32,
    /// Noise repeats after 93 steps, which sounds metallic.
    pub noise_short: bool,
    /// How far a pulse's duty moves in a second. It wraps around.
    pub duty_sweep: f32,
    /// 2.x: where a song's pulse or triangle note sweeps to, in hertz.
    pub pitch_sweep_end_hz: f32,
    /// 2.x: how long that sweep takes.
    pub pitch_sweep_duration: f32,
}

impl Default for Instrument {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Instrument {
    /// What the engine uses for a note without a preset.
    pub const DEFAULT: Self = Self {
        base_volume: 0.5,
        duty: 0.5,
        default_octave: 4,
        default_duration: 0.0,
        noise_period: 0,
        attack: 0.002,
        decay: 0.0,
        sustain: 1.0,
        release: 0.005,
        lfo_target: LfoTarget::None,
        lfo_frequency: 0.0,
        lfo_depth: 0.0,
        lfo_delay: 0.0,
        noise_short: false,
        duty_sweep: 0.0,
        pitch_sweep_end_hz: 0.0,
        pitch_sweep_duration: 0.0,
    };

    /// The presets of `generation`, each with its name in C++ less the `INSTR_` prefix.
    pub fn built_in(generation: Generation) -> &'static [(&'static str, Self)] {
        match generation {
            Generation::FourChannel => &FOUR_CHANNEL,
            Generation::V1_5 => &V1_5,
            Generation::V2 => &V2,
        }
    }

    /// Whether the sequencer takes this for a drum.
    pub fn is_drum(&self) -> bool {
        self.duty == 0.0
    }

    /// The frequency that the sequencer uses for this instrument if it is a drum.
    pub fn drum_hz(&self) -> f32 {
        match self.default_octave {
            0 | 1 => 80.0,
            2 => 150.0,
            _ => 3000.0,
        }
    }

    const fn adsr(self, attack: f32, decay: f32, sustain: f32, release: f32) -> Self {
        Self { attack, decay, sustain, release, ..self }
    }

    const fn lfo(self, target: LfoTarget, hz: f32, depth: f32, delay: f32) -> Self {
        Self { lfo_target: target, lfo_frequency: hz, lfo_depth: depth, lfo_delay: delay, ..self }
    }

    const fn sweeping(self, duty_sweep: f32) -> Self {
        Self { duty_sweep, ..self }
    }

    const fn metallic(self) -> Self {
        Self { noise_short: true, ..self }
    }

    /// 2.x changed these four values of every melodic preset.
    const fn revised(self, base_volume: f32, decay: f32, sustain: f32, release: f32) -> Self {
        Self { base_volume, decay, sustain, release, ..self }
    }
}

const fn tone(base_volume: f32, duty: f32, default_octave: u8) -> Instrument {
    Instrument { base_volume, duty, default_octave, ..Instrument::DEFAULT }
}

const fn drum(volume: f32, octave: u8, default_duration: f32, noise_period: u8) -> Instrument {
    Instrument { default_duration, noise_period, ..tone(volume, 0.0, octave) }
}

const PULSE_LEAD: Instrument =
    tone(0.35, 0.5, 4).adsr(0.005, 0.2, 0.7, 0.15).lfo(LfoTarget::Pitch, 5.0, 0.025, 0.15);
const TRIANGLE_LEAD: Instrument =
    tone(0.32, 0.5, 5).adsr(0.003, 0.15, 0.75, 0.12).lfo(LfoTarget::Pitch, 4.0, 0.02, 0.2);
const TRIANGLE_PAD: Instrument =
    tone(0.28, 0.5, 4).adsr(0.015, 0.4, 0.65, 0.5).lfo(LfoTarget::Volume, 2.5, 0.15, 0.5);
const PULSE_PAD: Instrument = tone(0.26, 0.25, 4)
    .adsr(0.02, 0.6, 0.55, 0.45)
    .lfo(LfoTarget::Pitch, 3.0, 0.035, 0.3)
    .sweeping(0.08);
const PULSE_HARMONY: Instrument = tone(0.22, 0.125, 5)
    .adsr(0.005, 0.5, 0.6, 0.3)
    .lfo(LfoTarget::Volume, 6.0, 0.3, 0.0)
    .sweeping(0.15);
const TRIANGLE_BASS: Instrument = tone(0.3, 0.5, 3).adsr(0.005, 0.1, 0.2, 0.1);
const PULSE_BASS: Instrument = tone(0.3, 0.25, 2).adsr(0.001, 0.08, 0.35, 0.08);
const KICK: Instrument = drum(0.45, 1, 0.12, 15).adsr(0.001, 0.1, 0.0, 0.02);
const SNARE: Instrument = drum(0.35, 2, 0.15, 60).adsr(0.001, 0.08, 0.0, 0.05).metallic();
const HIHAT: Instrument = drum(0.25, 3, 0.05, 12).adsr(0.0005, 0.015, 0.0, 0.005).metallic();

/// From APU 2.3. The values are those of the engine's documentation, not of its header.
const KICK_TRI: Instrument = Instrument {
    pitch_sweep_end_hz: 50.0,
    pitch_sweep_duration: 0.045,
    ..tone(0.5, 0.5, 3).adsr(0.001, 0.09, 0.0, 0.02)
};

static FOUR_CHANNEL: [(&str, Instrument); 4] = [
    ("PULSE_LEAD", tone(0.35, 0.5, 4)),
    ("PULSE_BASS", tone(0.3, 0.25, 3)),
    ("PULSE_CHIP_HIGH", tone(0.32, 0.125, 5)),
    ("TRIANGLE_PAD", tone(0.28, 0.5, 4)),
];

static V1_5: [(&str, Instrument); 10] = [
    ("PULSE_LEAD", PULSE_LEAD),
    ("TRIANGLE_LEAD", TRIANGLE_LEAD),
    ("TRIANGLE_PAD", TRIANGLE_PAD),
    ("PULSE_PAD", PULSE_PAD),
    ("PULSE_HARMONY", PULSE_HARMONY),
    ("TRIANGLE_BASS", TRIANGLE_BASS),
    ("PULSE_BASS", PULSE_BASS),
    ("KICK", KICK),
    ("SNARE", SNARE),
    ("HIHAT", HIHAT),
];

static V2: [(&str, Instrument); 11] = [
    ("PULSE_LEAD", PULSE_LEAD.revised(0.4, 0.18, 0.88, 0.22)),
    ("TRIANGLE_LEAD", TRIANGLE_LEAD.revised(0.36, 0.12, 0.88, 0.18)),
    ("TRIANGLE_PAD", TRIANGLE_PAD.revised(0.3, 0.4, 0.75, 0.5)),
    ("PULSE_PAD", PULSE_PAD.revised(0.28, 0.6, 0.65, 0.45)),
    ("PULSE_HARMONY", PULSE_HARMONY.revised(0.28, 0.4, 0.75, 0.36)),
    ("TRIANGLE_BASS", TRIANGLE_BASS.revised(0.36, 0.08, 0.45, 0.16)),
    ("PULSE_BASS", PULSE_BASS.revised(0.34, 0.08, 0.55, 0.14)),
    ("KICK", Instrument { noise_period: 60, ..KICK }),
    ("SNARE", Instrument { noise_period: 15, ..SNARE }),
    ("HIHAT", HIHAT),
    ("KICK_TRI", KICK_TRI),
];
