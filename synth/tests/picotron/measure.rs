//! Measures the level and the pitch of rendered audio.

use std::f64::consts::TAU;
use std::ops::Range;

use blipsmith_synth::picotron::{SAMPLE_RATE, frames, measured};

/// One side of a render, where 1 is an oscillator at full volume.
#[derive(PartialEq)]
pub struct Sound(pub Vec<f32>);

impl Sound {
    pub fn of(frames: &[[i16; 2]], side: usize) -> Self {
        let full = measured::OUTPUT_LEVEL * f32::from(i16::MAX);
        Self(frames.iter().map(|frame| f32::from(frame[side]) / full).collect())
    }

    pub fn during(&self, ticks: Range<usize>) -> Self {
        let [start, end] = [ticks.start, ticks.end].map(|tick| frames(tick as u64) as usize);
        Self(self.0[start..end].to_vec())
    }

    /// The last quarter of a tick, which is long after its crossfade.
    pub fn end_of(&self, tick: usize) -> Self {
        Self(self.during(tick..tick + 1).0.split_off(276))
    }

    pub fn peak(&self) -> f32 {
        self.0.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// The amplitude of one frequency.
    pub fn level_at(&self, hertz: f64) -> f32 {
        let count = self.0.len() as f64;
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (at, &sample) in (0..).map(f64::from).zip(&self.0) {
            let windowed = f64::from(sample) * (1.0 - (TAU * at / count).cos());
            let (sine, cosine) = (TAU * hertz * at / f64::from(SAMPLE_RATE)).sin_cos();
            (real, imaginary) = (real + windowed * cosine, imaginary + windowed * sine);
        }
        (2.0 * f64::hypot(real, imaginary) / count) as f32
    }

    /// The frequency, measured from the upward zero crossings.
    pub fn hertz(&self) -> f32 {
        let rises: Vec<_> = (self.0.windows(2).enumerate())
            .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0)
            .map(|(at, pair)| at as f32 + pair[0] / (pair[0] - pair[1]))
            .collect();
        (rises.len() - 1) as f32 * SAMPLE_RATE as f32 / (rises[rises.len() - 1] - rises[0])
    }

    /// In Picotron's semitones.
    pub fn pitch(&self) -> f32 {
        let hertz = self.hertz();
        let below = (0..255)
            .map(|pitch| pitch as f32)
            .rfind(|&pitch| measured::hertz(pitch) <= hertz)
            .unwrap();
        let [low, high] = [below, below + 1.0].map(measured::hertz);
        below + (hertz - low) / (high - low)
    }

    /// The pitch in one tick, after its crossfade. This only works for a high note.
    pub fn pitch_in(&self, tick: usize) -> f32 {
        Self(self.during(tick..tick + 1).0.split_off(100)).pitch()
    }

    /// The ranges of ticks that are not silent at their end.
    pub fn sounding(&self) -> Vec<(usize, usize)> {
        let mut stretches: Vec<(usize, usize)> = Vec::new();
        for tick in (0..self.0.len() / 367).filter(|&tick| self.end_of(tick).peak() > 0.4) {
            match stretches.last_mut() {
                Some((_, end)) if *end == tick => *end += 1,
                _ => stretches.push((tick, tick + 1)),
            }
        }
        stretches
    }
}
