//! One knob of a node.

use bytemuck::{Pod, Zeroable};

use super::{Bits, lerp};

/// What a [`Param`] controls. This depends on the node's kind and the parameter's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Knob {
    /// 64 is full.
    Volume,
    /// From -128, left, to 127.
    Pan,
    /// Semitones, where 48 is middle C; or a ratio, when it multiplies.
    Tune,
    /// 256ths of a semitone.
    Bend,
    /// The place in the wavetable.
    Wave,
    /// 256ths of a cycle.
    Phase,
    /// The low-pass filter: off at 0, shut at 255.
    Low,
    /// The high-pass filter: off at 0, shut at 255.
    High,
    /// The peak of the low-pass filter.
    Resonance,
    /// The time between echoes.
    Delay,
    /// The level of each echo relative to the one before, where 255 is the same level.
    Feedback,
    /// From 1× to 8×, before the shaping.
    Gain,
    /// How hard the shape bends; past 255 it folds back.
    Elbow,
    /// How far below full level the bend is.
    Cut,
    /// The level after the shaping; 64 is full.
    Mix,
}

impl Knob {
    /// Whether its bytes are two's complement.
    pub(super) fn is_signed(self) -> bool {
        matches!(self, Self::Pan | Self::Tune | Self::Bend | Self::Phase)
    }
}

/// How a parameter combines with the same parameter of its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Relation {
    /// The parent is ignored.
    #[default]
    Alone,
    /// The sum.
    Add,
    /// The product. Two knobs use another value than their parent's: resonance is multiplied by its
    /// own filter's low knob, and mix by the root's volume.
    Multiply,
}

/// A constant, or a range in which an envelope or a random number picks the value.
///
/// A setter changes nothing if the getter already returns that value, so unusual bit patterns are
/// preserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Param {
    /// See the constants.
    pub flags: Bits,
    /// The constant value, or the value at an envelope's top.
    pub value: u8,
    /// The value at an envelope's bottom.
    pub start: u8,
    routing: Bits,
}

impl Param {
    /// Flag: the envelope does not restart on a new note.
    pub const CONTINUES: u8 = 0x08;
    /// Flag: without an envelope, each note takes a random value from the range.
    pub const RANDOM: u8 = 0x10;
    /// Flag: the value is rounded to a whole number.
    pub const WHOLE: u8 = 0x20;
    const RELATION: u8 = 0x03;
    const ENVELOPED: u8 = 0x04;

    const DIVIDES: u8 = 0x20;
    const POWER: u8 = 0xc0;

    /// A constant.
    pub fn new(value: u8, relation: Relation) -> Self {
        Self { flags: Bits(relation as u8), value, ..Self::default() }
    }

    /// How it combines with its parent.
    pub fn relation(self) -> Relation {
        match self.flags.get(Self::RELATION) {
            0 => Relation::Alone,
            1 => Relation::Add,
            _ => Relation::Multiply,
        }
    }

    /// See [`Self::relation`].
    pub fn set_relation(&mut self, relation: Relation) {
        if relation != self.relation() {
            self.flags.put(Self::RELATION, relation as u8);
        }
    }

    /// The number of the envelope that moves it, up to 15.
    pub fn envelope(self) -> Option<u8> {
        self.flags.has(Self::ENVELOPED).then(|| self.routing.get(Bits::LOW))
    }

    /// See [`Self::envelope`].
    pub fn set_envelope(&mut self, envelope: Option<u8>) {
        self.flags.set(Self::ENVELOPED, envelope.is_some());
        if let Some(number) = envelope {
            self.routing.put(Bits::LOW, number);
        }
    }

    /// The power of four that it is multiplied by, from -3 to 3.
    pub fn scale(self) -> i8 {
        let power = self.routing.get(Self::POWER).cast_signed();
        if self.routing.has(Self::DIVIDES) { -power } else { power }
    }

    /// See [`Self::scale`].
    pub fn set_scale(&mut self, scale: i8) {
        if scale != self.scale() {
            self.routing.put(Self::POWER, scale.unsigned_abs());
            self.routing.set(Self::DIVIDES, scale < 0);
        }
    }

    /// Whether its bytes mean ratios when it is used as `knob`.
    pub fn is_ratio(self, knob: Knob) -> bool {
        knob == Knob::Tune && self.relation() == Relation::Multiply
    }

    /// The two terms of the ratio that a byte stands for, each from 1 to 16.
    pub fn ratio(byte: u8) -> [u8; 2] {
        [Bits::LOW, Bits::HIGH].map(|nibble| Bits(byte).get(nibble) + 1)
    }

    /// The number that one of its bytes stands for, unless it is a ratio.
    #[doc(hidden)]
    pub fn number(self, knob: Knob, byte: u8) -> i16 {
        if knob.is_signed() && !self.is_ratio(knob) {
            byte.cast_signed().into()
        } else {
            byte.into()
        }
    }

    /// Its value at `level`, which goes from 0 to 1 over its range. The scale is applied, but the
    /// parent's value is not.
    #[doc(hidden)]
    pub fn at(self, knob: Knob, level: f32) -> f32 {
        let factor = libm::scalbnf(1.0, 2 * i32::from(self.scale()));
        let [start, value] = [self.start, self.value].map(|byte| self.number(knob, byte).into());
        let between = lerp(start, value, level);
        let ratio = |byte| {
            let [over, under] = Self::ratio(byte).map(f32::from);
            over / under
        };
        match (self.is_ratio(knob), self.flags.has(Self::WHOLE)) {
            (false, false) => between * factor,
            (false, true) => libm::roundf(between * factor),
            (true, false) => lerp(ratio(self.start), ratio(self.value), level) * factor,
            // Rounding the ratio itself would turn 3/2 into 2.
            (true, true) => ratio(libm::roundf(between) as u8) * factor,
        }
    }
}
