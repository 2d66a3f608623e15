//! The fields of a PixelRoot32 bank as they are stored in a file.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use synth::RandomRange;
use synth::pr32::Generation;

use super::{Bank, Chip, ExportSettings, Instruments, Layer, Output, Shape, Song, Sound, Target};
use crate::bank::export_names::KeptNames;
use crate::bank::file::{self, FORMAT};
use crate::bank::generators::CustomGenerator;
use crate::bank::limits::bounded;
use crate::bank::{Name, is_default, is_one, keyword, one};

const MAX_RESPELLED: usize = 500;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    format: String,
    version: u64,
    #[serde(with = "keyword")]
    engine: Generation,
    sample_rate: u32,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    chip: Chip,
    #[serde(default, skip_serializing_if = "is_default", with = "keyword")]
    output: Output,
    #[serde(default, skip_serializing_if = "is_default")]
    block: Option<u32>,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    master_volume: f32,
    #[serde(default, skip_serializing_if = "is_default")]
    bitcrush: u8,
    #[serde(default, skip_serializing_if = "is_default")]
    export: Arc<ExportSettings>,
    #[serde(default, skip_serializing_if = "is_default")]
    kept_names: KeptNames,
    #[serde(default)]
    instruments: Instruments,
    #[serde(default, deserialize_with = "bounded")]
    sounds: Vec<Arc<Sound>>,
    #[serde(default, deserialize_with = "bounded")]
    songs: Vec<Arc<Song>>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "bounded")]
    generators: Vec<CustomGenerator<Layer>>,
}

impl From<Stored> for Bank {
    fn from(stored: Stored) -> Self {
        let Stored { engine, sample_rate, chip, output, block, .. } = stored;
        let Stored {
            master_volume, bitcrush, export, kept_names, instruments, sounds, songs, ..
        } = stored;
        let target = Target { engine, sample_rate, chip, output, block };
        let generators = stored.generators.into();
        let mut bank = Self {
            target,
            master_volume,
            bitcrush,
            export,
            kept_names,
            instruments,
            sounds,
            songs,
            generators,
        };
        bank.respell_instruments();
        bank
    }
}

impl Bank {
    /// Makes each layer and note spell its instrument's accents as the list of instruments does.
    fn respell_instruments(&mut self) {
        let Self { instruments, sounds, songs, .. } = self;
        let mut spellings = HashMap::new();
        let mut respell = |name: &mut Name| {
            // Each new spelling needs a search, so a file with very many is left to fail.
            if !name.is_ascii()
                && !instruments.contains_key(name)
                && spellings.len() < MAX_RESPELLED
            {
                *name = spellings
                    .entry(name.clone())
                    .or_insert_with(|| instruments.spelling_of(name))
                    .clone();
            }
        };
        for layer in sounds.iter_mut().flat_map(|sound| &mut Arc::make_mut(sound).layers) {
            if let Shape::Shared(name) = &mut layer.shape {
                respell(name);
            }
        }
        let tracks = songs.iter_mut().flat_map(|song| &mut Arc::make_mut(song).tracks);
        tracks
            .flat_map(|track| &mut track.notes)
            .flat_map(|note| &mut note.instrument)
            .for_each(respell);
    }
}

impl From<Bank> for Stored {
    fn from(bank: Bank) -> Self {
        let Bank {
            target,
            master_volume,
            bitcrush,
            export,
            kept_names,
            instruments,
            sounds,
            songs,
            generators,
        } = bank;
        let Target { engine, sample_rate, chip, output, block } = target;
        let needs_version_2 = |sound: &Arc<Sound>| {
            sound.random_range() != RandomRange::NONE
                || sound.layers.iter().any(|layer| layer.shape.own_settings().is_some())
        };
        let is_version_2 = sounds.iter().any(needs_version_2)
            || !is_default(&kept_names)
            || !generators.is_empty()
            || songs.iter().any(|song| song.intro_bars > 0);
        Self {
            format: FORMAT.to_owned(),
            version: file::version(is_version_2),
            engine,
            sample_rate,
            chip,
            output,
            block,
            master_volume,
            bitcrush,
            export,
            kept_names,
            instruments,
            sounds,
            songs,
            generators: generators.to_vec(),
        }
    }
}
