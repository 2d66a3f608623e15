//! A sound like another.

use super::whole::{stretch, stretch_tone, transpose, transpose_tone};
use super::{Bench, Dice, restore_locked};
use crate::bank::effects::{DELAY, FREQUENCY, Tone, Tones, VOLUME};
use crate::bank::params::Param;
use crate::bank::units::Unit;

/// How much of the way back to the anchor each mutation goes first.
const PULL: f32 = 0.45;

/// A variation of the bench's sound, by an `amount` from 0 to 1.
///
/// `anchor` is the sound that a run of mutations began with. Without its pull they would be a
/// random walk, which ends up inaudible or against the limits.
pub fn mutate(bench: &Bench, anchor: &Tones, amount: f32, dice: &mut Dice) -> Tones {
    let old = bench.tones();
    bench.best_of(bench.warned(anchor).len(), || {
        let mut tones = old.clone();
        for (tone, anchor) in tones.iter_mut().zip(anchor) {
            pull(&mut **tone, anchor.clone());
            vary(&mut **tone, amount, dice);
        }
        transpose(&mut tones, (dice.nudge() * amount * 1.2).exp2());
        stretch(&mut tones, (dice.nudge() * amount * 0.9).exp2());
        restore_locked(&mut tones, &old);
        tones
    })
}

fn pull(tone: &mut dyn Tone, mut anchor: Box<dyn Tone>) {
    let toward = |param: &Param, value: f32, goal: f32| match value > 0.0 && goal > 0.0 {
        true => param.tidy(value * (goal / value).powf(PULL)),
        false => goal,
    };
    for param in tone.params() {
        tone.set(param.key, toward(param, tone.get(param.key), anchor.get(param.key)));
    }
    let time = tone.param(DELAY);
    for ((_, param, points), (_, _, goals)) in tone.curves().into_iter().zip(anchor.curves()) {
        for (point, goal) in points.iter_mut().zip(goals) {
            *point = [toward(time, point[0], goal[0]), toward(param, point[1], goal[1])];
        }
    }
}

/// A layer's times move together, or its envelope would no longer fit it. What is off stays off.
fn vary(tone: &mut dyn Tone, amount: f32, dice: &mut Dice) {
    transpose_tone(tone, (dice.nudge() * amount * 0.25).exp2());
    stretch_tone(tone, (dice.nudge() * amount * 0.4).exp2());
    let mut varied = |param: &Param, value: f32, octaves: f32| {
        let [low, high] = param.range;
        let moved = value * (dice.nudge() * amount * octaves).exp2();
        // It turns back at the end of the knob, where clamping would stick.
        param.tidy(if (low.min(value)..=high.max(value)).contains(&moved) {
            moved
        } else {
            value * value / moved
        })
    };
    for param in tone
        .params()
        .into_iter()
        .filter(|param| tone.unused(param.key).is_none())
        .collect::<Vec<_>>()
    {
        let octaves = match (param.key, param.unit) {
            (FREQUENCY, _) | (_, Unit::Seconds) => continue,
            (VOLUME, _) => 0.3,
            _ => 0.9,
        };
        if tone.get(param.key) != 0.0 {
            tone.set(param.key, varied(param, tone.get(param.key), octaves));
        }
    }
    for (_, param, points) in tone.curves() {
        points
            .iter_mut()
            .skip(1)
            .filter(|point| point[1] > 0.0)
            .for_each(|point| point[1] = varied(param, point[1], 0.4));
    }
}
