//! A bank: sounds, instruments and songs, made for one engine.
//!
//! Each engine has a module here with a bank type of its own. Other code reads and edits
//! those through [`EngineBank`], plays them as a [`Program`], and edits layers through
//! [`LayeredSounds`].

pub mod blit;
pub(crate) mod cpp_name;
pub mod document;
mod engine;
mod engine_bank;
pub mod export_names;
pub mod file;
pub mod generators;
#[cfg(test)]
mod isolation;
mod item;
pub mod keyword;
pub mod layers;
pub mod limits;
pub mod names;
pub mod params;
pub mod picotron;
pub mod portable;
pub mod pr32;
pub mod program;
mod recording;
#[cfg(test)]
mod released;
pub mod spelling;
pub mod units;
pub mod warnings;
pub mod waveform;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
pub use engine::Engine;
pub use engine_bank::{Audition, EngineBank, MuteSolo, NoteOn};
use generators::CustomGenerator;
pub use item::{Item, Kind, Selection};
use layers::LayerPatch;
pub use layers::LayeredSounds;
pub use names::{checked_name, numbered, unused_name};
pub use program::Program;
use serde::Serialize;

use crate::files::hint;

/// Shared, so that a step of undo copies no text.
pub type Name = Arc<str>;

/// Cloning is cheap: the parts are shared until they are changed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Bank {
    Pr32(pr32::Bank),
    Blit(blit::Bank),
    Picotron(picotron::Bank),
}

impl Deref for Bank {
    type Target = dyn EngineBank;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Pr32(bank) => bank,
            Self::Blit(bank) => bank,
            Self::Picotron(bank) => bank,
        }
    }
}

impl DerefMut for Bank {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Pr32(bank) => bank,
            Self::Blit(bank) => bank,
            Self::Picotron(bank) => bank,
        }
    }
}

impl Bank {
    /// None unless `item` is a sound made of layers.
    pub fn patches(&self, item: Item) -> Option<Vec<LayerPatch>> {
        self.layered().filter(|_| item.kind == Kind::Sound).map(|sounds| sounds.patches(item.index))
    }

    /// The user's own generators. There are none unless the bank's sounds are made of layers.
    pub fn generators(&self) -> Vec<CustomGenerator<LayerPatch>> {
        self.layered().map(LayeredSounds::generators).unwrap_or_default()
    }

    /// For Picotron, the sound becomes the nearest effect to `patches`. That needs an instrument, so
    /// see [`Self::ensure_room_for_sound`].
    pub fn set_patches(&mut self, sound: Item, patches: Vec<LayerPatch>) {
        if let Self::Picotron(bank) = self {
            _ = bank
                .set_adapted(sound, &patches.iter().map(|patch| patch.to_portable().0).collect());
        } else if let Some(sounds) = self.layered_mut() {
            sounds.set_patches(sound.index, patches);
        }
    }

    /// For a Picotron effect whose instrument no other track plays: the instrument of the track
    /// `item`, or the track of the instrument `item`.
    pub fn partner(&self, item: Item) -> Option<Item> {
        let Self::Picotron(bank) = self else { return None };
        let track = bank.track_of(item)?;
        let instrument =
            bank.instrument_of(track).filter(|&it| bank.track_of(it) == Some(track))?;
        Some(if item == track { instrument } else { track })
    }

    pub fn ensure_room_for_sound(&self) -> Result<()> {
        ensure!(
            self.has_room_for(Kind::Sound),
            "the bank has as many {}s as it can hold",
            self.noun(Kind::Sound)
        );
        ensure!(
            self.layered().is_some() || self.has_room_for(Kind::Instrument),
            "the bank has no room for another instrument"
        );
        Ok(())
    }

    /// The item that `render` plays for this name. The error suggests what may have been meant.
    pub fn find_playable(&self, name: &str) -> Result<Item> {
        self.find(name).with_context(|| {
            let can_play_instruments = matches!(self, Self::Picotron(_));
            let instruments = self.items(Kind::Instrument).filter(move |_| can_play_instruments);
            let names =
                || self.playable().chain(instruments.clone()).map(|item| &**self.name(item));
            let mut advice = hint(name, names());
            if advice.is_empty() && (1..=20).contains(&names().count()) {
                let quoted: Vec<_> = names().map(|name| format!("{name:?}")).collect();
                advice = format!("; it has {}", quoted.join(", "));
            }
            format!("there is no sound or song {name:?}{advice}")
        })
    }
}

/// For serde: a field that has its default value is left out of the file.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn half() -> f32 {
    0.5
}

fn is_half(value: &f32) -> bool {
    *value == half()
}

fn one() -> f32 {
    1.0
}

fn is_one(value: &f32) -> bool {
    *value == one()
}

/// Such as `1 sound` or `3 sounds`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
