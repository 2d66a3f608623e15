//! Finds the setting of a knob, with an envelope if it needs one, that best follows a curve.

use synth::picotron::{Contour, Envelope, Knob, Moment, Param, Relation};

use crate::bank::picotron::params;

/// A setting that is easier to edit is chosen, unless its error is this many times larger.
const SIMPLICITY: f32 = 1.5;

/// Smaller errors than this are not worth an envelope. It is in steps of the knob.
const ROUNDING: f32 = 0.3;

/// What a knob should be in each tick, and how much an error matters there.
pub struct Curve {
    pub knob: Knob,
    pub values: Vec<f32>,
    pub weights: Vec<f32>,
}

pub struct Fit {
    /// The best setting that has no envelope.
    pub constant: Param,
    /// A setting that is better than `constant`. It doesn't have the envelope's number yet.
    pub moving: Option<(Param, Envelope)>,
    /// The weighted sum of the squared errors.
    pub error: f32,
}

impl Curve {
    pub fn mean(&self) -> f32 {
        let sum: f32 = self.values.iter().zip(&self.weights).map(|(value, by)| value * by).sum();
        sum / self.weights.iter().sum::<f32>().max(f32::MIN_POSITIVE)
    }

    /// The knob ignores its parent.
    pub fn fit(&self) -> Fit {
        let constant = Param::new(self.byte(self.mean()), Relation::Alone);
        let mut best =
            Fit { constant, moving: None, error: self.error(|_| constant.at(self.knob, 1.0)) };
        let heard = self.heard();
        let ends = [f32::max, f32::min].map(|end| heard.iter().copied().reduce(end).unwrap_or(0.0));
        let mut param = Param::new(self.byte(ends[0]), Relation::Alone);
        // A volume falls to nothing when its envelope ends.
        param.start = if self.knob == Knob::Volume { 0 } else { self.byte(ends[1]) };
        let [low, high] = [0.0, 1.0].map(|level| param.at(self.knob, level));
        if low == high {
            return best;
        }
        let levels: Vec<_> = heard.iter().map(|value| (value - low) / (high - low)).collect();
        let rest = if self.knob == Knob::Volume { 0.0 } else { levels[levels.len() - 1] };
        for envelope in [adsr(&levels), steps(&levels, rest, true), steps(&levels, rest, false)] {
            let level = |held| envelope.level(Moment { held, ..Moment::default() });
            let error = self.error(|tick| low + (high - low) * level(tick));
            if SIMPLICITY * error < best.error && best.error > self.rounding_error() {
                best = Fit { constant, moving: Some((param, envelope)), error };
            }
        }
        best
    }

    /// The knob is added to or multiplied by `parent`, unless it fits much better alone. A knob that
    /// follows its parent also follows the piano.
    pub fn fit_under(&self, parent: &[f32], relation: Relation) -> Fit {
        let own = |((&value, &weight), &parent): ((&f32, &f32), &f32)| match relation {
            Relation::Multiply if parent > 0.0 => (value / parent, weight * parent * parent),
            Relation::Multiply => (0.0, 0.0),
            _ => (value - parent, weight),
        };
        let ticks = || self.values.iter().zip(&self.weights).zip(parent);
        let (values, weights) = ticks().map(own).unzip();
        let relative = Self { knob: self.knob, values, weights };
        let mut fit = relative.fit();
        // Where the parent is silent, the knob can do nothing.
        let lost = ticks().filter(|&(_, &parent)| relation == Relation::Multiply && parent == 0.0);
        fit.error += lost.map(|((value, weight), _)| weight * value * value).sum::<f32>();

        let alone = self.fit();
        if SIMPLICITY * alone.error + relative.rounding_error() < fit.error {
            return alone;
        }
        fit.constant.set_relation(relation);
        fit.moving.iter_mut().for_each(|(param, _)| param.set_relation(relation));
        fit
    }

    /// The values up to the last one that matters, and a volume's first zero after it. A value that
    /// doesn't matter is replaced by the next one that does.
    fn heard(&self) -> Vec<f32> {
        let is_volume = self.knob == Knob::Volume;
        let matters = |&tick: &usize| self.weights[tick] > 0.0;
        let last = (0..self.values.len())
            .rfind(|tick| matters(tick) && (!is_volume || self.values[*tick] > 0.0))
            .unwrap_or(0);
        let mut values = self.values[..=last].to_vec();
        (0..last).rev().filter(|tick| !matters(tick)).for_each(|at| values[at] = values[at + 1]);
        values.extend((is_volume && last + 1 < self.values.len()).then_some(0.0));
        values
    }

    fn error(&self, value_at: impl Fn(u32) -> f32) -> f32 {
        let ticks = (0..).zip(&self.values).zip(&self.weights);
        ticks.map(|((tick, value), weight)| weight * (value_at(tick) - value).powi(2)).sum()
    }

    fn rounding_error(&self) -> f32 {
        ROUNDING * ROUNDING * self.weights.iter().sum::<f32>()
    }

    fn byte(&self, value: f32) -> u8 {
        let [low, high] = params::of_knob(self.knob).range;
        params::byte(value.clamp(low, high))
    }
}

fn level_byte(level: f32) -> u8 {
    (255.0 * level).round() as u8
}

/// It rises to the highest level, and then falls to the last one.
fn adsr(levels: &[f32]) -> Envelope {
    let (top, sustain) = (levels.iter().copied().fold(0.0, f32::max), levels[levels.len() - 1]);
    let peak = levels.iter().position(|&level| level == top).unwrap_or(0);
    let fall = levels[peak..].iter().position(|&level| level <= sustain).unwrap_or(0);
    let mut envelope = Envelope::default();
    envelope.data[Envelope::ATTACK] = params::time_byte(peak as f32);
    // A decay lasts one tick longer than its setting.
    envelope.data[Envelope::DECAY] = params::time_byte(fall as f32 - 1.0).max(fall.min(1) as u8);
    envelope.data[Envelope::SUSTAIN] = level_byte(sustain);
    envelope
}

/// `rest` is the level of the steps that come after `levels`.
fn steps(levels: &[f32], rest: f32, is_smooth: bool) -> Envelope {
    let mut envelope = Envelope::default();
    let last = levels.len() - 1;
    let speed = last.div_ceil(envelope.data.len() - 1).clamp(1, 255);
    envelope.set_contour(Contour::Data);
    envelope.flags.set(Envelope::SMOOTH, is_smooth);
    envelope.speed = speed as u8;
    for (step, byte) in envelope.data.iter_mut().enumerate() {
        let tick = step * speed + if is_smooth { 0 } else { speed / 2 };
        *byte = level_byte(*levels.get(tick).unwrap_or(&rest));
    }
    envelope
}
