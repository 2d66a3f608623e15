//! Banks for PixelRoot32: layered sounds, instruments and four-track songs.

mod adapt;
pub mod compile;
mod engine_bank;
mod export_settings;
mod file;
mod instruments;
mod keywords;
mod layer;
mod layers;
pub mod limits;
mod metronome;
pub mod params;
mod patch;
mod player;
pub mod relevance;
pub mod roll;
mod shape;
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
pub use layer::Layer;
pub use patch::Patch;
pub(super) use player::Pr32Player;
use serde::{Deserialize, Serialize};
pub use shape::{Shape, as_layers_play};
pub use song::{Note, Song, Track};
pub use sound::Sound;
use synth::pr32::{Generation, Instrument};
pub use target::{Chip, Output, Target};

use super::export_names::KeptNames;
use super::generators::CustomGenerators;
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
    pub generators: CustomGenerators<Layer>,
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
            generators: Arc::default(),
        }
    }

    /// A sentence for an `output` that loops whole songs, if a song has an intro.
    pub fn intro_warning(&self, output: &str) -> Option<String> {
        let has_intro =
            |item: &Item| roll::Roll { bank: self, song: &self.songs[item.index] }.loop_start() > 0;
        let songs: Vec<_> = self.items(Kind::Song).filter(has_intro).collect();
        (!songs.is_empty()).then(|| {
            format!(
                "{output} can only loop a whole song, so it repeats the intro of {}",
                self.list_names(&songs)
            )
        })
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

    /// The sorted indexes of the instruments that `item` uses. For an instrument, its own index.
    pub fn instruments_of(&self, item: Item) -> Vec<usize> {
        let place = |name: Option<&Name>| self.instruments.get_index_of(name?);
        let used: BTreeSet<_> = match item.kind {
            Kind::Sound => self.sounds[item.index]
                .layers
                .iter()
                .filter_map(|layer| place(layer.shape.shared_name()))
                .collect(),
            Kind::Song => self.songs[item.index]
                .notes()
                .filter_map(|note| place(note.instrument.as_ref()))
                .collect(),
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

    /// Gives `shape` to every layer that shares `instrument`.
    fn replace_in_layers(&mut self, instrument: Item, shape: &Shape) {
        let shared = Shape::Shared(self.name(instrument).clone());
        for user in self.users(instrument).into_iter().filter(|user| user.kind == Kind::Sound) {
            let layers = self.sound_mut(user.index).layers.iter_mut();
            layers
                .filter(|layer| layer.shape == shared)
                .for_each(|layer| layer.shape = shape.clone());
        }
    }

    /// Gives the instrument called `name` to every note that plays `instrument`.
    fn replace_in_notes(&mut self, instrument: Item, name: &Name) {
        let old = Some(self.name(instrument).clone());
        for user in self.users(instrument).into_iter().filter(|user| user.kind == Kind::Song) {
            let notes =
                self.song_mut(user.index).tracks.iter_mut().flat_map(|track| &mut track.notes);
            notes
                .filter(|note| note.instrument == old)
                .for_each(|note| note.instrument = Some(name.clone()));
        }
    }
}

impl From<Bank> for super::Bank {
    fn from(bank: Bank) -> Self {
        Self::Pr32(bank)
    }
}
