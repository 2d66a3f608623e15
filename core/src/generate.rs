//! New sounds from generators, and variations of a sound.

mod builder;
mod category;
mod classic;
mod custom;
mod locks;
mod mutate;
mod picotron;
mod random;
mod scratch;
mod styles;
#[cfg(test)]
mod tests;
pub mod whole;

use anyhow::{Error, Result};
pub(crate) use builder::note;
pub use category::Category;
use locks::{fit_to_locks, locked_layers, restore_locked};
pub use mutate::mutate;
pub use random::Random;
pub use scratch::ScratchSound;
pub use styles::Style;

use crate::bank::export_names::ExportNames;
use crate::bank::generators::CustomGenerator;
use crate::bank::keyword::Keyword;
use crate::bank::layers::LayerPatch;
use crate::bank::names::unused_name;
use crate::bank::{Bank, Item, Kind, Name};

/// Something that makes random sounds.
#[derive(Clone)]
pub enum Generator {
    /// The classic recipe, with nothing done to it. Users rely on a seed giving the same sound.
    FixedRecipe(Category),
    Style(Style),
    Custom(CustomGenerator<LayerPatch>),
}

impl Generator {
    /// The name that its sounds get.
    pub fn sound_name(&self) -> &str {
        match self {
            Self::FixedRecipe(category) | Self::Style(Style { category, .. }) => category.word(),
            Self::Custom(generator) if generator.name.trim().is_empty() => Kind::Sound.noun(),
            Self::Custom(generator) => generator.name.trim(),
        }
    }

    fn candidate(&self, scratch: &ScratchSound, random: &mut Random) -> Vec<LayerPatch> {
        match self {
            Self::FixedRecipe(category) => scratch.adapt(&classic::recipe(*category)(random)),
            Self::Style(style) => style.random_sound(scratch, random),
            Self::Custom(generator) => custom::random_sound(generator, random),
        }
    }

    /// How loud its sounds should be on the target of `scratch`, in decibels.
    fn loudness(&self, scratch: &ScratchSound) -> Option<f32> {
        match self {
            Self::FixedRecipe(_) => None,
            Self::Style(_) => Some(scratch.standard_loudness()),
            Self::Custom(generator) => custom::loudness(generator, scratch),
        }
    }

    /// A user's examples may have warnings that the user accepts.
    fn warnings_allowed(&self, scratch: &ScratchSound) -> usize {
        let Self::Custom(generator) = self else { return 0 };
        let counts =
            generator.examples.iter().map(|it| scratch.layers_with_warnings(&it.layers).len());
        counts.max().unwrap_or(0)
    }
}

/// Adds a new sound to `bank`. It gets the locks of the sound `before`, and its locked settings. On
/// an error, the bank is as it was.
pub fn add_sound(
    bank: &mut Bank,
    generator: &Generator,
    name: Option<&str>,
    before: Option<&ScratchSound>,
    random: &mut Random,
) -> Result<Item> {
    bank.ensure_room_for_sound()?;
    let name = name.map_or_else(|| free_name(bank, generator.sound_name()), Into::into);
    let mut changed = bank.clone();
    let item = changed.add(Kind::Sound);
    changed.rename(item, &name).map_err(Error::msg)?;
    let locked = before.map(ScratchSound::patches).unwrap_or_default();
    let mut old = match (before, bank.layered()) {
        (Some(before), None) => before.clone(),
        _ => ScratchSound(changed.extract(item)).with(&locked),
    };
    // With no sound before, a lock has no setting to keep.
    if let (None, Bank::Picotron(old)) = (before, &mut old.0) {
        old.locks = Default::default();
    }
    new_sound(&old, generator, random).put_in(&mut changed, item)?;
    ExportNames::of(&**bank).keep_in(&mut *changed);
    *bank = changed;
    Ok(item)
}

/// In Picotron the sound's instrument gets the name too.
fn free_name(bank: &Bank, wanted: &str) -> Name {
    let (sounds, instruments) = (bank.taken_names(Kind::Sound), bank.taken_names(Kind::Instrument));
    let is_taken = |name: &str| {
        sounds.contains(name) || (bank.layered().is_none() && instruments.contains(name))
    };
    bank.free_name(Kind::Sound, &unused_name(wanted, is_taken))
}

/// A new sound that keeps the locked settings of `old`.
pub fn new_sound(old: &ScratchSound, generator: &Generator, random: &mut Random) -> ScratchSound {
    let Bank::Picotron(locked) = &old.0 else { return old.with(&generate(old, generator, random)) };
    let blank = ScratchSound::blank(&old.0);
    let mut new = blank.with(&generate(&blank, generator, random));
    if let Bank::Picotron(bank) = &mut new.0 {
        picotron::restore_locked(bank, locked);
    }
    new
}

/// A variation of `sound`. `anchor` is the sound before the first of a series of variations, and
/// `amount` is from 0 to 1.
pub fn variation(
    sound: &ScratchSound,
    anchor: &ScratchSound,
    amount: f32,
    random: &mut Random,
) -> ScratchSound {
    match &anchor.0 {
        Bank::Picotron(bank) => ScratchSound(picotron::mutate(bank, amount, random).into()),
        _ => sound.with(&mutate(sound, &anchor.patches(), amount, random)),
    }
}

/// The layers of a new sound. They keep the locked settings of the sound in `scratch`.
pub fn generate(
    scratch: &ScratchSound,
    generator: &Generator,
    random: &mut Random,
) -> Vec<LayerPatch> {
    let generator = match generator {
        Generator::Custom(custom) => &Generator::Custom(custom::adapted(custom, scratch)),
        built_in => built_in,
    };
    let (old, allowed) = (scratch.patches(), generator.warnings_allowed(scratch));
    let loudness = generator.loudness(scratch);
    let level = |patches: &mut Vec<LayerPatch>| {
        if let Some(goal) = loudness {
            scratch.set_loudness(patches, goal);
            restore_locked(patches, &old);
        }
    };
    let mut patches = scratch.best_of(allowed, || {
        let mut patches = generator.candidate(scratch, random);
        fit_to_locks(&mut patches, &old);
        restore_locked(&mut patches, &old);
        level(&mut patches);
        patches
    });
    // A target with few voices may have room for only part of a recipe.
    while !matches!(generator, Generator::Custom(_))
        && let Some(&layer) = scratch.layers_with_warnings(&patches).last()
        && layer >= locked_layers(&old).max(1)
    {
        patches.remove(layer);
        level(&mut patches);
    }
    patches
}
