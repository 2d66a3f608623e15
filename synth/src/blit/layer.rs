//! One note of a sound, timed in the SDK's update ticks.

use super::Settings;
use crate::Scale;

/// The part of a sound that one channel plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layer {
    /// Ticks from the start of the sound.
    pub delay: u16,
    /// Ticks until the release. Zero counts as one.
    pub hold: u16,
    /// The channel's settings when the layer starts.
    pub settings: Settings,
    /// If the curve has any points, it replaces the frequency in `settings`.
    pub pitch: PitchCurve,
}

impl Layer {
    /// The layer with its volume and every one of its pitches multiplied.
    pub fn scaled(mut self, scale: Scale) -> Self {
        let multiply =
            |value: &mut u16, factor: f32| *value = (f32::from(*value) * factor + 0.5) as u16;
        multiply(&mut self.settings.volume, scale.volume);
        multiply(&mut self.settings.frequency, scale.pitch);
        self.pitch.points.iter_mut().for_each(|point| multiply(&mut point[1], scale.pitch));
        self
    }
}

/// `[ticks, hertz]` points in order of time, joined by straight lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PitchCurve {
    points: [[u16; 2]; Self::MAX],
    len: u8,
}

impl PitchCurve {
    /// How many points a curve holds.
    pub const MAX: usize = 12;

    /// The first [`MAX`](Self::MAX) of `points`.
    pub const fn new(points: &[[u16; 2]]) -> Self {
        let len = if points.len() < Self::MAX { points.len() } else { Self::MAX };
        let mut kept = [[0; 2]; Self::MAX];
        kept.split_at_mut(len).0.copy_from_slice(points.split_at(len).0);
        Self { points: kept, len: len as u8 }
    }

    /// The points, in the order given.
    pub fn as_slice(&self) -> &[[u16; 2]] {
        &self.points[..usize::from(self.len)]
    }

    /// The frequency `tick` ticks into the layer; none if there are no points.
    pub fn at(&self, tick: u32) -> Option<u16> {
        let (&first, later) = self.as_slice().split_first()?;
        let mut from = first;
        for &to in later {
            let [start, end] = [from[0], to[0]].map(i64::from);
            if i64::from(tick) < end {
                let rise =
                    (i64::from(to[1]) - i64::from(from[1])) * (i64::from(tick) - start).max(0);
                return Some((i64::from(from[1]) + rise / (end - start).max(1)) as u16);
            }
            from = to;
        }
        Some(from[1])
    }
}
