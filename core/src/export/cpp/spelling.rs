//! The engine's enums as C++ and the Tool Suite spell them.

use synth::pr32::{Curve, LfoTarget, Pitch, Wave};

use crate::bank::keyword::Keyword;

pub trait CppEnum: Keyword {
    const TYPE: &str;

    fn enumerator(self) -> String {
        self.word().to_uppercase()
    }

    fn qualified(self) -> String {
        format!("{}::{}", Self::TYPE, self.enumerator())
    }

    fn from_enumerator(word: &str) -> Option<Self> {
        Self::ALL.iter().map(|entry| entry.0).find(|value| value.enumerator() == word)
    }
}

impl CppEnum for Wave {
    const TYPE: &str = "WaveType";
}

impl CppEnum for LfoTarget {
    const TYPE: &str = "LfoTarget";
}

impl CppEnum for Curve {
    const TYPE: &str = "SweepCurve";

    fn enumerator(self) -> String {
        self.word()[..1].to_uppercase() + &self.word()[1..]
    }
}

impl CppEnum for Pitch {
    const TYPE: &str = "Note";

    fn enumerator(self) -> String {
        self.label().replace('#', "s")
    }
}
