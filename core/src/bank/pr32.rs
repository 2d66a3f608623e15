//! Banks for PixelRoot32: layered sounds, the instruments that they share, and four-track songs.

mod adapt;
pub mod compile;
mod engine_bank;
mod export_settings;
mod file;
mod instruments;
mod keywords;
mod layers;
pub mod limits;
pub mod params;
mod patch;
mod player;
pub mod relevance;
pub mod roll;
mod song;
mod sound;
mod target;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod warnings;

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Result, bail};
pub use compile::{Music, Sequence, SoundData};
pub use export_settings::ExportSettings;
pub use instruments::Instruments;
pub use keywords::{engine, generation};
pub use patch::Patch;
pub(super) use player::Pr32Player;
use serde::{Deserialize, Serialize};
pub use song::{Note, Song, Track};
pub use sound::{Layer, Sound};
use synth::pr32::{Generation, Instrument};
pub use target::{Chip, Output, Target};

use super::export_names::KeptNames;
use super::{EngineBank, Item, Kind, Name};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "file::Stored", into = "file::Stored")]
pub struct Bank {
    pub target: Target,
    pub master_volume: f32,
    pub bitcrush: u8,
    pub export: Arc<ExportSettings>,
    pub kept_names: KeptNames,
    pub instruments: Instruments,
    pub sounds: Vec<Arc<Sound>>,
    pub songs: Vec<Arc<Song>>,
}

impl Bank {
    pub fn empty(target: Target) -> Self {
        Self {
            target,
            master_volume: 1.0,
            bitcrush: 0,
            export: Arc::default(),
            kept_names: KeptNames::default(),
            instruments: Instruments::default(),
            sounds: Vec::new(),
            songs: Vec::new(),
        }
    }

    pub fn sound_mut(&mut self, index: usize) -> &mut Sound {
        Arc::make_mut(&mut self.sounds[index])
    }

    pub fn song_mut(&mut self, index: usize) -> &mut Song {
        Arc::make_mut(&mut self.songs[index])
    }

    pub fn add_instrument(&mut self, wanted_name: &str, instrument: Instrument) -> Item {
        let name = self.free_name(Kind::Instrument, wanted_name);
        Kind::Instrument.at(self.instruments.edit().insert_full(name, instrument).0)
    }

    pub fn find_or_add_instrument(&mut self, name: &str, instrument: Instrument) -> Item {
        match self.instruments.get_full(name) {
            Some((index, _, found)) if *found == instrument => Kind::Instrument.at(index),
            _ => self.add_instrument(name, instrument),
        }
    }

    /// The engine's kick, snare and hi-hat, added unless the bank has drums of those names.
    pub fn drum_kit(&mut self) -> [Name; 3] {
        let engine = if self.target.has_shaping() { self.target.engine } else { Generation::V1_5 };
        ["kick", "snare", "hihat"].map(|name| {
            if self.instruments.get(name).is_some_and(Instrument::is_drum) {
                return name.into();
            }
            let mut presets = Instrument::built_in(engine).iter();
            let (_, drum) = presets
                .find(|(known, _)| known.eq_ignore_ascii_case(name))
                .expect("a built-in drum");
            let added = self.add_instrument(name, *drum);
            self.name(added).clone()
        })
    }

    /// The sounds and songs that use an instrument.
    pub fn users<'a>(&'a self, instrument: &'a Name) -> impl Iterator<Item = Item> + 'a {
        self.playable().filter(move |item| {
            let is_it = |name: &Option<Name>| name.as_ref() == Some(instrument);
            match item.kind {
                Kind::Song => self.songs[item.index].notes().any(|note| is_it(&note.instrument)),
                _ => self.sounds[item.index].layers.iter().any(|layer| is_it(&layer.instrument)),
            }
        })
    }

    /// The sorted indexes of the instruments that `item` uses. For an instrument, its own index.
    pub fn instruments_of(&self, item: Item) -> Vec<usize> {
        let place = |name: &Option<Name>| self.instruments.get_index_of(name.as_ref()?);
        let used: BTreeSet<_> = match item.kind {
            Kind::Sound => self.sounds[item.index]
                .layers
                .iter()
                .filter_map(|layer| place(&layer.instrument))
                .collect(),
            Kind::Song => {
                self.songs[item.index].notes().filter_map(|note| place(&note.instrument)).collect()
            }
            Kind::Instrument => [item.index].into(),
        };
        used.into_iter().collect()
    }

    /// Fails if the bank is past a limit, or has a song that would hang the game's audio thread.
    pub fn ensure_exportable(&self) -> Result<()> {
        super::file::ensure_valid(self)?;
        for song in &self.songs {
            if let Some(index) = song.tracks.iter().position(|it| song.hangs_on(it, &self.target)) {
                bail!(
                    "song {:?}, track {}: it loops but takes no time, which would hang the engine; \
                     give a note a duration or turn the loop off",
                    song.name,
                    index + 1
                );
            }
        }
        Ok(())
    }

    fn redirect(&mut self, from: &Name, to: Option<&Name>) {
        let retarget = |name: &mut Option<Name>| {
            if name.as_ref() == Some(from) {
                *name = to.cloned();
            }
        };
        for user in self.users(from).collect::<Vec<_>>() {
            if user.kind == Kind::Song {
                let notes = self.song_mut(user.index).tracks.iter_mut().flat_map(|t| &mut t.notes);
                notes.for_each(|note| retarget(&mut note.instrument));
            } else {
                let layers = self.sound_mut(user.index).layers.iter_mut();
                layers.for_each(|layer| retarget(&mut layer.instrument));
            }
        }
    }
}

impl From<Bank> for super::Bank {
    fn from(bank: Bank) -> Self {
        Self::Pr32(bank)
    }
}
