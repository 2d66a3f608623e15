//! Picotron's parameters. They use the same numbers as Picotron's own editor.

use synth::picotron::{
    Knob, Node, Param as Setting, Relation, SAMPLE_RATE, choices, frames, measured,
};

use super::words;
use crate::bank::params::Param;
use crate::bank::units::{Scale, Unit};

const BYTE: [f32; 2] = [0.0, 255.0];
const SIGNED: [f32; 2] = [-128.0, 127.0];

const fn whole(
    key: &'static str,
    label: &'static str,
    range: [f32; 2],
    default: u8,
    help: &'static str,
) -> Param {
    let limits = if range[0] < 0.0 { SIGNED } else { BYTE };
    let (unit, scale) = (Unit::Number, Scale::Whole);
    Param { key, label, unit, scale, range, limits, default: default as f32, help }
}

/// Limits typed values to the range of the knob.
const fn bounded(param: Param) -> Param {
    Param { limits: param.range, ..param }
}

/// In the order of [`Knob`].
static KNOBS: [Param; 15] = [
    whole(
        "volume",
        "Volume",
        [0.0, 64.0],
        48,
        "How loud it is; 64 is full. For a modulator, how deep.",
    ),
    whole(
        "pan",
        "Pan",
        SIGNED,
        0,
        "From left to right. An oscillator has its own only if the instrument is wide.",
    ),
    whole("tune", "Tune", SIGNED, 0, "Semitones. When it ignores its parent, 48 is middle C."),
    whole("bend", "Bend", SIGNED, 0, "Fine tuning, up to half a semitone either way."),
    whole(
        "wave",
        "Wave",
        BYTE,
        64,
        "Changes from sine through triangle, saw and square to a narrow pulse.",
    ),
    whole("phase", "Phase", SIGNED, 0, "Shifts the wave by up to half a cycle either way."),
    whole("low", "Low-pass", BYTE, 0, "Takes away highs: none at 0, and everything at 255."),
    whole("high", "High-pass", BYTE, 0, "Takes away lows: none at 0, and everything at 255."),
    whole("resonance", "Resonance", BYTE, 0, "A peak where the low-pass filter starts."),
    whole("delay", "Delay", BYTE, 0, "The time between echoes. Very short ones colour the tone."),
    whole(
        "feedback",
        "Feedback",
        BYTE,
        0,
        "How much of each echo comes back. At 255 they never fade.",
    ),
    whole("gain", "Gain", BYTE, 0, "Amplifies up to eight times, before the shaping."),
    whole(
        "elbow",
        "Elbow",
        BYTE,
        0,
        "How hard it bends: 255 clips flat. Scaled past that, it folds back.",
    ),
    whole("cut", "Cut", BYTE, 0, "Lowers the level at which it bends."),
    whole("mix", "Mix", [0.0, 64.0], 64, "The level after the shaping; 64 is full."),
];

pub fn of_knob(knob: Knob) -> &'static Param {
    &KNOBS[knob as usize]
}

/// The setting of one of the node's knobs. It panics if the node has no such knob.
pub fn of(node: &mut Node, knob: Knob) -> &mut Setting {
    let slot = node.kind().knobs().iter().position(|&it| it == knob);
    &mut node.params[slot.expect("a knob of this kind of node")]
}

/// The key that locks a track's rows. The other locks have the keys of knobs.
pub const ROWS: &str = "rows";

pub fn can_lock(key: &str) -> bool {
    key == ROWS || KNOBS.iter().any(|knob| knob.key == key)
}

pub static RATIO: [Param; 2] = [
    bounded(whole("over", "Times", [1.0, 16.0], 1, "Multiplies the parent's frequency.")),
    bounded(whole("under", "Over", [1.0, 16.0], 1, "Divides the parent's frequency.")),
];

/// In the order of an envelope's data.
pub static ADSR: [Param; 4] = [
    whole("attack", "Attack", BYTE, 0, "The rise from the bottom to the top."),
    whole("decay", "Decay", BYTE, 40, "The fall from the top to the sustain level."),
    whole("sustain", "Sustain", BYTE, 255, "The level that is held until the note is let go."),
    whole("release", "Release", BYTE, 0, "The fall to the bottom, once the note is let go."),
];

