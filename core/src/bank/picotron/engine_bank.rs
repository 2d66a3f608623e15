//! Implements [`EngineBank`] for a Picotron bank. Tracks are its sounds. Each pattern is listed as
//! the song that starts at that pattern.

use synth::picotron::{CHANNELS, Instrument, Memory, Pattern, TICKS_A_SECOND};

use super::player::{FORMAT, Sequence, written_ticks};
use super::{Bank, lists, params, warnings, words};
use crate::bank::names::unused_name;
use crate::bank::program::AudioFormat;
use crate::bank::warnings::Warning;
use crate::bank::{
    self, Audition, Engine, EngineBank, Item, Kind, Name, NoteOn, Program, Selection, checked_name,
    names,
};

/// A longer track is treated as music, and not as a sound effect.
const MAX_EFFECT_TICKS: u32 = 3 * TICKS_A_SECOND;

impl EngineBank for Bank {
    fn engine(&self) -> Engine {
        Engine::Picotron
    }

    fn format(&self) -> AudioFormat {
        FORMAT
    }

    fn voices(&self) -> (usize, &'static str) {
        (CHANNELS, "Music plays on the first eight channels. Here, keys and effects take the rest.")
    }

    fn kinds(&self) -> &'static [Kind] {
        &[Kind::Instrument, Kind::Sound, Kind::Song]
    }

    fn noun(&self, kind: Kind) -> &'static str {
        lists::noun(kind)
    }

    fn count(&self, kind: Kind) -> usize {
        self.lists[kind as usize].len()
    }

    fn name(&self, item: Item) -> &Name {
        &self.lists[item.kind as usize][item.index].name
    }

    /// Accepts the name of a track or an instrument, or a name such as `instrument 3`, `track 3` or `pattern 3`.
    /// `song` means the first pattern.
    fn find(&self, name: &str) -> Option<Item> {
        let named = || self.items(Kind::Sound).chain(self.items(Kind::Instrument));
        (self.find_by_number(name))
            .or_else(|| names::find(name, named().map(|item| (item, self.name(item)))))
            // Picotron's font makes capitals look small, so names are often in the other case.
            .or_else(|| named().find(|&item| self.name(item).eq_ignore_ascii_case(name)))
            .or_else(|| self.items(Kind::Song).find(|_| name.eq_ignore_ascii_case("song")))
    }

    fn parts(&self, item: Item) -> usize {
        match item.kind {
            _ if item.index >= self.count(item.kind) => 0,
            Kind::Instrument => Instrument::NODES,
            Kind::Sound => 1,
            Kind::Song => Pattern::CHANNELS,
        }
    }

    fn detail(&self, item: Item) -> String {
        let number = self.number(item);
        match item.kind {
            Kind::Instrument => format!("{number:02x}"),
            Kind::Sound if self.tracks[number].written_rows().next().is_none() => {
                "empty".to_owned()
            }
            Kind::Sound => {
                let track = &self.tracks[number];

                let length =
                    track.looped().map_or(params::time(written_ticks(track)), |_| "loops".into());
                match (self.track_names.contains_key(&number), self.instrument_of(item)) {
                    (true, _) => format!("#{number} · {length}"),
                    (false, Some(instrument)) => format!("{} · {length}", self.name(instrument)),
                    (false, None) => length,
                }
            }
            Kind::Song => self.pattern_ticks(number).map_or("empty".to_owned(), params::time),
        }
    }

    fn has_room_for(&self, kind: Kind) -> bool {
        self.free_slot(kind).is_some()
    }

    fn add(&mut self, kind: Kind) -> Item {
        self.add_new(kind).unwrap_or(kind.at(0))
    }

    fn duplicate(&mut self, item: Item) -> Item {
        self.add_copy(item).unwrap_or(item)
    }

    fn reorder(&mut self, item: Item, to: usize) -> Item {
        self.move_to(item, to).unwrap_or(item)
    }

    fn remove(&mut self, item: Item) {
        self.clear_slot(item);
    }

    fn users(&self, item: Item) -> Vec<Item> {
        let kind = match item.kind {
            Kind::Instrument => Kind::Sound,
            Kind::Sound => Kind::Song,
            Kind::Song => return Vec::new(),
        };
        let is_user =
            |user: &Item| self.referenced_by(kind, self.number(*user)).contains(&self.number(item));
        self.items(kind).filter(is_user).collect()
    }

    fn rename(&mut self, item: Item, name: &str) -> Result<(), String> {
        if name == &**self.name(item) {
            return Ok(());
        }
        let number = self.number(item);
        match item.kind {
            Kind::Instrument => words::rename(&mut self.instruments[number], name.trim())
                .map_err(|rule| format!("In Picotron, {rule}."))?,
            Kind::Sound => self.name_track(number, self.checked_track_name(item, name)?),
            Kind::Song => return Err("Picotron knows a pattern only by its number.".to_owned()),
        }
        self.add_to_list(item.kind, number);
        Ok(())
    }

    fn has_names(&self, kind: Kind) -> bool {
        kind != Kind::Song
    }

    /// Does nothing if Picotron cannot store the name.
    fn set_name(&mut self, item: Item, name: Name) {
        let _ = self.rename(item, &name);
    }

    fn extract(&self, item: Item) -> bank::Bank {
        let (mut copy, number) = (Self::default(), self.number(item));
        let (mut instruments, mut tracks) = (Vec::new(), Vec::new());
        match item.kind {
            Kind::Instrument => instruments.push(number),
            Kind::Sound => tracks.push(number),
            Kind::Song => {
                for pattern in self.song(number).0 {
                    copy.patterns[pattern] = self.patterns[pattern];
                    tracks.extend(self.referenced_by(Kind::Song, pattern));
                }
            }
        }
        for track in tracks {
            copy.tracks[track] = self.tracks[track];
            copy.name_track(track, self.track_names.get(&track).cloned());
            instruments.extend(self.referenced_by(Kind::Sound, track));
        }
        for number in instruments.into_iter().filter(|&at| self.instrument(at).is_some()) {
            copy.instruments[number] = self.instruments[number];
        }
        copy = Self { locks: self.locks.clone(), ..copy.with_lists_rebuilt() };
        if item.kind == Kind::Sound {
            // Even an empty track is listed, so that it can be filled.
            copy.add_to_list(item.kind, number);
        }
        bank::Bank::Picotron(copy)
    }

    /// Every memory image is a valid bank. Errors in a file are found earlier, when its fields are
    /// converted to bytes.
    fn problems(&self) -> Vec<String> {
        Vec::new()
    }

    fn warnings(&self, item: Item) -> Vec<(Option<usize>, Warning)> {
        let texts = warnings::of_slot(self, item.kind, self.number(item));
        texts.into_iter().map(|text| (None, Warning::new("", text))).collect()
    }

    /// A name such as `music 2` would mean a slot, so it gets one more word.
    fn free_name(&self, kind: Kind, wanted: &str) -> Name {
        let taken = self.taken_names(kind);
        let name = unused_name(wanted, |name| taken.contains(name));
        match parse_number(&name).filter(|_| kind == Kind::Sound) {
            Some(_) => unused_name(&format!("{name} copy"), |name| taken.contains(name)),
            None => name,
        }
    }

    fn is_music(&self, item: Item) -> bool {
        let track = || &self.tracks[self.number(item)];
        match item.kind {
            Kind::Instrument => false,
            Kind::Sound => {
                track().looped().is_some()
                    || written_ticks(track()) > MAX_EFFECT_TICKS
                    || self.arranging_pattern(item).is_some()
            }
            Kind::Song => true,
        }
    }

    fn is_continuation(&self, item: Item) -> bool {
        let before = item.index.checked_sub(1).filter(|_| item.kind == Kind::Song);
        let next = before.and_then(|index| self.pattern_after(self.number(item.kind.at(index))));
        next == Some(self.number(item))
    }

    fn audition(&self, item: Item, how: &Audition) -> Program {
        match item.kind {
            Kind::Instrument => match self.track_of(item) {
                Some(track) => self.audition(track, how),
                None => self.preview(item, None, None),
            },
            Kind::Sound => self.compile(Sequence::Track(self.number(item))),
            Kind::Song => {
                let unheard = (0..Pattern::CHANNELS).filter(|&part| !how.mute_solo.hears(part));
                let muted = unheard.map(|channel| 1 << channel).sum();
                self.compile(Sequence::Song { first: self.number(item), muted })
            }
        }
    }

    fn note(&self, selection: Selection, how: &Audition, note_on: NoteOn) -> Option<Program> {
        let item = match selection.item.kind {
            Kind::Instrument => selection.item,
            _ => self.entry_instrument(how)?,
        };
        Some(self.compile(Sequence::Note {
            instrument: self.number(item) as u8,
            pitch: note_on.key.checked_sub(words::KEY_OF_PITCH_0)?,
            volume: (note_on.velocity * 64.0).ceil() as u8,
            ticks: TICKS_A_SECOND,
        }))
    }
}

