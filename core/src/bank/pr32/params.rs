//! PixelRoot32's numeric parameters.

use synth::pr32::Instrument;

use super::{Bank, Layer, Song, Sound};
use crate::bank::params::{
    ANY_GAIN, ANY_PITCH, ANY_TIME, BYTE, FRACTION, Field, PITCHES, Param, fields, random_fields,
};
use crate::bank::units::{Scale, Unit};

const PLAIN: Instrument = Instrument::DEFAULT;

fields! { LAYER: Layer;
    FREQUENCY = frequency, "Pitch", Pitch, Log PITCHES, limits ANY_PITCH, default 440.0,
        "How high the layer sounds. For noise, how often it changes: higher is brighter.";
    DUTY = duty, "Duty", Percent, Linear FRACTION, limits FRACTION, default 0.5,
        "The share of a pulse's cycle that is high. Half is hollow, and narrow is thin and nasal.";
    NOISE_PERIOD = noise_period, "Grain", Samples, WholeLog BYTE, limits BYTE, default 0,
        "Samples for which noise holds each value: more is darker. Off lets the pitch decide.";
    SWEEP_END = sweep_end_hz, "Sweep to", Pitch, LogOrZero PITCHES, limits ANY_PITCH, default 0,
        "The pitch that the layer slides to.";
    SWEEP_TIME = sweep_duration, "Sweep time", Seconds, LogOrZero [0.002, 5.0], limits ANY_TIME, default 0,
        "How long the slide takes. The engine cuts it to the layer's length.";
    DELAY = delay, "Start", Seconds, LogOrZero [0.002, 5.0], limits ANY_TIME, default 0,
        "The wait between the start of the sound and the start of this layer.";
    DURATION = duration, "Length", Seconds, Log [0.001, 10.0], limits ANY_TIME, default 0.2,
        "How long the layer is held. The release comes after this.";
    VOLUME = volume, "Volume", Percent, Linear FRACTION, limits ANY_GAIN, default 0.6,
        "How loud the layer is.";
}

fields! { INSTRUMENT: Instrument;
    ATTACK = attack, "Attack", Seconds, LogOrZero [0.0005, 2.0], limits ANY_TIME, default PLAIN.attack,
        "The rise from silence to full level.";
    DECAY = decay, "Decay", Seconds, LogOrZero [0.002, 4.0], limits ANY_TIME, default PLAIN.decay,
        "The fall from full level to the sustain level.";
    SUSTAIN = sustain, "Sustain", Percent, Linear FRACTION, limits FRACTION, default PLAIN.sustain,
        "The level that is held from the end of the decay to the end of the note.";
    RELEASE = release, "Release", Seconds, LogOrZero [0.001, 0.5], limits ANY_TIME, default PLAIN.release,
        "The fade after the note ends. The engine stops it at 100 ms.";
    LFO_RATE = lfo_frequency, "Rate", Hertz, LogOrZero [0.2, 200.0], limits ANY_PITCH, default 0,
        "How many times a second the LFO goes round.";
    LFO_DEPTH = lfo_depth, "Depth", Percent, LogOrZero [0.002, 1.0], limits ANY_GAIN, default 0,
        "How far the LFO moves pitch or volume. For pitch, 6 % is about a semitone.";
    LFO_DELAY = lfo_delay, "Delay", Seconds, LogOrZero [0.005, 4.0], limits ANY_TIME, default 0,
        "The wait before the LFO starts.";
    DUTY_SWEEP = duty_sweep, "Duty sweep", PercentPerSecond, Linear [-8.0, 8.0], limits [-1000.0, 1000.0], default 0,
        "How fast a pulse's duty moves. It wraps around, for a phasing sound.";
    BASE_VOLUME = base_volume, "Note volume", Percent, Linear FRACTION, limits ANY_GAIN, default PLAIN.base_volume,
        "The volume that a new note of this instrument is given.";
    NOTE_DUTY = duty, "Note duty", Percent, Linear FRACTION, limits FRACTION, default PLAIN.duty,
        "Zero makes this a drum in songs. Other values only set the duty that it is tried with here.";
    OCTAVE = default_octave, "Octave", Number, Whole [0.0, 8.0], limits BYTE, default PLAIN.default_octave,
        "The instrument's home octave. For a drum, 1 is a kick, 2 a snare and 3 a hi-hat.";
    DRUM_LENGTH = default_duration, "Hit length", Seconds, LogOrZero [0.005, 2.0], limits ANY_TIME, default 0,
        "How long a drum hit is held. Zero takes the length from the note.";
    DRUM_GRAIN = noise_period, "Hit grain", Samples, WholeLog BYTE, limits BYTE, default 0,
        "Samples for which a drum's noise holds each value. Off lets the octave decide.";
    NOTE_SWEEP_END = pitch_sweep_end_hz, "Sweep to", Pitch, LogOrZero PITCHES, limits ANY_PITCH, default 0,
        "The pitch that a song's pulse or triangle notes slide to.";
    NOTE_SWEEP_TIME = pitch_sweep_duration, "Sweep time", Seconds, LogOrZero [0.002, 5.0], limits ANY_TIME, default 0,
        "How long the slide of a song's note takes.";
}

fields! { SOUND: Sound;
    COOLDOWN = cooldown_ms, "Cooldown", Milliseconds, WholeLog [0.0, 5000.0], limits [0.0, 3_600_000.0], default 0,
        "How long the game ignores this sound after playing it. The editor plays it regardless.";
    RENDER_LENGTH = render_length, "WAV length", Seconds, LogOrZero [0.05, 60.0], limits ANY_TIME, default 0,
        "How much of a sound without an end is rendered. Zero gives each endless layer two seconds.";
}

fields! { SONG: Song;
    BPM = bpm, "BPM", Number, Whole [30.0, 300.0], limits [30.0, 300.0], default 150,
        "Beats a minute. A beat is four of the sequencer's ticks.";
    TEMPO_FACTOR = tempo_factor, "Tempo factor", Factor, Log [0.25, 4.0], limits [0.1, 100.0], default 1,
        "Divides every note's duration, which is then rounded down to whole ticks.";
    INTRO = intro_bars, "Intro", Number, Whole [0.0, 64.0], limits [0.0, 4_500.0], default 0,
        "How many bars play only once. The song then loops from the bar after them.";
}

/// Not kept in a file: a song is as long as its notes and rests.
pub static BARS: Param = Param {
    key: "bars",
    label: "Bars",
    unit: Unit::Number,
    scale: Scale::Whole,
    range: [1.0, 256.0],
    limits: [1.0, 4_500.0],
    default: 4.0,
    help: "The song's length, in bars of four beats. It grows by itself to hold a new note.",
};

random_fields!(Sound);

fields! { BANK: Bank;
    MASTER_VOLUME = master_volume, "Master", Percent, Linear FRACTION, limits FRACTION, default 1,
        "The engine's master volume. It is part of the sound, so the exported player sets it.";
    BITCRUSH = bitcrush, "Bitcrush", Bits, Whole [0.0, 15.0], limits [0.0, 15.0], default 0,
        "How many bits of each sample the engine keeps. The exported player sets it too.";
}

/// The instrument parameters that affect a layer. The others affect only a song's notes.
pub static SHAPE: &[&Field<Instrument>] =
    &[&ATTACK, &DECAY, &SUSTAIN, &RELEASE, &LFO_RATE, &LFO_DEPTH, &LFO_DELAY, &DUTY_SWEEP];
