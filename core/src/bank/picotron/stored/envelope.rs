//! An envelope as JSON.

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use synth::picotron::{Contour, Envelope};

use super::{ensure_count, trimmed};
use crate::bank::is_default;
use crate::bank::keyword::{self, Keyword};

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EnvelopeFields {
    #[serde(with = "keyword")]
    kind: Contour,
    #[serde(skip_serializing_if = "is_default")]
    attack: u8,
    #[serde(skip_serializing_if = "is_default")]
    decay: u8,
    #[serde(skip_serializing_if = "is_default")]
    sustain: u8,
    #[serde(skip_serializing_if = "is_default")]
    release: u8,
    #[serde(skip_serializing_if = "is_default")]
    period: u8,
    #[serde(skip_serializing_if = "is_default")]
    phase: u8,
    #[serde(skip_serializing_if = "is_default")]
    levels: Vec<u8>,
    #[serde(skip_serializing_if = "is_default")]
    smooth: bool,
    #[serde(skip_serializing_if = "is_default")]
    speed: u8,
    #[serde(skip_serializing_if = "is_default")]
    loop_start: u8,
    #[serde(skip_serializing_if = "is_default")]
    loop_end: u8,
    #[serde(skip_serializing_if = "is_default")]
    start: u8,
    #[serde(skip_serializing_if = "is_default")]
    random_start: bool,
}

impl EnvelopeFields {
    pub fn of(envelope: &Envelope) -> Self {
        let &Envelope { flags, speed, loop_start, loop_end, start, data, .. } = envelope;
        let kind = envelope.contour();
        let setting = |of: Contour, index: usize| if kind == of { data[index] } else { 0 };
        Self {
            kind,
            attack: setting(Contour::Adsr, Envelope::ATTACK),
            decay: setting(Contour::Adsr, Envelope::DECAY),
            sustain: setting(Contour::Adsr, Envelope::SUSTAIN),
            release: setting(Contour::Adsr, Envelope::RELEASE),
            period: setting(Contour::Lfo, Envelope::PERIOD),
            phase: setting(Contour::Lfo, Envelope::PHASE),
            levels: trimmed((0..data.len()).map(|index| setting(Contour::Data, index))),
            smooth: flags.has(Envelope::SMOOTH),
            speed,
            loop_start,
            loop_end,
            start,
            random_start: flags.has(Envelope::RANDOM_START),
        }
    }

    pub fn set(&self, envelope: &mut Envelope) -> Result<()> {
        ensure_count("levels", self.levels.len(), envelope.data.len())?;
        envelope.set_contour(self.kind);
        envelope.flags.set(Envelope::SMOOTH, self.smooth);
        envelope.flags.set(Envelope::RANDOM_START, self.random_start);
        (envelope.speed, envelope.start) = (self.speed, self.start);
        (envelope.loop_start, envelope.loop_end) = (self.loop_start, self.loop_end);

        let settings = [
            (Contour::Adsr, "attack", Envelope::ATTACK, self.attack),
            (Contour::Adsr, "decay", Envelope::DECAY, self.decay),
            (Contour::Adsr, "sustain", Envelope::SUSTAIN, self.sustain),
            (Contour::Adsr, "release", Envelope::RELEASE, self.release),
            (Contour::Lfo, "period", Envelope::PERIOD, self.period),
            (Contour::Lfo, "phase", Envelope::PHASE, self.phase),
        ];
        let level = |index| (Contour::Data, "levels", index, *self.levels.get(index).unwrap_or(&0));
        for (kind, key, index, value) in (0..envelope.data.len()).map(level).chain(settings) {
            if kind == self.kind {
                envelope.data[index] = value;
            } else {
                ensure!(value == 0, "`{key}` needs the kind {:?}", kind.word());
            }
        }
        Ok(())
    }
}
