//! The bank as JSON.
//!
//! A record is stored as named fields, plus the [`ExtraBytes`] that those fields do not describe.
//! Real files contain junk and old settings, and this keeps all of them.

mod envelope;
mod extra_bytes;
mod instrument;
mod node;
mod song;

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Context, Result, ensure};
use extra_bytes::ExtraBytes;
use serde::de::{DeserializeOwned, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use synth::picotron::{Instrument, Pattern, Track};

use super::{Bank, IMAGE_BYTES, Record, Slots, blank_image, ensure_image_size, params};
use crate::bank::file::{self, FORMAT};
use crate::bank::layers::Locks;
use crate::bank::{Engine, EngineBank, Kind, Name, is_default, keyword};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    format: String,
    version: u64,
    #[serde(with = "keyword")]
    engine: Engine,
    #[serde(default, skip_serializing_if = "is_default")]
    metadata: String,
    /// The size of the image in bytes, if it is shorter than usual.
    #[serde(default, skip_serializing_if = "is_default")]
    size: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    locked: Locks,
    #[serde(default)]
    instruments: Slots<Instrument>,
    #[serde(default)]
    tracks: Slots<Track>,
    #[serde(default, skip_serializing_if = "is_default")]
    track_names: BTreeMap<usize, Name>,
    #[serde(default)]
    patterns: Slots<Pattern>,
    #[serde(default, skip_serializing_if = "is_default", rename = "stray")]
    extra_bytes: ExtraBytes,
}

impl From<Bank> for Stored {
    fn from(bank: Bank) -> Self {
        let Bank {
            instruments, tracks, patterns, locks, track_names, metadata, other_bytes, ..
        } = bank;
        Self {
            format: FORMAT.to_owned(),
            version: file::version(!locks.is_empty() || !track_names.is_empty()),
            engine: Engine::Picotron,
            metadata: metadata.to_string(),
            size: Some(other_bytes.len()).filter(|&size| size != IMAGE_BYTES),
            locked: locks,
            instruments,
            tracks,
            track_names: (*track_names).clone(),
            patterns,
            extra_bytes: ExtraBytes::between(&blank_image(other_bytes.len()), &other_bytes),
        }
    }
}

impl TryFrom<Stored> for Bank {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        let Stored { metadata, size, instruments, tracks, patterns, extra_bytes, .. } = stored;
        let restore = || {
            let size = size.unwrap_or(IMAGE_BYTES);
            ensure_image_size(size)?;
            let mut image = blank_image(size);
            extra_bytes.apply(&mut image)?;
            Self::from_image(&image, &metadata)
        };
        let bank = restore().map_err(|error| format!("{error:#}"))?;
        if let Some(key) = stored.locked.iter().find(|key| !params::can_lock(key)) {
            return Err(format!(
                "`locked` has {key:?}, which is neither a knob nor {:?}",
                params::ROWS
            ));
        }
        let mut bank = Self { instruments, tracks, patterns, locks: stored.locked, ..bank }
            .with_lists_rebuilt();
        for (number, name) in stored.track_names {
            if number >= Track::SLOTS {
                return Err(format!(
                    "`track_names` has {number}, but the last track is {}",
                    Track::SLOTS - 1
                ));
            }
            let track = bank.add_to_list(Kind::Sound, number);
            bank.rename(track, &name)
                .map_err(|rule| format!("the name of track {number}: {rule}"))?;
        }
        Ok(bank)
    }
}

/// A record that has named fields.
pub trait Storable: Record {
    type Fields: Serialize + DeserializeOwned;

    fn fields(&self) -> Self::Fields;

    /// Changes only the bytes that the fields describe. Changes nothing if the record already
    /// matches them.
    fn set_fields(&mut self, fields: &Self::Fields) -> Result<()>;

    fn extra_bytes(fields: &mut Self::Fields) -> &mut ExtraBytes;

    /// The record to start from, before the fields are set.
    fn base() -> Self {
        Self::default()
    }

    fn store(&self) -> Result<Self::Fields> {
        let (mut fields, mut base) = (self.fields(), Self::base());
        base.set_fields(&fields)?;
        *Self::extra_bytes(&mut fields) =
            ExtraBytes::between(bytemuck::bytes_of(&base), bytemuck::bytes_of(self));
        Ok(fields)
    }

    fn restore(mut fields: Self::Fields) -> Result<Self> {
        let mut record = Self::base();
        record.set_fields(&fields)?;
        Self::extra_bytes(&mut fields).apply(bytemuck::bytes_of_mut(&mut record))?;
        // Set the fields again, so that a field edited by hand overrides an extra byte at the same
        // offset.
        record.set_fields(&fields)?;
        Ok(record)
    }
}

/// An object whose keys are numbers, or ranges such as `5-31` for runs of equal records.
impl<T: Storable> Serialize for Slots<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let records: Vec<_> = self.iter().collect();
        let runs = records.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1.is_zero());
        let entries = runs.map(|run| match *run {
            [(first, record), .., (last, _)] => Ok((format!("{first}-{last}"), record.store()?)),
            _ => Ok((run[0].0.to_string(), run[0].1.store()?)),
        });
        to.collect_map(entries.collect::<Result<Vec<_>>>().map_err(serde::ser::Error::custom)?)
    }
}

impl<'de, T: Storable> Deserialize<'de> for Slots<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de, T: Storable> Visitor<'de> for Slots<T> {
    type Value = Self;

    fn expecting(&self, to: &mut fmt::Formatter) -> fmt::Result {
        write!(to, "an object with each {} under its number", T::NOUN)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, fields)) = map.next_entry::<String, _>()? {
            let filled = self.fill(&key, fields);
            filled.map_err(|error| Error::custom(format!("{} {key}: {error:#}", T::NOUN)))?;
        }
        Ok(self)
    }
}

impl<T: Storable> Slots<T> {
    fn fill(&mut self, key: &str, fields: T::Fields) -> Result<()> {
        let (first, last) = key.split_once('-').unwrap_or((key, key));
        let numbers = (first.parse::<usize>().ok().zip(last.parse().ok()))
            .filter(|&(first, last)| first <= last && last < T::SLOTS);
        let (first, last) = numbers.with_context(|| {
            format!("its key must be a number from 0 to {}, or a range such as 4-7", T::SLOTS - 1)
        })?;
        let record = T::restore(fields)?;
        for number in first..=last {
            ensure!(self[number].is_zero(), "number {number} is given twice");
            self[number] = record;
        }
        Ok(())
    }
}

fn ensure_count(things: &str, count: usize, limit: usize) -> Result<()> {
    ensure!(count <= limit, "{count} {things}, but the limit is {limit}");
    Ok(())
}

fn ensure_at_most(key: &str, value: u8, highest: u8) -> Result<u8> {
    ensure!(value <= highest, "`{key}` is {value}, but must be from 0 to {highest}");
    Ok(value)
}

/// `items` without the run of defaults at its end.
fn trimmed<T: Default + PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    while items.pop_if(|last| is_default(last)).is_some() {}
    items
}