pub static PERIOD: Param = whole(
    "period",
    "Period",
    BYTE,
    0,
    "The time that it takes to go round. Zero is one row of the track.",
);
pub static LFO_PHASE: Param =
    whole("phase", "Phase", BYTE, 0, "Where in its cycle it starts; 64 is the top.");
pub static STEP_TICKS: Param =
    whole("speed", "Step", BYTE, 0, "Ticks a step, at 120 a second. Zero is one row of the track.");
pub static FIRST_STEP: Param =
    whole("start", "Start", [0.0, 16.0], 0, "The step that a note starts on.");
pub static STEP_LOOP_START: Param =
    whole("loop_start", "Loop from", [0.0, 16.0], 0, "The step that a held note goes back to.");
pub static STEP_LOOP_END: Param = whole(
    "loop_end",
    "Loop to",
    [0.0, 16.0],
    0,
    "The step before which it goes back. Zero is no loop.",
);

pub static SPEED: Param =
    bounded(whole("speed", "Speed", [1.0, 255.0], 16, "Ticks a row, at 120 a second."));
pub static LENGTH: Param = bounded(whole(
    "length",
    "Rows",
    [1.0, 64.0],
    64,
    "The rows that play before the track ends or goes back.",
));
pub static LOOP_START: Param =
    bounded(whole("loop_start", "From", [0.0, 63.0], 0, "The row that it goes back to."));

pub fn seconds(ticks: u32) -> f32 {
    frames(ticks.into()) as f32 / SAMPLE_RATE as f32
}

pub fn time(ticks: u32) -> String {
    Unit::Seconds.show(seconds(ticks))
}

/// The setting of an ADSR's time or an LFO's period that is nearest to `ticks`.
pub fn time_byte(ticks: f32) -> u8 {
    let error = |time: &u8| (choices::envelope_ticks(*time) as f32 - ticks).abs();
    (0..=u8::MAX).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
}

/// The byte that stores a knob's value, signed or not.
pub fn byte(value: f32) -> u8 {
    value.round() as i16 as u8
}

/// The corner frequency of a one-pole filter. Above 20 kHz, it is given as 20 kHz.
fn cutoff_hertz(rate: f32) -> f32 {
    (-(1.0 - rate).ln() * SAMPLE_RATE as f32 / std::f32::consts::TAU).min(20_000.0)
}

/// A knob's value in everyday units, with its envelope at the top.
pub fn meaning(knob: Knob, setting: Setting) -> String {
    let value = setting.at(knob, 1.0);
    let percent = |full: f32| format!("{:.0} %", 100.0 * value / full);
    let cutoff = |rate| Unit::Hertz.show(cutoff_hertz(rate));
    match knob {
        Knob::Tune if setting.is_ratio(knob) => format!("{:+.1} st", 12.0 * value.log2()),
        Knob::Tune if setting.relation() == Relation::Alone => {
            Unit::Pitch.show(measured::hertz(value.min(255.0)))
        }
        Knob::Tune => format!("{value:+} st"),
        Knob::Volume | Knob::Mix => percent(64.0),
        Knob::Pan if value == 0.0 => "Centre".to_owned(),
        Knob::Pan => if value < 0.0 { "Left" } else { "Right" }.to_owned(),
        Knob::Bend => format!("{:+.0} cents", value / 2.56),
        Knob::Wave => words::wave_name(value).to_owned(),
        Knob::Phase => format!("{:.0}°", value * 360.0 / 256.0),
        Knob::Low | Knob::High | Knob::Delay if value == 0.0 => "Off".to_owned(),
        Knob::Low => cutoff(measured::low_pass_rate(value)),
        Knob::High => cutoff(measured::high_pass_rate(value)),

        Knob::Delay => {
            Unit::Seconds.show(measured::echo_samples(value) as f32 / SAMPLE_RATE as f32)
        }
        Knob::Gain => Unit::Factor.show(1.0 + 7.0 * value / 255.0),
        _ => percent(255.0),
    }
}
