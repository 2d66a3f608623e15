//! What each category of sound is made of.

use std::ops::RangeInclusive;

use synth::pr32::Wave::{Noise, Pulse, Saw, Sine, Triangle};

use super::strokes::note;
use super::{Category, Dice};
use crate::bank::sketch::{Sketch, Stroke};
use crate::bank::units::key_hz;

pub fn sketch(category: Category, dice: &mut Dice) -> Sketch {
    let recipe = match category {
        Category::Coin => coin,
        Category::Jump => jump,
        Category::Laser => laser,
        Category::Explosion => explosion,
        Category::Hit => hit,
        Category::PowerUp => power_up,
        Category::Blip => blip,
        Category::Footstep => footstep,
        Category::Alarm => alarm,
        Category::Win => win,
        Category::Lose => lose,
        Category::Random => random,
    };
    recipe(dice)
}

/// A short note or two, then a higher one that rings.
fn coin(dice: &mut Dice) -> Sketch {
    let steps =
        dice.pick(&[&[0, 5][..], &[0, 5], &[0, 7], &[0, 4], &[0, 12], &[0, 4, 7], &[0, 7, 12]]);
    let mut notes = run(&voice(dice), dice.whole(77..=88), steps, tick(dice, 4..=8));
    let last = notes.pop().expect("two notes or more").lasting(dice.log(0.18..0.42)).fading();
    if dice.chance(0.35) {
        notes.push(last.clone().at(last.delay + 0.09).louder(0.3));
    }
    notes.push(last);
    notes
}

fn jump(dice: &mut Dice) -> Sketch {
    let (hz, length) = (dice.log(150.0..440.0), dice.log(0.12..0.3));
    let top = hz * dice.log(2.0..4.0);
    let body = voice(dice).lasting(length).falling_to(dice.even(0.25..0.6));
    let body = match dice.chance(0.3) {
        true => body.through(&[[0.0, hz * 1.25], [0.15, hz], [1.0, top]]),
        false => body.gliding(hz, top),
    };
    let mut layers = vec![body.sweeping_duty(dice.pick(&[0.0, 0.0, 0.5, 1.0]))];
    if dice.chance(0.35) {
        layers.push(note(Triangle, length * 0.7).gliding(hz / 2.0, top / 2.0).fading().louder(0.5));
    }
    layers
}

fn laser(dice: &mut Dice) -> Sketch {
    let (hz, length) = (dice.log(1_000.0..3_400.0), dice.log(0.11..0.32));
    let bottom = hz / dice.log(4.0..12.0);
    let beam =
        note(dice.pick(&[Pulse, Saw, Saw, Sine]), length).gliding(hz, bottom).falling_to(0.15);
    let beam = beam.with_duty(dice.even(0.15..0.5)).sweeping_duty(dice.pick(&[0.0, 1.2]));
    let second = match dice.whole(0..=3) {
        0 => beam.clone().gliding(hz * 1.04, bottom * 1.04).louder(0.45),
        1 => note(Pulse, length * 0.6).gliding(hz / 2.0, bottom / 2.0).fading().louder(0.4),
        2 => note(Noise, 0.04).on(9_000.0).fading().louder(0.5),
        _ => {
            return vec![if dice.chance(0.5) {
                beam.vibrato(dice.log(25.0..60.0), 0.08)
            } else {
                beam
            }];
        }
    };
    vec![beam, second]
}

/// A roar that darkens, over a thump.
fn explosion(dice: &mut Dice) -> Sketch {
    let (hz, length) = (dice.log(1_400.0..6_500.0), dice.log(0.4..1.0));
    let roar = note(Noise, length).gliding(hz, hz / dice.log(4.0..12.0)).fading().louder(1.4);
    let mut layers =
        vec![if dice.chance(0.3) { roar.tremolo(dice.log(9.0..22.0), 0.45) } else { roar }];
    if dice.chance(0.8) {
        layers.push(
            note(Triangle, length * 0.4).gliding(dice.log(90.0..170.0), 35.0).fading().louder(0.8),
        );
    }
    if dice.chance(0.5) {
        let debris = note(Noise, length * 0.35).on(dice.log(3_000.0..9_000.0));
        layers.push(debris.at(tick(dice, 5..=14)).fading().louder(0.5));
    }
    layers
}

