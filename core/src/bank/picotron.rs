//! A Picotron bank. It holds an image of Picotron's audio memory, and keeps every byte of it.

mod adapt;
pub mod defaults;
mod effect;
mod engine_bank;
mod lists;
mod merge;
pub mod params;
mod player;
pub mod scopes;
mod slots;
mod stored;
#[cfg(test)]
pub mod tests;
pub mod tree;
mod warnings;
pub mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Result, ensure};
pub(super) use player::PicotronPlayer;
pub use player::SoundData;
use serde::{Deserialize, Serialize};
pub use slots::{Record, Slots};
use synth::picotron::{Instrument, Memory, Pattern, Track};
pub use warnings::ENVELOPES_SHOWN;

use super::layers::Locks;
use super::{Kind, Name};

/// The size of the memory image, which starts at address 0x30000. Files from before Picotron 0.1.0g
/// are shorter.
pub const IMAGE_BYTES: usize = 0x40000;

/// The bytes that Picotron's editor writes at the start of the image. They are never read here,
/// because some files have zeros there.
const INDEX: [u8; 39] = [
    64, 0, 0, 2, 64, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, // counts and flags
    0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, // offsets
    0, 0, 64, 0, 16, 0, 16, // default length and speed
];

/// Cloning is cheap: the parts are shared until they are changed. Every value is valid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "stored::Stored", into = "stored::Stored")]
pub struct Bank {
    pub instruments: Slots<Instrument>,
    pub tracks: Slots<Track>,
    pub patterns: Slots<Pattern>,
    /// The keys of the knobs that generators and Mutate leave alone, in every node. It can also
    /// have [`params::ROWS`]. Picotron's files have no place for this.
    pub locks: Locks,
    /// The names that the user has given to tracks, by their numbers. Picotron's files have no place
    /// for these either.
    track_names: Arc<BTreeMap<usize, Name>>,
    /// The `key=value` pairs in the header of the `.sfx` file. Each character stands for one byte.
    metadata: Arc<str>,
    /// The image at its original length, with the instruments, tracks and patterns set to zero.
    other_bytes: Arc<[u8]>,
    /// For each [`Kind`], the slots that the window lists.
    lists: [Arc<[lists::Entry]>; Kind::ALL.len()],
}

impl Bank {
    /// `metadata` is the text between `--[[pod,` and `]]` in the file.
    pub fn from_image(image: &[u8], metadata: &str) -> Result<Self> {
        ensure_image_size(image.len())?;
        ensure_metadata(metadata)?;
        let mut padded = image.to_vec();
        padded.resize(IMAGE_BYTES, 0);
        let bank = Self {
            instruments: Slots::take_from(&mut padded),
            tracks: Slots::take_from(&mut padded),
            patterns: Slots::take_from(&mut padded),
            locks: Locks::new(),
            track_names: Arc::default(),
            metadata: metadata.into(),
            other_bytes: padded[..image.len()].into(),
            lists: Default::default(),
        };
        Ok(bank.with_lists_rebuilt())
    }

    /// The bytes that Picotron loads. A short image keeps its length, unless a record is stored
    /// past its end.
    pub fn image(&self) -> Vec<u8> {
        let mut image = self.other_bytes.to_vec();
        image.resize(IMAGE_BYTES, 0);
        self.instruments.put_in(&mut image);
        self.tracks.put_in(&mut image);
        self.patterns.put_in(&mut image);
        if image[self.other_bytes.len()..].iter().all(|&byte| byte == 0) {
            image.truncate(self.other_bytes.len());
        }
        image
    }

    pub fn metadata(&self) -> &str {
        &self.metadata
    }

    /// The patterns of the song that starts at `first`, each once, and whether it then loops.
    pub fn song(&self, first: usize) -> (Vec<usize>, bool) {
        let mut order = Vec::new();
        let mut next = self.pattern_ticks(first).map(|_| first);
        while let Some(number) = next.filter(|number| !order.contains(number)) {
            order.push(number);
            next = self.pattern_after(number);
        }
        (order, next.is_some())
    }

    fn song_ticks(&self, patterns: &[usize]) -> u32 {
        patterns.iter().filter_map(|&number| self.pattern_ticks(number)).sum()
    }
}

impl Default for Bank {
    fn default() -> Self {
        Self::from_image(&blank_image(IMAGE_BYTES), "").expect("a blank image is valid")
    }
}

impl From<Bank> for super::Bank {
    fn from(bank: Bank) -> Self {
        Self::Picotron(bank)
    }
}

impl Memory for Bank {
    fn instrument(&self, number: usize) -> Option<&Instrument> {
        self.instruments.get(number)
    }

    fn track(&self, number: usize) -> Option<&Track> {
        self.tracks.get(number)
    }

    fn pattern(&self, number: usize) -> Option<&Pattern> {
        self.patterns.get(number)
    }
}

fn blank_image(size: usize) -> Vec<u8> {
    INDEX.into_iter().chain(std::iter::repeat(0)).take(size).collect()
}

pub fn ensure_image_size(bytes: usize) -> Result<()> {
    ensure!(
        (1..=IMAGE_BYTES).contains(&bytes),
        "it declares {bytes} bytes of sound, but must have 1 to {IMAGE_BYTES}"
    );
    Ok(())
}

fn ensure_metadata(metadata: &str) -> Result<()> {
    const MAX_BYTES: usize = 1 << 16;
    ensure!(
        metadata.chars().count() <= MAX_BYTES,
        "its metadata is over the limit of {MAX_BYTES} bytes"
    );
    ensure!(
        metadata.chars().all(|letter| u8::try_from(letter).is_ok()),
        "its metadata has a character past U+00FF, which Picotron cannot store"
    );
    ensure!(
        !metadata.contains("]]") && !metadata.ends_with(']'),
        "its metadata would end the file's header early, with `]]`"
    );
    ensure!(
        !metadata.contains("pod_format=\"raw\""),
        "its metadata marks it as raw text, which Picotron would not load as sound"
    );
    Ok(())
}
