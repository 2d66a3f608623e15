//! A sound effect is a track together with the instruments that it plays. Generators, Mutate and
//! matching replace both at once.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use synth::picotron::{Instrument, Memory, Pattern, Track};

use super::lists::with_instruments;
use super::{Bank, adapt, words};
use crate::bank::portable::PortableSound;
use crate::bank::{self, EngineBank, Item, Kind};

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

    /// A pattern that was arranged to play the track `item`. Picotron fills its files with patterns
    /// of consecutive tracks, where effects sit too, so those don't count.
    pub(super) fn arranging_pattern(&self, item: Item) -> Option<Pattern> {
        let is_arranged = |pattern: &Pattern| {
            let mut pairs = pattern.playing().zip(pattern.playing().skip(1));
            pattern.playing().any(|track| track == self.number(item))
                && pairs.any(|(a, b)| a + 1 != b)
        };
        self.numbers(Kind::Song).map(|at| self.patterns[at]).find(is_arranged)
    }

    /// A bank of only `item` and its instruments. A track that is music stays music there.
    pub fn alone(&self, item: Item) -> bank::Bank {
        let mut alone = self.extract(item);
        let pattern = (item.kind == Kind::Sound).then(|| self.arranging_pattern(item)).flatten();
        if let (bank::Bank::Picotron(alone), Some(pattern)) = (&mut alone, pattern) {
            alone.patterns[0] = pattern;
            alone.add_to_list(Kind::Song, 0);
        }
        alone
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
        // A game may play an instrument by its number, so an own one stays in its slot.
        let (staying, spare): (Vec<_>, Vec<_>) = (played.into_iter())
            .filter(|at| is_own(at) && !kept.contains_key(at))
            .partition(|at| new.contains_key(at));
        let mut spare = spare.into_iter();

        let mut numbers = BTreeMap::new();
        for (from, mut instrument) in new {
            let to = match staying.contains(&from).then_some(from).or_else(|| spare.next()) {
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
