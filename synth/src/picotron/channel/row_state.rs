//! Computes a channel's pitch, volume and pan from its rows and effects.

use core::f32::consts::TAU;

use crate::picotron::voice::Control;
use crate::picotron::{Bits, Effect, Row, Track, choices};

/// A value that an effect can move gradually. `written` is the last value that a row gave.
#[derive(Clone, Copy)]
struct Sliding {
    now: f32,
    written: f32,
}

impl Sliding {
    fn at(value: f32) -> Self {
        Self { now: value, written: value }
    }

    fn write(&mut self, value: Option<u8>, slides: bool) {
        if let Some(value) = value.map(f32::from) {
            *self = Self { now: if slides { self.now } else { value }, written: value };
        }
    }

    /// Moves one tick towards `goal`. If `rate` is `None`, the value reaches `goal` at the end of
    /// the row.
    fn approach(&mut self, goal: f32, rate: Option<f32>, ticks_left: u32) {
        let gap = goal - self.now;
        self.now += rate.map_or(gap / ticks_left as f32, |rate| gap.clamp(-rate, rate));
    }
}

pub struct RowState {
    pitch: Sliding,
    volume: Sliding,
    pan: f32,
    pub row_ticks: u32,
    /// Whether an empty row would leave the note sounding.
    pub plays_on: bool,
    effect: Option<Effect>,
    argument: u8,
    /// Ticks since the effect or the note began. It lets an effect continue over several rows.
    age: u32,
    /// The phase of vibrato and tremolo, from 0 up to 1.
    lfo_phase: f32,
}

impl Default for RowState {
    fn default() -> Self {
        Self {
            pitch: Sliding::at(48.0),
            volume: Sliding::at(64.0),
            pan: 0.0,
            row_ticks: Track::DEFAULT_SPEED.into(),
            plays_on: false,
            effect: None,
            argument: 0,
            age: 0,
            lfo_phase: 0.0,
        }
    }
}

impl RowState {
    pub fn is_new_pitch(&self, row: Row) -> bool {
        row.pitch.is_some_and(|pitch| f32::from(pitch) != self.pitch.written)
    }

    pub fn begin(&mut self, row: Row, is_new_note: bool) {
        let effect = Effect::from_letter(row.effect);
        if is_new_note || effect != self.effect {
            (self.age, self.lfo_phase) = (0, 0.0);
        }
        (self.effect, self.argument) = (effect, row.argument);
        self.plays_on = choices::plays_on_after(row);
        self.pitch.write(row.pitch, effect == Some(Effect::Slide));
        self.volume.write(row.volume, matches!(effect, Some(Effect::Slide | Effect::Fade)));
        match effect {
            Some(Effect::FadeIn) if self.age == 0 || row.volume.is_some() => {
                self.volume.now = self.faded_volume();
            }
            Some(Effect::Pan) => self.pan = choices::pan_offset(row.argument),
            _ => {}
        }
    }

    pub fn is_retrigger_due(&self) -> bool {
        self.effect == Some(Effect::Retrigger) && self.age.is_multiple_of(self.ticks(self.argument))
    }

    /// The current values, without vibrato, tremolo or arpeggio.
    pub fn control(&self) -> Control {
        let Self { volume, pitch, pan, row_ticks, .. } = *self;
        Control { volume: volume.now, pan, pitch: pitch.now, row_ticks }
    }

    /// Plays a tick of the effect. `group` is the pitches of the four rows around this one.
    pub fn step(&mut self, tick: u32, group: [Option<u8>; 4]) -> Control {
        let mut control = self.control();
        let [x, y] = self.nibbles();
        let (sine, cosine) = libm::sincosf(TAU * self.lfo_phase);
        if matches!(self.effect, Some(Effect::Vibrato | Effect::Wibble)) {
            control.pitch += sine * choices::vibrato_depth(y);
        }
        if matches!(self.effect, Some(Effect::Tremolo | Effect::Wibble)) {
            control.volume *= 1.0 - (0.5 - 0.5 * cosine) * choices::tremolo_depth(y);
        }
        match self.effect {
            Some(Effect::Arpeggio { ticks, falls }) => {
                let ticks = choices::arpeggio_ticks(ticks, self.argument, self.row_ticks);
                control.pitch = self.arpeggio(self.age / ticks, falls, group);
            }
            Some(Effect::Ornament { falls }) if (self.age / self.ticks(y) % 2 == 1) != falls => {
                control.pitch += f32::from(x);
                control.volume *= f32::from(x.min(1));
            }
            _ => self.slide(self.row_ticks.saturating_sub(tick).max(1)),
        }
        self.age = self.age.wrapping_add(1);
        self.lfo_phase = (self.lfo_phase + choices::wobble_rate(x)) % 1.0;
        control
    }

    fn slide(&mut self, ticks_left: u32) {
        let (rate, fade) =
            (choices::slide_rate(self.argument), choices::fade_rate(self.nibbles()[1]));
        let (pitch, volume) = (self.pitch.written, self.volume.written);
        let [lowest, highest] = if rate.is_some() { [0.0, 255.0] } else { choices::SLIDE_ENDS };
        let (pitch, volume) = match self.effect {
            Some(Effect::Slide) => (Some(pitch), Some((volume, rate))),
            Some(Effect::SlideDown) => (Some(lowest), None),
            Some(Effect::SlideUp) => (Some(self.pitch.now.max(highest)), None),
            Some(Effect::Fade) => (None, Some((volume, rate))),
            Some(Effect::FadeIn) => (None, Some((volume, fade))),
            Some(Effect::FadeOut) => (None, Some((self.faded_volume().min(self.volume.now), fade))),
            _ => (None, None),
        };
        if let Some(goal) = pitch {
            self.pitch.approach(goal, rate, ticks_left);
        }
        if let Some((goal, rate)) = volume {
            self.volume.approach(goal, rate, ticks_left);
        }
    }

    fn arpeggio(&self, step: u32, falls: bool, group: [Option<u8>; 4]) -> f32 {
        let (root, [x, y]) = (self.pitch.now, self.nibbles().map(f32::from));
        let pitches: &mut [f32] = match self.argument {
            0 => &mut group.map(|pitch| pitch.map_or(root, f32::from)),
            _ => &mut [root, root + x, root + y],
        };
        if falls {
            pitches.sort_unstable_by(|a, b| b.total_cmp(a));
        }
        pitches[step as usize % pitches.len()]
    }

    fn faded_volume(&self) -> f32 {
        self.volume.written * choices::fade_level(self.nibbles()[0])
    }

    fn nibbles(&self) -> [u8; 2] {
        [Bits::HIGH, Bits::LOW].map(|nibble| Bits(self.argument).get(nibble))
    }

    /// `count` as a number of ticks. Zero means the length of one row.
    fn ticks(&self, count: u8) -> u32 {
        if count == 0 { self.row_ticks } else { count.into() }
    }
}