fn hit(dice: &mut Dice) -> Sketch {
    let (hz, length) = (dice.log(200.0..620.0), dice.log(0.08..0.2));
    let body =
        note(dice.pick(&[Pulse, Saw, Triangle]), length).gliding(hz, hz / dice.log(2.5..6.0));
    let crack = note(Noise, length * dice.even(0.4..0.9)).on(dice.log(3_000.0..9_000.0));
    vec![body.fading(), crack.fading().louder(dice.even(0.6..1.1))]
}

/// An arpeggio that climbs, or a glide that shimmers.
fn power_up(dice: &mut Dice) -> Sketch {
    let (voice, root) = (voice(dice), dice.whole(58..=72));
    if dice.chance(0.3) {
        let glide = voice
            .lasting(dice.log(0.35..0.6))
            .gliding(key_hz(root), key_hz(root + dice.whole(17..=28)));
        return vec![glide.vibrato(dice.log(9.0..20.0), dice.even(0.05..0.1)).falling_to(0.5)];
    }
    let steps = dice.pick(&[
        &[0, 4, 7, 12][..],
        &[0, 4, 7, 12, 16, 19],
        &[0, 5, 7, 12, 17],
        &[0, 7, 2, 9, 4, 11, 16],
        &[0, 2, 4, 7, 9, 12],
    ]);
    let mut notes = run(&voice, root, steps, tick(dice, 4..=7));
    let last = notes.pop().expect("several notes").lasting(dice.log(0.16..0.32));
    notes.push(last.fading().vibrato(dice.log(10.0..16.0), 0.02));
    notes
}

fn blip(dice: &mut Dice) -> Sketch {
    let steps = dice.pick(&[&[0][..], &[0], &[0], &[0, 7], &[0, 12], &[5, 0]]);
    let mut notes = run(&voice(dice), dice.whole(69..=90), steps, tick(dice, 3..=5));
    let last = notes.pop().expect("a note or two").lasting(dice.log(0.03..0.08));
    notes.push(last.falling_to(dice.even(0.3..0.9)));
    notes
}

/// A heel, and sometimes a toe.
fn footstep(dice: &mut Dice) -> Sketch {
    let scuff =
        note(Noise, dice.log(0.04..0.09)).on(dice.log(2_500.0..9_000.0)).fading().louder(0.7);
    let thud = note(Triangle, dice.log(0.04..0.07)).gliding(dice.log(90.0..170.0), 50.0).fading();
    let toe = scuff.clone().at(tick(dice, 9..=12)).lasting(0.03).fading().louder(0.5);
    [scuff, thud.louder(0.7)].into_iter().chain(dice.chance(0.5).then_some(toe)).collect()
}

/// Two notes in turn, a siren, or a row of whoops.
fn alarm(dice: &mut Dice) -> Sketch {
    let (voice, root, times) = (voice(dice), dice.whole(70..=82), dice.whole(3..=4));
    let (low, high, period) =
        (key_hz(root), key_hz(root + dice.pick(&[3, 4, 5, 6, 7])), 2.0 * tick(dice, 10..=17));
    let call = match dice.whole(0..=2) {
        0 => vec![
            voice.clone().on(high).lasting(period / 2.0),
            voice.on(low).lasting(period / 2.0).at(period / 2.0),
        ],
        1 => vec![
            voice.clone().lasting(period / 2.0).gliding(low, high),
            voice.lasting(period / 2.0).gliding(high, low).at(period / 2.0),
        ],
        _ => vec![voice.lasting(period * 0.7).gliding(low * 0.8, high)],
    };
    let again =
        |time: u8| call.iter().map(move |it| it.clone().at(it.delay + f32::from(time) * period));
    (0..times).flat_map(again).collect()
}

