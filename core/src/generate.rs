//! New sounds by category, and variations of a sound, for any bank whose sounds have layers.

mod builder;
mod mutate;
mod random;
mod recipes;
#[cfg(test)]
mod tests;
pub mod whole;

use anyhow::{Context, Error, Result, ensure};
pub use mutate::mutate;
pub use random::Random;

use crate::bank::export_names::ExportNames;
use crate::bank::keyword::Keyword;
use crate::bank::layers::{DURATION, FREQUENCY, LayerPatch, PITCH_POINTS, SWEEP_END, SWEEP_TIME};
use crate::bank::portable::PortableSound;
use crate::bank::{Bank, Item, Kind, Program};

/// How many random sounds are tried in order to find one without warnings.
const MAX_TRIES: usize = 24;

/// A kind of sound that can be generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Category {
    /// Picking something up.
    Coin,
    /// A rising tone.
    Jump,
    /// A shot.
    Laser,
    /// A burst of noise.
    Explosion,
    /// Taking or giving a blow.
    Hit,
    /// Gaining an ability.
    PowerUp,
    /// A very short tone, as for a menu.
    Blip,
    /// One step.
    Footstep,
    /// A siren or a warning.
    Alarm,
    /// A short tune for success.
    Win,
    /// A short tune for failure.
    Lose,
    /// Anything at all.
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

/// A copy of one sound in a bank of its own, with the same target. Patches can be tried on it
/// without changing the real bank.
pub struct ScratchSound(Bank);

impl ScratchSound {
    const SOUND: Item = Item { kind: Kind::Sound, index: 0 };

    /// None unless `item` is a sound made of layers.
    pub fn of(bank: &Bank, item: Item) -> Option<Self> {
        (item.kind == Kind::Sound && bank.layered().is_some()).then(|| Self(bank.extract(item)))
    }

    pub fn patches(&self) -> Vec<LayerPatch> {
        self.0.patches(Self::SOUND).unwrap_or_default()
    }

    pub fn program(&self, patches: &[LayerPatch]) -> Program {
        self.bank_with(patches).program(Self::SOUND)
    }

    /// A copy whose sound has `patches` as its layers.
    pub fn with(&self, patches: &[LayerPatch]) -> Self {
        Self(self.bank_with(patches))
    }

    fn adapt(&self, portable: &PortableSound) -> Vec<LayerPatch> {
        self.0.layered().map(|sounds| sounds.adapt(portable).0).unwrap_or_default()
    }

    fn bank_with(&self, patches: &[LayerPatch]) -> Bank {
        let mut bank = self.0.clone();
        bank.set_patches(Self::SOUND, patches.to_vec());
        bank
    }

    /// The layer index of each warning that `patches` would get.
    fn layers_with_warnings(&self, patches: &[LayerPatch]) -> Vec<usize> {
        self.bank_with(patches)
            .warnings(Self::SOUND)
            .iter()
            .map(|(layer, _)| layer.unwrap_or(0))
            .collect()
    }

    /// The first candidate with at most `allowed` warnings, or else the one with the fewest.
    fn best_of(
        &self,
        allowed: usize,
        mut make_candidate: impl FnMut() -> Vec<LayerPatch>,
    ) -> Vec<LayerPatch> {
        let mut best = (usize::MAX, Vec::new());
        for _ in 0..MAX_TRIES {
            let patches = make_candidate();
            let warnings = self.layers_with_warnings(&patches).len();
            if warnings < best.0 {
                best = (warnings, patches);
            }
            if best.0 <= allowed {
                break;
            }
        }
        best.1
    }
}

/// Adds a new sound to `bank`. Without a `name`, it is named after its category. On an error, the
/// bank is as it was.
pub fn add_sound(
    bank: &mut Bank,
    category: Category,
    name: Option<&str>,
    random: &mut Random,
) -> Result<Item> {
    ensure!(bank.has_room_for(Kind::Sound), "the bank has as many sounds as it can hold");
    let name = name.map_or_else(|| bank.free_name(Kind::Sound, category.word()), Into::into);
    let mut changed = bank.clone();
    let item = changed.add(Kind::Sound);
    let scratch = ScratchSound::of(&changed, item)
        .with_context(|| format!("{} has no generators", bank.engine().label()))?;
    changed.rename(item, &name).map_err(Error::msg)?;
    changed.set_patches(item, generate(&scratch, category, random));
    ExportNames::of(&**bank).keep_in(&mut *changed);
    *bank = changed;
    Ok(item)
}

/// A new sound of `category`. It keeps the locked settings of the sound in `scratch`.
pub fn generate(
    scratch: &ScratchSound,
    category: Category,
    random: &mut Random,
) -> Vec<LayerPatch> {
    let old = scratch.patches();
    let mut patches = scratch.best_of(0, || {
        let mut patches = scratch.adapt(&recipes::random_sound(category, random));
        fit_to_locks(&mut patches, &old);
        restore_locked(&mut patches, &old);
        patches
    });
    // A target with few voices may have room for only part of a recipe.
    while let Some(&layer) = scratch.layers_with_warnings(&patches).last()
        && layer >= locked_layers(&old).max(1)
    {
        patches.remove(layer);
    }
    patches
}

/// Transposes and stretches the whole sound to match a locked pitch or length, so that its other
/// pitches and times stay in proportion.
fn fit_to_locks(patches: &mut [LayerPatch], old: &[LayerPatch]) {
    for (key, scale) in
        [(FREQUENCY, whole::transpose as fn(&mut [LayerPatch], f32)), (DURATION, whole::stretch)]
    {
        if let Some((new, old)) = patches.iter().zip(old).find(|(_, old)| old.is_locked(key)) {
            let ratio = old.get(key) / new.get(key);
            scale(patches, if ratio.is_normal() { ratio } else { 1.0 });
        }
    }
}

/// The number of layers up to and including the last one that has a lock.
fn locked_layers(patches: &[LayerPatch]) -> usize {
    patches.iter().rposition(|patch| !patch.locks().is_empty()).map_or(0, |last| last + 1)
}

fn restore_locked(patches: &mut Vec<LayerPatch>, old: &[LayerPatch]) {
    patches.extend(old.iter().take(locked_layers(old)).skip(patches.len()).cloned());
    for (new, old) in patches.iter_mut().zip(old) {
        old.locks().iter().for_each(|key| new.copy_setting(key, old));
        new.locks_mut().clone_from(old.locks());
        // Points override these knobs, so locking a knob locks its points too.
        let locks_sweep = [SWEEP_END, SWEEP_TIME].iter().any(|key| old.is_locked(key));
        for (knob, points) in [(FREQUENCY, PITCH_POINTS), ("duty", "duty_steps")] {
            let has_points =
                old.clone().curves().iter().any(|curve| curve.0 == points && !curve.2.is_empty());
            if (has_points && old.is_locked(knob)) || (locks_sweep && points == PITCH_POINTS) {
                new.copy_setting(points, old);
            }
        }
    }
}

pub fn has_locks(patches: &[LayerPatch]) -> bool {
    locked_layers(patches) > 0
}
