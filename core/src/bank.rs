//! The document: sounds, instruments and songs, made for one engine.
//!
//! Each engine has a module here with a bank type of its own. The rest of the app knows those
//! through [`Contents`], plays them through [`Program`], and designs effects through [`Effects`].

pub mod blit;
mod contents;
pub mod cpp_name;
pub mod document;
pub mod effects;
mod engine;
pub mod file;
mod item;
pub mod keyword;
pub mod limits;
pub mod params;
pub mod picotron;
pub mod pr32;
pub mod program;
#[cfg(test)]
mod released;
pub mod sketch;
pub mod units;
pub mod warnings;

use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

pub use contents::{Audition, Contents, Keystroke, Listening, numbered};
pub use effects::Effects;
use effects::Tones;
pub use engine::Engine;
pub use item::{Item, Kind, Selection};
pub use program::Program;
use serde::Serialize;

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
    type Target = dyn Contents;

    fn deref(&self) -> &dyn Contents {
        match self {
            Self::Pr32(bank) => bank,
            Self::Blit(bank) => bank,
            Self::Picotron(bank) => bank,
        }
    }
}

impl DerefMut for Bank {
    fn deref_mut(&mut self) -> &mut dyn Contents {
        match self {
            Self::Pr32(bank) => bank,
            Self::Blit(bank) => bank,
            Self::Picotron(bank) => bank,
        }
    }
}

impl Bank {
    /// None unless `item` is a sound made of layers.
    pub fn tones(&self, item: Item) -> Option<Tones> {
        self.effects().filter(|_| item.kind == Kind::Sound).map(|effects| effects.tones(item.index))
    }

    /// The tones came from a bank of this engine.
    pub fn set_tones(&mut self, sound: Item, tones: Tones) {
        self.effects_mut().expect("a bank with layers").set_tones(sound.index, tones);
    }

    /// For code that is only reached with a bank of `T`'s engine. It panics on any other.
    #[track_caller]
    pub fn of<T: Contents>(&self) -> &T {
        (&**self as &dyn Any).downcast_ref().expect("a bank of this engine")
    }

    #[track_caller]
    pub fn of_mut<T: Contents>(&mut self) -> &mut T {
        (&mut **self as &mut dyn Any).downcast_mut().expect("a bank of this engine")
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
