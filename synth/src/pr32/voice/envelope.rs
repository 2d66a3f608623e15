//! The envelope's stages and the note's length, counted in samples. Each route computes the levels
//! itself.

use crate::pr32::{Config, Event};

/// A part of the envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Rising to full level.
    Attack,
    /// Falling to the sustain level.
    Decay,
    /// Holding.
    Sustain,
    /// Fading after the note's end.
    Release,
}

/// The level that the envelope snaps to when a stage runs out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pr32) enum StageEnd {
    Full,
    Sustain,
    Silence,
}

#[derive(Clone, Copy, Default)]
pub(in crate::pr32) struct Envelope {
    /// None when the voice is idle.
    stage: Option<Stage>,
    /// Samples left in the attack or the decay.
    stage_left: u32,
    /// Samples left in the note, then in its release. Zero if it has no end.
    remaining: u64,
    /// At least 1.
    pub attack: u32,
    pub decay: u32,
    pub release: u32,
}

impl Envelope {
    pub fn new(event: &Event, gate: Option<u64>, legato: bool, config: &Config) -> Self {
        let attack = config.samples(event.instrument.attack).max(1);
        let decay = config.samples(event.instrument.decay);
        let release = config.samples(event.instrument.release).min(config.sample_rate / 10);
        let remaining = match gate {
            // The engine adds the release time to a gated note's length, and then still plays the
            // release after it.
            Some(gate) => gate.saturating_add(release.into()),
            None if event.looping => 0,
            None => match (event.duration * config.rate()) as u64 {
                0 if !config.rules().zero_length_drones => return Self::default(),
                samples => samples,
            },
        };
        let stage = Some(if legato { Stage::Sustain } else { Stage::Attack });
        Self { stage, stage_left: attack, remaining, attack, decay, release }
    }

    pub fn stage(&self) -> Option<Stage> {
        self.stage
    }

    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    /// Samples until the stage or the note ends.
    pub fn steady_for(&self) -> u32 {
        let in_note = match self.remaining {
            0 => u32::MAX,
            samples => samples.try_into().unwrap_or(u32::MAX),
        };
        match self.stage {
            Some(Stage::Attack | Stage::Decay) => in_note.min(self.stage_left),
            _ => in_note,
        }
    }

    pub fn stage_end_after(&self, samples: u32) -> Option<StageEnd> {
        match self.stage? {
            Stage::Attack if samples == self.stage_left && self.decay > 0 => Some(StageEnd::Full),
            Stage::Attack | Stage::Decay if samples == self.stage_left => Some(StageEnd::Sustain),
            Stage::Release if u64::from(samples) == self.remaining => Some(StageEnd::Silence),
            _ => None,
        }
    }

    /// `samples` is at most [`steady_for`](Self::steady_for).
    pub fn advance(&mut self, samples: u32) {
        match self.stage_end_after(samples) {
            Some(StageEnd::Full) => {
                (self.stage, self.stage_left) = (Some(Stage::Decay), self.decay)
            }
            Some(StageEnd::Sustain) => self.stage = Some(Stage::Sustain),
            Some(StageEnd::Silence) => self.stage = None,
            None => self.stage_left = self.stage_left.saturating_sub(samples),
        }
        if self.remaining > 0 {
            self.remaining -= u64::from(samples);
            if self.remaining == 0 {
                self.release();
            }
        }
    }

    /// Ends the note now, unless it has ended already.
    pub fn release(&mut self) {
        if !matches!(self.stage, None | Some(Stage::Release)) {
            self.stage = (self.release > 0).then_some(Stage::Release);
            self.remaining = self.release.into();
        }
    }
}
