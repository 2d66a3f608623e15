//! The engine's structs, with a value for each field.

use synth::pr32::{Curve, Generation, Instrument, Wave};

use super::number::Number;
use super::value::{Entry, Unknown, Value};
use crate::export::cpp::spelling::CppEnum;
use crate::import::report::shorten;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Event,
    Preset,
    Point,
    Step,
    Note,
    Track,
    /// `Sound` and `Song` exist only in headers that Blipsmith exports.
    Sound,
    Song,
}

/// Each field's name and C++ type. The type is empty for an enum, a pointer or a struct.
type Fields = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
const EVENT: Fields = &[
    ("type", ""), ("frequency", "float"), ("duration", "float"), ("volume", "float"),
    ("duty", "float"), ("noisePeriod", "uint8_t"), ("preset", ""), ("sweepEndHz", "float"),
    ("sweepDurationSec", "float"), ("loop", "bool"), ("sweepCurve", ""), ("dutySteps", ""),
    ("dutyStepCount", "uint8_t"), ("pitchEnvelope", ""), ("pitchEnvelopeCount", "uint8_t"),
];

#[rustfmt::skip]
const PRESET: Fields = &[
    ("baseVolume", "float"), ("duty", "float"), ("defaultOctave", "uint8_t"),
    ("defaultDuration", "float"), ("noisePeriod", "uint8_t"), ("attackTime", "float"),
    ("decayTime", "float"), ("sustainLevel", "float"), ("releaseTime", "float"), ("lfoTarget", ""),
    ("lfoFrequency", "float"), ("lfoDepth", "float"), ("lfoDelay", "float"),
    ("noiseLfsrShort", "bool"), ("dutySweep", "float"), ("pitchSweepEndHz", "float"),
    ("pitchSweepDurationSec", "float"), ("nesAccurate", "bool"), ("noiseShortMode", "bool"),
    ("envelopeCurve", ""), ("noisePeriodMode", ""), ("pulseDutyMode", ""),
];

const NOTE: Fields = &[
    ("note", ""),
    ("octave", "uint8_t"),
    ("duration", "float"),
    ("volume", "float"),
    ("preset", ""),
];

#[rustfmt::skip]
const TRACK: Fields = &[
    ("notes", ""), ("count", "size_t"), ("loop", "bool"), ("channelType", ""), ("duty", "float"),
    ("secondVoice", ""), ("thirdVoice", ""), ("percussion", ""),
];

impl Type {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "AudioEvent" => Self::Event,
            "InstrumentPreset" => Self::Preset,
            "SfxBreakpoint" => Self::Point,
            "SequenceStep" => Self::Step,
            "SfxSound" => Self::Sound,
            "SfxSong" => Self::Song,
            "MusicNote" => Self::Note,
            "MusicTrack" => Self::Track,
            _ => return None,
        })
    }

    fn fields(self) -> Fields {
        match self {
            Self::Event => EVENT,
            Self::Preset => PRESET,
            Self::Point => &[("timeSec", "float"), ("value", "float")],
            Self::Step => &[("delaySec", "float"), ("event", "")],
            Self::Sound => &[
                ("steps", ""),
                ("count", "uint8_t"),
                ("cooldownMs", "uint32_t"),
                ("randomPitch", "float"),
                ("randomVolume", "float"),
            ],
            Self::Note => NOTE,
            Self::Track => TRACK,
            Self::Song => &[
                ("track", ""),
                ("bpm", "float"),
                ("tempoFactor", "float"),
                ("introBars", "int"),
                ("loops", ""),
            ],
        }
    }

    /// The index of the field that is called `name` in this version of the engine.
    pub fn field(self, name: &str, engine: Generation) -> Option<usize> {
        let is_renamed = name == "noiseShortMode" && engine != Generation::V2;
        self.position(if is_renamed { "noiseLfsrShort" } else { name })
    }

    fn position(self, name: &str) -> Option<usize> {
        self.fields().iter().position(|field| field.0 == name)
    }
}

#[derive(Clone, Debug)]
pub struct Record<'a> {
    pub kind: Type,
    /// The line to report for an error that has no line of its own.
    pub line: u32,
    pub values: Vec<Value<'a>>,
}

impl<'a> Record<'a> {
    /// The values after initialisation with `{}`.
    pub fn zeroed(kind: Type, line: u32) -> Self {
        let mut record = Self { kind, line, values: vec![Value::ZERO; kind.fields().len()] };
        if kind == Type::Event {
            record.values[0] = Value::enumerator(Wave::Pulse);
            record.values[10] = Value::enumerator(Curve::Linear);
        } else if kind == Type::Step {
            record.values[1] = Value::List([].into());
        } else if kind == Type::Preset {
            let zeroed = Instrument {
                base_volume: 0.0,
                duty: 0.0,
                default_octave: 0,
                ..Instrument::DEFAULT
            };
            record = Self::of_instrument(&zeroed, line);
        }
        record
    }

