//! A sound effect is a track together with the instruments that it plays. Generators, Mutate and
//! matching replace both at once.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use synth::picotron::{Instrument, Memory, Track};

use super::lists::with_instruments;
use super::{Bank, adapt, words};
use crate::bank::portable::PortableSound;
use crate::bank::{EngineBank, Item, Kind};

impl Bank {
    /// The track that `item` is, or the only track that plays the instrument `item`. An instrument
    /// doesn't belong to a track that is music.
    pub fn track_of(&self, item: Item) -> Option<Item> {
        match (item.kind, &self.users(item)[..]) {
            (Kind::Sound, _) => Some(item),
            (Kind::Instrument, &[track]) if !self.is_music(track) => Some(track),
            _ => None,
        }
    }

    /// The first instrument that the track `item` plays.
    pub fn instrument_of(&self, item: Item) -> Option<Item> {
        let mut rows = self.tracks[self.number(item)].written_rows();
        self.item(Kind::Instrument, rows.find_map(|(_, row)| row.instrument)?.into())
    }

    /// Makes the track `item` the nearest effect to `sound`. Returns a sentence for each thing that
    /// had to change.
    pub fn set_adapted(&mut self, item: Item, sound: &PortableSound) -> Result<Vec<String>> {
        let mut report = Vec::new();
        let (instrument, track) = adapt::effect(sound, &mut report);
        self.set_effect(item, &track, BTreeMap::from([(0, instrument)]))?;
        Ok(report)
    }

    /// Replaces a track or an instrument with what `source` holds: one track and its instruments,
    /// or only one instrument.
    pub fn replace_with(&mut self, item: Item, source: &Self) -> Result<()> {
        let numbers = source.numbers(Kind::Instrument);
        let instruments: BTreeMap<_, _> = numbers.map(|at| (at, source.instruments[at])).collect();
        match (
            self.track_of(item),
            source.numbers(Kind::Sound).next(),
            instruments.first_key_value(),
        ) {
            (Some(track), Some(from), _) => {
                self.set_effect(track, &source.tracks[from], instruments)?
            }
            (Some(track), None, Some((&only, _))) => {
                let rows = with_instruments(&self.tracks[self.number(track)], |_| Some(only as u8));
                self.set_effect(track, &rows, instruments)?;
            }
            (None, _, Some((_, &instrument))) => {
                let number = self.number(item);
                let name = std::mem::replace(&mut self.instruments[number], instrument).name;
                self.instruments[number].name = name;
            }
            (_, _, None) => {}
        }
        Ok(())
    }

    /// `instruments` are listed by the numbers that `track` uses. They replace the instruments that
    /// only `item` played. An instrument that another track plays is never changed.
    fn set_effect(
        &mut self,
        item: Item,
        track: &Track,
        instruments: BTreeMap<usize, Instrument>,
    ) -> Result<()> {
        let (mut changed, number) = (self.clone(), self.number(item));
        let is_own = |at: &usize| {
            self.item(Kind::Instrument, *at).is_some_and(|it| self.users(it) == [item])
        };
        let played = self.referenced_by(Kind::Sound, number);
        let (kept, new): (BTreeMap<_, _>, BTreeMap<_, _>) = (instruments.into_iter())
            .partition(|(at, it)| played.contains(at) && self.instrument(*at) == Some(it));
        let mut own = played.into_iter().filter(|at| is_own(at) && !kept.contains_key(at));

        let mut numbers = BTreeMap::new();
        for (from, mut instrument) in new {
            let to = match own.next() {
                Some(to) => {
                    instrument.name = self.instruments[to].name;
                    to
                }
                None => {
                    if let Some(name) = self.track_names.get(&number) {
                        instrument.name = words::shortened_name(name);
                    }
                    changed
                        .free_slot(Kind::Instrument)
                        .context("the bank has no room for another instrument")?
                }
            };
            changed.instruments[to] = instrument;
            changed.add_to_list(Kind::Instrument, to);
            numbers.insert(from as u8, to as u8);
        }
        changed.tracks[number] =
            with_instruments(track, |from| Some(*numbers.get(&from).unwrap_or(&from)));
        *self = changed;
        Ok(())
    }
}