impl Bank {
    /// One note of an instrument. By default it is middle C, and lasts one second.
    pub fn preview(&self, item: Item, pitch: Option<u8>, seconds: Option<f32>) -> Program {
        self.compile(Sequence::Note {
            instrument: self.number(item) as u8,
            pitch: pitch.unwrap_or(words::MIDDLE_C),
            volume: 64,
            ticks: (seconds.unwrap_or(1.0) * TICKS_A_SECOND as f32).ceil() as u32,
        })
    }

    /// The instrument that the keys play, and enter into rows, while a track or a pattern is
    /// selected.
    pub fn entry_instrument(&self, how: &Audition) -> Option<Item> {
        let chosen = how.instrument.as_ref().and_then(|name| self.find(name));
        chosen.filter(|item| item.kind == Kind::Instrument).or(self.items(Kind::Instrument).next())
    }

    /// None if the track is to be called by its number again.
    fn checked_track_name(&self, item: Item, name: &str) -> Result<Option<Name>, String> {
        match parse_number(name.trim()) {
            _ if name.trim().is_empty() => Ok(None),
            Some(slot) if slot == (item.kind, self.number(item)) => Ok(None),
            Some((kind, number)) => Err(format!("This name means {} {number}.", lists::noun(kind))),
            None => {
                let is_taken = |name: &str| {
                    name != &**self.name(item) && self.taken_names(item.kind).contains(name)
                };
                checked_name(name, is_taken).map(Some)
            }
        }
    }

    fn find_by_number(&self, name: &str) -> Option<Item> {
        parse_number(name).and_then(|(kind, number)| self.item(kind, number))
    }
}

/// Reads a name such as `track 3`.
fn parse_number(name: &str) -> Option<(Kind, usize)> {
    let (noun, digits) = name.split_at(name.find(|letter: char| letter.is_ascii_digit())?);
    let kind = match &*noun.trim_end_matches([' ', ':', '-', '_']).to_ascii_lowercase() {
        "" | "sfx" => Kind::Sound,
        "music" | "song" => Kind::Song,
        noun => Kind::ALL.into_iter().find(|&kind| lists::noun(kind) == noun)?,
    };
    Some((kind, digits.parse().ok()?))
}