    /// The values after a declaration with no initialiser.
    pub fn uninitialised(kind: Type, line: u32) -> Self {
        let mut record = Self::zeroed(kind, line);
        let without_defaults = if kind == Type::Preset { 3 } else { 5 };
        record.values.iter_mut().take(without_defaults).for_each(|value| *value = Value::Unset);
        record
    }

    pub fn from_list(
        kind: Type,
        line: u32,
        entries: &[Entry<'a>],
        engine: Generation,
    ) -> Result<Self, Unknown> {
        let (mut record, mut next) = (Self::zeroed(kind, line), 0);
        for (designator, value) in entries {
            if let Some(name) = designator {
                let unknown =
                    || Unknown::new(line, format!("there is no field `{}`", shorten(name)));
                next = kind.field(name, engine).ok_or_else(unknown)?;
            }
            if next >= record.values.len() {
                return Err(Unknown::new(
                    line,
                    "it has more values than the engine's type has fields",
                ));
            }
            record.set(next, value.clone(), line);
            next += 1;
        }
        Ok(record)
    }

    pub fn of_instrument(it: &Instrument, line: u32) -> Self {
        let float = |value| Value::Number(Number::Float(value));
        let byte = |value: u8| Value::Number(Number::Int(value.into()));
        let mut values = vec![float(it.base_volume), float(it.duty), byte(it.default_octave)];
        values.extend([float(it.default_duration), byte(it.noise_period)]);
        values.extend([it.attack, it.decay, it.sustain, it.release].map(float));
        values.push(Value::enumerator(it.lfo_target));
        values.extend([it.lfo_frequency, it.lfo_depth, it.lfo_delay].map(float));
        values.push(byte(it.noise_short.into()));
        values.extend([it.duty_sweep, it.pitch_sweep_end_hz, it.pitch_sweep_duration].map(float));
        values.resize(PRESET.len(), Value::ZERO);
        Self { kind: Type::Preset, line, values }
    }

    pub fn to_instrument(&self) -> Result<Instrument, Unknown> {
        Ok(Instrument {
            base_volume: self.float("baseVolume")?,
            duty: self.float("duty")?,
            default_octave: self.integer("defaultOctave")? as u8,
            default_duration: self.float("defaultDuration")?,
            noise_period: self.integer("noisePeriod")? as u8,
            attack: self.float("attackTime")?,
            decay: self.float("decayTime")?,
            sustain: self.float("sustainLevel")?,
            release: self.float("releaseTime")?,
            lfo_target: self.enumerator("lfoTarget")?,
            lfo_frequency: self.float("lfoFrequency")?,
            lfo_depth: self.float("lfoDepth")?,
            lfo_delay: self.float("lfoDelay")?,
            noise_short: self.integer("noiseLfsrShort")? != 0,
            duty_sweep: self.float("dutySweep")?,
            pitch_sweep_end_hz: self.float("pitchSweepEndHz")?,
            pitch_sweep_duration: self.float("pitchSweepDurationSec")?,
        })
    }

    /// Whether a field is anything but zero, null or `ProfileDefault`.
    pub fn has(&self, field: &str) -> bool {
        match self.get(field) {
            Value::Number(number) => number.as_f64() != 0.0,
            Value::Qualified(name, _) | Value::Enumerator(name, _) => **name != *"ProfileDefault",
            Value::Null | Value::Unset => false,
            _ => true,
        }
    }

    /// Converts a number to the field's type, as an assignment does.
    pub fn set(&mut self, index: usize, value: Value<'a>, line: u32) {
        let (name, to) = self.kind.fields()[index];
        self.values[index] = match value.as_number() {
            Some(number) if !to.is_empty() => number.cast(to).map_or_else(
                || {
                    Value::Unknown(Unknown::new(
                        line,
                        format!("`{name}` cannot hold {}", number.as_f64()),
                    ))
                },
                Value::Number,
            ),
            _ => value,
        };
    }

    pub fn name_of(&self, index: usize) -> &'static str {
        self.kind.fields()[index].0
    }

    pub fn get(&self, field: &str) -> &Value<'a> {
        &self.values[self.kind.position(field).expect("a field of this type")]
    }

    pub fn float(&self, field: &str) -> Result<f32, Unknown> {
        self.get(field).as_number().map(Number::float).ok_or_else(|| self.why_unknown(field))
    }

    pub fn integer(&self, field: &str) -> Result<u32, Unknown> {
        self.get(field)
            .as_number()
            .map(|it| it.as_f64() as u32)
            .ok_or_else(|| self.why_unknown(field))
    }

    pub fn enumerator<E: CppEnum>(&self, field: &str) -> Result<E, Unknown> {
        self.get(field).as_enum().ok_or_else(|| self.why_unknown(field))
    }

    /// Why `field` has no usable value.
    pub fn why_unknown(&self, field: &str) -> Unknown {
        let value = self.get(field);
        let fault =
            if matches!(value, Value::Unset) { "is never set" } else { "has the wrong type" };
        value.unknown_or(|| Unknown::new(self.line, format!("`{field}` {fault}")))
    }
}
