//! Which slots the window lists, and the edits to those lists.
//!
//! An [`Item`]'s index is its position in a list. Its number is its slot in memory, which the game
//! and other records use to refer to it. Picotron fills its files with empty tracks, and with
//! patterns that play only empty tracks. Those are not listed.

use std::collections::BTreeSet;
use std::sync::Arc;

use bytemuck::Zeroable;
use synth::picotron::{Instrument, Pattern, Row, Track};

use super::{Bank, Record, Slots, words};
use crate::bank::item::shift;
use crate::bank::{EngineBank, Item, Kind, Name};

/// As in Picotron's own new patterns.
const TRACKS_PER_NEW_PATTERN: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    number: usize,
    pub name: Name,
}

pub fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Instrument => Instrument::NOUN,
        Kind::Sound => Track::NOUN,
        Kind::Song => Pattern::NOUN,
    }
}

impl Bank {
    pub fn number(&self, item: Item) -> usize {
        self.lists[item.kind as usize][item.index].number
    }

    pub fn numbers(&self, kind: Kind) -> impl DoubleEndedIterator<Item = usize> {
        self.lists[kind as usize].iter().map(|entry| entry.number)
    }

    /// None if the slot is not listed.
    pub fn item(&self, kind: Kind, number: usize) -> Option<Item> {
        self.numbers(kind).position(|listed| listed == number).map(|index| kind.at(index))
    }

    /// A track to edit. This adds the track to the list if it is not there.
    pub fn track_mut(&mut self, number: usize) -> &mut Track {
        self.add_to_list(Kind::Sound, number);
        if self.tracks[number].is_free() {
            self.tracks[number] = Track::default();
        }
        &mut self.tracks[number]
    }

    /// None if there is no room.
    pub fn add_instrument(&mut self, instrument: Instrument) -> Option<Item> {
        let number = self.free_slot(Kind::Instrument)?;
        self.instruments[number] = instrument;
        Some(self.add_to_list(Kind::Instrument, number))
    }

    /// Turns a channel of a pattern on, with a track that nothing else uses if there is one.
    pub fn open_channel(&mut self, pattern: usize, channel: usize) {
        let free = self.free_slot(Kind::Sound).and_then(|number| u8::try_from(number).ok());
        let track = free.unwrap_or(self.patterns[pattern].tracks[channel]);
        self.patterns[pattern].set_track(channel, Some(track));
    }

    pub(super) fn with_lists_rebuilt(mut self) -> Self {
        let instruments = self.instruments.iter().filter(|(_, instrument)| !instrument.is_zero());
        self.set_list(Kind::Instrument, instruments.map(|(number, _)| number).collect());
        let tracks = self.tracks.iter().filter(|(_, track)| track.written_rows().next().is_some());
        self.set_list(
            Kind::Sound,
            tracks.map(|(number, _)| number).chain(self.track_names.keys().copied()).collect(),
        );
        // A pattern of empty tracks is a rest, if there is music after it.
        let end = (0..Pattern::SLOTS).rfind(|&at| self.has_notes(at)).map_or(0, |last| last + 1);
        let patterns = (0..end).filter(|&at| self.patterns[at].playing().next().is_some());
        self.set_list(Kind::Song, patterns.collect());
        self
    }

    pub(super) fn has_notes(&self, pattern: usize) -> bool {
        self.patterns[pattern].playing().any(|track| self.item(Kind::Sound, track).is_some())
    }

    fn set_list(&mut self, kind: Kind, numbers: BTreeSet<usize>) {
        let entry = |number| {
            let given = match kind {
                Kind::Instrument => Some(words::name(&self.instruments[number])),
                Kind::Sound => self.track_names.get(&number).map(Name::to_string),
                Kind::Song => None,
            };
            let name = given.filter(|name| !name.trim().is_empty());
            Entry {
                number,
                name: name.unwrap_or_else(|| format!("{} {number}", noun(kind))).into(),
            }
        };
        self.lists[kind as usize] = numbers.into_iter().map(entry).collect();
    }

    /// With no name, the track is called by its number.
    pub(super) fn name_track(&mut self, number: usize, name: Option<Name>) {
        let names = Arc::make_mut(&mut self.track_names);
        _ = match name {
            Some(name) => names.insert(number, name),
            None => names.remove(&number),
        };
        self.add_to_list(Kind::Sound, number);
    }

    /// Adds a slot to its list, and updates all the names in that list.
    pub(super) fn add_to_list(&mut self, kind: Kind, number: usize) -> Item {
        self.set_list(kind, self.numbers(kind).chain([number]).collect());
        kind.at(self.numbers(kind).take_while(|&listed| listed < number).count())
    }

    /// The numbers that a record refers to: a track's instruments, or a pattern's tracks.
    pub(super) fn referenced_by(&self, kind: Kind, number: usize) -> BTreeSet<usize> {
        match kind {
            Kind::Instrument => BTreeSet::new(),
            Kind::Sound => {
                let rows = self.tracks[number].written_rows();
                rows.filter_map(|(_, row)| row.instrument).map(usize::from).collect()
            }
            Kind::Song => self.patterns[number].playing().collect(),
        }
    }

