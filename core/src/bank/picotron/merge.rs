//! Adds the records of another bank to this one.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use synth::picotron::Pattern;

use super::lists::with_instruments;
use super::{Bank, Record};
use crate::bank::{EngineBank, Item, Kind};

/// For each record that is needed, its number in the other bank and then in this one.
type Numbers = BTreeMap<usize, usize>;

impl Bank {
    /// Returns the added items, each with its number in `other`. An instrument that this bank
    /// already has is not added again. The patterns are added as separate songs. After an error,
    /// the bank may be partly changed.
    pub fn merge(&mut self, other: &Self) -> Result<Vec<(Item, usize)>> {
        let before = self.clone();
        let instruments = self.merge_instruments(other)?;
        let tracks = self.merge_tracks(other, &instruments)?;
        let patterns = self.merge_patterns(other, &tracks)?;
        let mut added = Vec::new();
        for (kind, numbers) in
            [(Kind::Instrument, instruments), (Kind::Sound, tracks), (Kind::Song, patterns)]
        {
            let mut new: Vec<_> =
                numbers.into_iter().filter(|&(_, to)| before.item(kind, to).is_none()).collect();
            new.dedup_by_key(|&mut (_, to)| to);
            added.extend(
                new.into_iter().filter_map(|(from, to)| Some((self.item(kind, to)?, from))),
            );
        }
        Ok(added)
    }

    fn merge_instruments(&mut self, other: &Self) -> Result<Numbers> {
        let mut merge_one = |from| {
            let instrument = other.instruments[from];
            let same =
                self.numbers(Kind::Instrument).find(|&at| self.instruments[at] == instrument);
            let to = same.or_else(|| self.add_instrument(instrument).map(|item| self.number(item)));
            Ok((from, to.context("the bank has no room for its instruments")?))
        };
        other.numbers(Kind::Instrument).map(&mut merge_one).collect()
    }

    fn merge_tracks(&mut self, other: &Self, instruments: &Numbers) -> Result<Numbers> {
        // An empty track is copied too if a pattern plays it, because it may set the pattern's
        // length.
        let played = other.numbers(Kind::Song).flat_map(|at| other.referenced_by(Kind::Song, at));
        let mut numbers: Numbers =
            other.numbers(Kind::Sound).chain(played).map(|at| (at, at)).collect();
        let renumber = |from: u8| Some(instruments.get(&from.into()).map_or(from, |&to| to as u8));
        for (&from, to) in &mut numbers {
            *to = self.free_slot(Kind::Sound).context("the bank has no room for its tracks")?;
            *self.track_mut(*to) = with_instruments(&other.tracks[from], renumber);
            self.name_track(
                *to,
                other.track_names.get(&from).map(|name| self.free_name(Kind::Sound, name)),
            );
        }
        Ok(numbers)
    }

    fn merge_patterns(&mut self, other: &Self, tracks: &Numbers) -> Result<Numbers> {
        let Some(last) = other.numbers(Kind::Song).next_back() else { return Ok(Numbers::new()) };
        let gap = self.numbers(Kind::Song).next_back().map(|last| last + 1);
        let start = gap.map_or(0, |gap| gap + 1);
        ensure!(start + last < Pattern::SLOTS, "the bank has no room for its patterns");
        // Clear the unlisted patterns that Picotron fills its files with, or one song would play on
        // into the next.
        for number in gap.unwrap_or(0)..(start + last + 2).min(Pattern::SLOTS) {
            self.patterns[number] = Pattern::default();
        }
        for from in other.numbers(Kind::Song) {
            let mut pattern = other.patterns[from];
            for channel in 0..Pattern::CHANNELS {
                let track =
                    pattern.track(channel).map(|track| u8::try_from(tracks[&track])).transpose();
                pattern.set_track(
                    channel,
                    track.ok().context("the bank has no room for its tracks below 256")?,
                );
            }
            // A loop with no start mark goes back to pattern 0, which belongs to another song after
            // the merge. So mark the start.
            pattern
                .flow
                .set(Pattern::LOOP_START, pattern.flow.has(Pattern::LOOP_START) || from == 0);
            self.patterns[start + from] = pattern;
            self.add_to_list(Kind::Song, start + from);
        }
        Ok(other.numbers(Kind::Song).map(|from| (from, start + from)).collect())
    }
}
