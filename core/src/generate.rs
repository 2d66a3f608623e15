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

use crate::bank::keyword::Keyword;
use crate::bank::layers::{DURATION, FREQUENCY, LayerPatch, PITCH_POINTS, SWEEP_END, SWEEP_TIME};
use crate::bank::portable::PortableSound;
use crate::bank::{Bank, Item, Kind, Program};

/// Draws that are tried in search of one without warnings.
const TRIES: usize = 24;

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

/// One sound by itself on its bank's target, where tones are tried without touching the bank.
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
        self.holding(patches).program(Self::SOUND)
    }

    /// The same bench with another sound on it.
    pub fn with(&self, patches: &[LayerPatch]) -> Self {
        Self(self.holding(patches))
    }

    fn adapt(&self, portable: &PortableSound) -> Vec<LayerPatch> {
        self.0.layered().map(|sounds| sounds.adapt(portable).0).unwrap_or_default()
    }

    fn holding(&self, patches: &[LayerPatch]) -> Bank {
        let mut bank = self.0.clone();
        bank.set_patches(Self::SOUND, patches.to_vec());
        bank
    }

    /// The layers that would be warned of, once for each warning.
    fn warned(&self, patches: &[LayerPatch]) -> Vec<usize> {
        self.holding(patches)
            .warnings(Self::SOUND)
            .iter()
            .map(|(layer, _)| layer.unwrap_or(0))
            .collect()
    }

    /// The first draw with no more than `allowed` warnings, or else the one with the fewest.
    fn best_of(
        &self,
        allowed: usize,
        mut draw: impl FnMut() -> Vec<LayerPatch>,
    ) -> Vec<LayerPatch> {
        let mut best = (usize::MAX, Vec::new());
        for _ in 0..TRIES {
            let patches = draw();
            let warnings = self.warned(&patches).len();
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
    *bank = changed;
    Ok(item)
}

/// A new sound of `category`, which keeps whatever is locked in the bench's sound.
pub fn generate(
    scratch: &ScratchSound,
    category: Category,
    random: &mut Random,
) -> Vec<LayerPatch> {
    let old = scratch.patches();
    let mut patches = scratch.best_of(0, || {
        let mut patches = scratch.adapt(&recipes::portable(category, random));
        fit_to_locks(&mut patches, &old);
        restore_locked(&mut patches, &old);
        patches
    });
    // A target with few voices may have room for only part of a recipe.
    while let Some(&layer) = scratch.warned(&patches).last()
        && layer >= locked_layers(&old).max(1)
    {
        patches.remove(layer);
    }
    patches
}

/// Moves the whole sound to a locked pitch or length, so that it keeps its shape around it.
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

/// How many layers it takes to reach the last that has a lock.
fn locked_layers(patches: &[LayerPatch]) -> usize {
    patches.iter().rposition(|patch| !patch.locks().is_empty()).map_or(0, |last| last + 1)
}

fn restore_locked(patches: &mut Vec<LayerPatch>, old: &[LayerPatch]) {
    patches.extend(old.iter().take(locked_layers(old)).skip(patches.len()).cloned());
    for (patch, old) in patches.iter_mut().zip(old) {
        old.locks().iter().for_each(|key| patch.copy_setting(key, old));
        patch.locks_mut().clone_from(old.locks());
        // Points are played in place of these knobs, so a knob's lock holds them too.
        let locks_sweep = [SWEEP_END, SWEEP_TIME].iter().any(|key| old.is_locked(key));
        for (knob, points) in [(FREQUENCY, PITCH_POINTS), ("duty", "duty_steps")] {
            let has_points =
                old.clone().curves().iter().any(|curve| curve.0 == points && !curve.2.is_empty());
            if (has_points && old.is_locked(knob)) || (locks_sweep && points == PITCH_POINTS) {
                patch.copy_setting(points, old);
            }
        }
    }
}

pub fn has_locks(patches: &[LayerPatch]) -> bool {
    locked_layers(patches) > 0
}