    /// The first slot that is not listed, and that no row or pattern refers to.
    pub(super) fn free_slot(&self, kind: Kind) -> Option<usize> {
        let mut taken: BTreeSet<_> = self.numbers(kind).collect();
        let slots = match kind {
            Kind::Instrument => {
                taken.extend(
                    self.numbers(Kind::Sound).flat_map(|at| self.referenced_by(Kind::Sound, at)),
                );
                Instrument::SLOTS
            }
            Kind::Sound => {
                taken.extend(self.patterns.iter().flat_map(|(_, pattern)| pattern.playing()));
                Track::SLOTS
            }
            Kind::Song => Pattern::SLOTS,
        };
        // An empty slot between patterns separates two songs, so use one only if no later slot is
        // free.
        let start = taken.last().filter(|_| kind == Kind::Song).map_or(0, |last| last + 1);
        (start..slots).chain(0..start.min(slots)).find(|number| !taken.contains(number))
    }

    pub(super) fn add_new(&mut self, kind: Kind) -> Option<Item> {
        let number = self.free_slot(kind)?;
        match kind {
            Kind::Instrument => return self.add_instrument(Instrument::default()),
            Kind::Sound => self.tracks[number] = Track::default(),
            Kind::Song => {
                self.patterns[number] = Pattern::default();
                (0..TRACKS_PER_NEW_PATTERN).for_each(|channel| self.open_channel(number, channel));
            }
        }
        Some(self.add_to_list(kind, number))
    }

    /// A pattern's copy goes right after it, and the later patterns of its song move one slot
    /// later.
    pub(super) fn add_copy(&mut self, item: Item) -> Option<Item> {
        let (from, to) = (self.number(item), self.free_slot(item.kind)?);
        match item.kind {
            Kind::Instrument => self.instruments[to] = self.instruments[from],
            Kind::Sound => {
                self.tracks[to] = self.tracks[from];
                self.name_track(
                    to,
                    self.track_names.get(&from).map(|name| self.free_name(item.kind, name)),
                );
            }
            Kind::Song => {
                let to =
                    Some(self.end_of_run(from) + 1).filter(|&at| at < Pattern::SLOTS).unwrap_or(to);
                self.patterns[to] = self.patterns[from];
                let copy = self.add_to_list(item.kind, to);
                return self.move_to(copy, (item.index + 1).min(copy.index));
            }
        }
        Some(self.add_to_list(item.kind, to))
    }

    /// After a pattern is removed, the later patterns of its song move one slot earlier.
    /// Instruments and tracks keep their numbers.
    pub(super) fn clear_slot(&mut self, item: Item) {
        let mut number = self.number(item);
        match item.kind {
            Kind::Instrument => self.instruments[number] = Instrument::zeroed(),
            Kind::Sound => {
                self.tracks[number] = Track::default();
                self.name_track(number, None);
            }
            Kind::Song => {
                let last = self.end_of_run(number);
                (number..last).for_each(|at| self.patterns[at] = self.patterns[at + 1]);
                (self.patterns[last], number) = (Pattern::default(), last);
            }
        }
        self.set_list(item.kind, self.numbers(item.kind).filter(|&at| at != number).collect());
    }

    /// Reorders a list by moving records between the listed slots, and updates the rows and
    /// patterns that refer to them. None if a pattern would then need a track above 255, which it
    /// cannot store.
    pub(super) fn move_to(&mut self, item: Item, to: usize) -> Option<Item> {
        let new: Vec<_> = self.numbers(item.kind).collect();
        let mut old = new.clone();
        shift(&mut old, item.index, to);
        let renumber = |number: u8| match old.iter().position(|&was| was == usize::from(number)) {
            Some(index) => u8::try_from(new[index]).ok(),
            None => Some(number),
        };
        let mut moved = self.clone();
        match item.kind {
            Kind::Instrument => {
                move_records(&mut moved.instruments, &old, &new);
                for number in self.numbers(Kind::Sound) {
                    moved.tracks[number] = with_instruments(&self.tracks[number], renumber);
                }
            }
            Kind::Sound => {
                move_records(&mut moved.tracks, &old, &new);
                let name = |(from, &to)| Some((to, self.track_names.get(from)?.clone()));
                moved.track_names = Arc::new(old.iter().zip(&new).filter_map(name).collect());
                for (number, pattern) in self.patterns.iter() {
                    for channel in (0..Pattern::CHANNELS).filter(|&at| pattern.track(at).is_some())
                    {
                        moved.patterns[number].tracks[channel] = renumber(pattern.tracks[channel])?;
                    }
                }
            }
            Kind::Song => move_records(&mut moved.patterns, &old, &new),
        }
        *self = moved;
        Some(self.add_to_list(item.kind, new[to]))
    }

    /// The last of the listed patterns that follow `first` without a gap.
    fn end_of_run(&self, first: usize) -> usize {
        (first..).take_while(|&at| self.item(Kind::Song, at).is_some()).last().unwrap_or(first)
    }
}

pub(super) fn with_instruments(track: &Track, renumber: impl Fn(u8) -> Option<u8>) -> Track {
    let mut changed = *track;
    for (index, row) in track.written_rows() {
        changed.set_row(index, Row { instrument: row.instrument.and_then(&renumber), ..row });
    }
    changed
}

fn move_records<T: Record>(slots: &mut Slots<T>, old: &[usize], new: &[usize]) {
    let before = slots.clone();
    for (&from, &to) in old.iter().zip(new).filter(|(from, to)| from != to) {
        slots[to] = before[from];
    }
}
