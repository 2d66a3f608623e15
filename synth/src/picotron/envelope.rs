//! A level from 0 to 1 that changes through a note.

use core::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};

use super::{Bits, choices, lerp, measured};

/// The three kinds of envelope. They share [`Envelope::data`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Contour {
    /// Attack, decay, sustain and release.
    #[default]
    Adsr,
    /// A sine wave.
    Lfo,
    /// Sixteen levels, one a step.
    Data,
}

/// A time in the life of a note.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Moment {
    /// How many ticks the note has been held. It stops counting at the release.
    pub held: u32,
    /// Ticks since the note was released.
    pub released: Option<u32>,
    /// The track's ticks per row. It is used where a time is set to zero.
    pub row_ticks: u32,
    /// A random number from 0 up to 1, which picks the position of a random start.
    pub chance: f32,
}

/// An envelope has no state. Its level is computed from a [`Moment`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Envelope {
    contour: u8,
    /// See the constants.
    pub flags: Bits,
    /// Ticks per step. 0 uses the track's speed.
    pub speed: u8,
    /// The first step of the loop, which repeats while the note is held.
    pub loop_start: u8,
    /// The step after the last step of the loop. The envelope loops only if this is greater than
    /// `loop_start`.
    pub loop_end: u8,
    /// The first step. With [`Self::RANDOM_START`], the upper limit of the random first step.
    pub start: u8,
    spare: [u8; 2],
    /// The levels, or the settings that the constants name.
    pub data: [u8; 16],
}

impl Envelope {
    /// Flag: levels glide into each other.
    pub const SMOOTH: u8 = 0x01;
    /// Flag: each note starts somewhere before [`Self::start`].
    pub const RANDOM_START: u8 = 0x08;

    /// Index in `data`: the attack time.
    pub const ATTACK: usize = 0;
    /// Index in `data`: the decay time.
    pub const DECAY: usize = 1;
    /// Index in `data`: the sustain level, where 255 is full.
    pub const SUSTAIN: usize = 2;
    /// Index in `data`: the release time.
    pub const RELEASE: usize = 3;
    /// Index in `data`: the LFO's period. 0 uses the track's speed.
    pub const PERIOD: usize = 4;
    /// Index in `data`: the LFO's starting phase, in 256ths of a cycle.
    pub const PHASE: usize = 6;

    /// An unknown kind counts as ADSR.
    pub fn contour(&self) -> Contour {
        match self.contour {
            1 => Contour::Lfo,
            2 => Contour::Data,
            _ => Contour::Adsr,
        }
    }

    /// Changes the kind of envelope. As in Picotron, `data` is not changed.
    pub fn set_contour(&mut self, contour: Contour) {
        if contour != self.contour() {
            self.contour = contour as u8;
        }
    }

    /// Ticks per step, on a track of this speed.
    #[doc(hidden)]
    pub fn step_ticks(&self, row_ticks: u32) -> u32 {
        if self.speed == 0 { row_ticks.clamp(1, 255) } else { self.speed.into() }
    }

    /// The LFO's period in ticks, on a track of this speed.
    #[doc(hidden)]
    pub fn period_ticks(&self, row_ticks: u32) -> u32 {
        if self.data[Self::PERIOD] == 0 { row_ticks.max(1) } else { self.ticks(Self::PERIOD) }
    }

    /// The position in the envelope, in ticks, with the start step and the loop applied.
    #[doc(hidden)]
    pub fn position(&self, moment: Moment) -> u32 {
        self.position_while_held(moment).saturating_add(moment.released.unwrap_or(0))
    }

    /// From 0 to 1.
    #[doc(hidden)]
    pub fn level(&self, moment: Moment) -> f32 {
        let position = self.position(moment);
        match self.contour() {
            Contour::Adsr => {
                let fallen =
                    moment.released.map_or(0.0, |ticks| self.stage_progress(Self::RELEASE, ticks));
                self.held_level(self.position_while_held(moment)) * (1.0 - fallen)
            }
            Contour::Lfo => {
                let period = self.period_ticks(moment.row_ticks);
                let phase = f32::from(self.data[Self::PHASE]) / 256.0;
                0.5 + 0.5 * libm::sinf(TAU * ((position % period) as f32 / period as f32 + phase))
            }
            Contour::Data => self.data_level(position, moment),
        }
    }

    /// How many ticks the envelope needs to finish after the release. An LFO never finishes, so it
    /// is ignored.
    pub(super) fn ring_out(&self, moment: Moment) -> u32 {
        match self.contour() {
            Contour::Adsr => self.ticks(Self::RELEASE),
            Contour::Lfo => 0,
            Contour::Data => (self.data.len() as u32 * self.step_ticks(moment.row_ticks))
                .saturating_sub(self.position_while_held(moment)),
        }
    }

    fn position_while_held(&self, moment: Moment) -> u32 {
        let step = self.step_ticks(moment.row_ticks);
        let [start, from, to] =
            [self.start, self.loop_start, self.loop_end].map(|steps| u32::from(steps) * step);
        let share = if self.flags.has(Self::RANDOM_START) { moment.chance } else { 1.0 };
        let position = moment.held.saturating_add((start as f32 * share) as u32);
        if from < to && position >= to { from + (position - from) % (to - from) } else { position }
    }

    fn held_level(&self, position: u32) -> f32 {
        match position.checked_sub(self.ticks(Self::ATTACK)) {
            None => self.stage_progress(Self::ATTACK, position),
            Some(ticks) => {
                lerp(1.0, self.share(Self::SUSTAIN), self.stage_progress(Self::DECAY, ticks))
            }
        }
    }

    fn data_level(&self, position: u32, moment: Moment) -> f32 {
        let step = self.step_ticks(moment.row_ticks);
        let index = (position / step) as usize;
        if !self.flags.has(Self::SMOOTH) {
            return self.share(index);
        }
        let (from, to) = (usize::from(self.loop_start), usize::from(self.loop_end));
        let goes_back = moment.released.is_none() && from < to && index == to - 1;
        let next = if goes_back { from } else { index.saturating_add(1) };
        lerp(self.share(index), self.share(next), (position % step) as f32 / step as f32)
    }

    fn share(&self, index: usize) -> f32 {
        self.data.get(index).map_or(0.0, |&level| f32::from(level) / 255.0)
    }

    /// How long a stage of an ADSR lasts.
    #[doc(hidden)]
    pub fn ticks(&self, stage: usize) -> u32 {
        let ticks = choices::envelope_ticks(self.data[stage]);
        if stage == Self::DECAY { measured::decay_ticks(ticks) } else { ticks }
    }

    /// How much of a stage has passed after `ticks`.
    fn stage_progress(&self, stage: usize, ticks: u32) -> f32 {
        let length = self.ticks(stage);
        if ticks >= length { 1.0 } else { ticks as f32 / length as f32 }
    }
}
