//! New sounds by category, and variations of a sound, for any bank whose sounds have layers.

mod dice;
mod mutate;
mod recipes;
mod strokes;
#[cfg(test)]
mod tests;
pub mod whole;

pub use dice::Dice;
pub use mutate::mutate;

use crate::bank::effects::{DURATION, FREQUENCY, PITCH_POINTS, SWEEP_END, SWEEP_TIME, Tones};
use crate::bank::keyword::Keyword;
use crate::bank::{Bank, Effects, Item, Kind, Program};

/// Draws that are tried in search of one without warnings.
const TRIES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Coin,
    Jump,
    Laser,
    Explosion,
    Hit,
    PowerUp,
    Blip,
    Footstep,
    Alarm,
    Win,
    Lose,
    Random,
}

impl Keyword for Category {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Coin, "coin", "Coin"),
        (Self::Jump, "jump", "Jump"),
        (Self::Laser, "laser", "Laser"),
        (Self::Explosion, "explosion", "Explosion"),
        (Self::Hit, "hit", "Hit"),
        (Self::PowerUp, "power-up", "Power-up"),
        (Self::Blip, "blip", "Blip"),
        (Self::Footstep, "footstep", "Footstep"),
        (Self::Alarm, "alarm", "Alarm"),
        (Self::Win, "win", "Win"),
        (Self::Lose, "lose", "Lose"),
        (Self::Random, "random", "Random"),
    ];
}

/// One sound by itself on its bank's target, where tones are tried without touching the bank.
pub struct Bench(Bank);

impl Bench {
    const SOUND: Item = Item { kind: Kind::Sound, index: 0 };

    /// None unless `item` is a sound made of layers.
    pub fn of(bank: &Bank, item: Item) -> Option<Self> {
        (item.kind == Kind::Sound && bank.effects().is_some()).then(|| Self(bank.excerpt(item)))
    }

    pub fn tones(&self) -> Tones {
        self.effects().tones(0)
    }

    pub fn program(&self, tones: &Tones) -> Program {
        self.holding(tones).program(Self::SOUND)
    }

    /// The same bench with another sound on it.
    pub fn with(&self, tones: &Tones) -> Self {
        Self(self.holding(tones))
    }

    fn effects(&self) -> &dyn Effects {
        self.0.effects().expect("`of` has seen to it")
    }

    fn holding(&self, tones: &Tones) -> Bank {
        let mut bank = self.0.clone();
        bank.set_tones(Self::SOUND, tones.clone());
        bank
    }

    /// The layers that would be warned of, once for each warning.
    fn warned(&self, tones: &Tones) -> Vec<usize> {
        self.holding(tones)
            .warnings(Self::SOUND)
            .iter()
            .map(|(layer, _)| layer.unwrap_or(0))
            .collect()
    }

    /// The first draw with no more than `allowed` warnings, or else the one with the fewest.
    fn best_of(&self, allowed: usize, mut draw: impl FnMut() -> Tones) -> Tones {
        let mut best = (usize::MAX, Tones::new());
        for _ in 0..TRIES {
            let tones = draw();
            let warnings = self.warned(&tones).len();
            if warnings < best.0 {
                best = (warnings, tones);
            }
            if best.0 <= allowed {
                break;
            }
        }
        best.1
    }
}

/// A new sound of `category`, which keeps whatever is locked in the bench's sound.
pub fn generate(bench: &Bench, category: Category, dice: &mut Dice) -> Tones {
    let old = bench.tones();
    let mut tones = bench.best_of(0, || {
        let (mut tones, _) = bench.effects().realise(&recipes::sketch(category, dice));
        fit_to_locks(&mut tones, &old);
        restore_locked(&mut tones, &old);
        tones
    });
    // A target with few voices may have room for only part of a recipe.
    while let Some(&layer) = bench.warned(&tones).last()
        && layer >= locked_layers(&old).max(1)
    {
        tones.remove(layer);
    }
    tones
}

/// Moves the whole sound to a locked pitch or length, so that it keeps its shape around it.
fn fit_to_locks(tones: &mut Tones, old: &Tones) {
    for (key, scale) in
        [(FREQUENCY, whole::transpose as fn(&mut Tones, f32)), (DURATION, whole::stretch)]
    {
        if let Some((new, old)) = tones.iter().zip(old).find(|(_, old)| old.is_locked(key)) {
            let ratio = old.get(key) / new.get(key);
            scale(tones, if ratio.is_normal() { ratio } else { 1.0 });
        }
    }
}

/// How many layers it takes to reach the last that has a lock.
fn locked_layers(tones: &Tones) -> usize {
    tones.iter().rposition(|tone| !tone.locks().is_empty()).map_or(0, |last| last + 1)
}

fn restore_locked(tones: &mut Tones, old: &Tones) {
    tones.extend(old.iter().take(locked_layers(old)).skip(tones.len()).cloned());
    for (tone, old) in tones.iter_mut().zip(old) {
        old.locks().iter().for_each(|key| tone.copy_setting(key, &**old));
        tone.locks_mut().clone_from(old.locks());
        // Points are played in place of these knobs, so a knob's lock holds them too.
        let locks_sweep = [SWEEP_END, SWEEP_TIME].iter().any(|key| old.is_locked(key));
        for (knob, points) in [(FREQUENCY, PITCH_POINTS), ("duty", "duty_steps")] {
            let has_points =
                old.clone().curves().iter().any(|curve| curve.0 == points && !curve.2.is_empty());
            if (has_points && old.is_locked(knob)) || (locks_sweep && points == PITCH_POINTS) {
                tone.copy_setting(points, &**old);
            }
        }
    }
}

pub fn has_locks(tones: &Tones) -> bool {
    locked_layers(tones) > 0
}