/// A major fanfare that ends on a chord.
fn win(dice: &mut Dice) -> Sketch {
    let steps = dice.pick(&[
        &[0, 4, 7, 12][..],
        &[0, 4, 7, 4, 7, 12],
        &[0, 7, 9, 11, 12],
        &[0, 0, 4, 7, 12],
        &[0, 5, 9, 12, 17],
    ]);
    let (root, ring) = (dice.whole(64..=74), dice.log(0.35..0.6));
    let mut notes = run(&voice(dice).falling_to(0.6), root, steps, tick(dice, 8..=13));
    let last = notes.pop().expect("several notes").lasting(ring).falling_to(0.2);
    let under = |wave, ratio: f32| {
        note(wave, ring).on(last.pitch[0][1] * ratio).at(last.delay).falling_to(0.2)
    };
    notes.extend([
        last.clone().vibrato(6.0, 0.012),
        under(Pulse, 0.75).louder(0.4),
        under(Triangle, 0.5).louder(0.5),
    ]);
    notes
}

/// Notes that step down, and a last one that sags.
fn lose(dice: &mut Dice) -> Sketch {
    let steps =
        dice.pick(&[&[3, 2, 1, 0][..], &[12, 7, 3, 0], &[7, 6, 0], &[8, 5, 3, 0], &[12, 6, 0]]);
    let mut notes =
        run(&voice(dice).falling_to(0.6), dice.whole(52..=64), steps, tick(dice, 13..=22));
    let last = notes.pop().expect("several notes").lasting(dice.log(0.4..0.7)).falling_to(0.15);
    let hz = last.pitch[0][1];
    notes.push(last.gliding(hz, hz * dice.even(0.5..0.9)).vibrato(dice.log(5.0..8.0), 0.03));
    notes
}

fn random(dice: &mut Dice) -> Sketch {
    let layer = |index: u8, dice: &mut Dice| {
        let shape = if dice.chance(0.2) { note(Noise, 0.0) } else { voice(dice) };
        let base = dice.log(130.0..1_500.0) * if shape.wave == Noise { 4.0 } else { 1.0 };
        let turns = dice.whole(1..=3);
        let points: Vec<_> = (0..=turns)
            .map(|turn| [f32::from(turn) / f32::from(turns), base * dice.log(0.45..2.2)])
            .collect();
        let stroke =
            shape.lasting(dice.log(0.1..0.6)).through(&points).falling_to(dice.even(0.0..0.7));
        let stroke = match dice.whole(0..=3) {
            0 if stroke.wave != Noise => stroke.vibrato(dice.log(6.0..45.0), dice.log(0.03..0.3)),
            1 => stroke.tremolo(dice.log(8.0..40.0), dice.even(0.4..0.9)),
            _ => stroke,
        };
        if index == 0 { stroke } else { stroke.at(tick(dice, 0..=9)).louder(0.6) }
    };
    (0..dice.whole(1..=3)).map(|index| layer(index, dice)).collect()
}

/// Hundredths of a second, which every engine can time.
fn tick(dice: &mut Dice, range: RangeInclusive<u8>) -> f32 {
    f32::from(dice.whole(range)) / 100.0
}

/// A pitched note, most often a pulse.
fn voice(dice: &mut Dice) -> Stroke {
    note(dice.pick(&[Pulse, Pulse, Pulse, Triangle, Saw]), 0.1)
        .with_duty(dice.pick(&[0.5, 0.5, 0.25, 0.125]))
}

/// A note for each of `steps` semitones above the key `root`.
fn run(voice: &Stroke, root: u8, steps: &[u8], spacing: f32) -> Sketch {
    let each = |(step, index): (&u8, u8)| {
        voice.clone().on(key_hz(root + step)).lasting(spacing).at(f32::from(index) * spacing)
    };
    steps.iter().zip(0..).map(each).collect()
}
