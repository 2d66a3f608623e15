//! The interface that every engine's bank has. The lists, undo, playback and the command line use
//! it.

use std::collections::BTreeMap;
use std::iter::Chain;
use std::ops::Range;

use super::export_names::KeptNames;
use super::names::{self, NameSet, checked_name, composed, unused_name};
use super::program::AudioFormat;
use super::warnings::Warning;
use super::{Bank, Engine, Item, Kind, LayeredSounds, Name, Program, Selection, limits};
use crate::bank::waveform::Waveform;

pub trait EngineBank {
    fn engine(&self) -> Engine;
    fn format(&self) -> AudioFormat;

    /// How many voices the engine has, and a sentence that explains how it assigns them.
    fn voices(&self) -> (usize, &'static str);

    /// The lists that the bank has, in the order of their tabs.
    fn kinds(&self) -> &'static [Kind];
    fn count(&self, kind: Kind) -> usize;
    fn name(&self, item: Item) -> &Name;

    /// How many parts (layers, tracks or nodes) an item has. Zero if there is no such item.
    fn parts(&self, item: Item) -> usize;

    /// A short text to show beside the name, such as the item's length.
    fn detail(&self, item: Item) -> String;

    fn add(&mut self, kind: Kind) -> Item;
    fn duplicate(&mut self, item: Item) -> Item;
    fn reorder(&mut self, item: Item, to: usize) -> Item;

    /// Does not check whether notes play the item. [`Self::delete`] does.
    fn remove(&mut self, item: Item);

    /// Does not check the name. [`Self::rename`] checks that it is unused and not too long.
    fn set_name(&mut self, item: Item, name: Name);

    /// A new bank that holds only `item` and the items that it uses.
    fn extract(&self, item: Item) -> Bank;

    /// A bank for the same target, with nothing in it.
    fn blank(&self) -> Bank {
        self.engine().empty_bank()
    }

    /// A message for each invalid value, saying where it is. A bank with any problem is not opened
    /// or saved.
    fn problems(&self) -> Vec<String>;

    /// An item's warnings, each with the layer that it is about if there is one.
    fn warnings(&self, item: Item) -> Vec<(Option<usize>, Warning)>;

    /// `item` as the editor plays it.
    fn audition(&self, item: Item, how: &Audition) -> Program;

    /// The note that a piano key plays for `selection`. Pass it to [`Player::note_on`].
    ///
    /// [`Player::note_on`]: super::program::Player::note_on
    fn note(&self, selection: Selection, how: &Audition, note_on: NoteOn) -> Option<Program>;

    /// Switches to another engine of the [same family](Engine::is_same_family).
    fn set_engine(&mut self, _engine: Engine) {}

    /// None if the bank's format has no place for them.
    fn kept_names(&self) -> Option<&KeptNames> {
        None
    }

    fn set_kept_names(&mut self, _kept: KeptNames) {}

    /// The C++ ids that were chosen for sounds, by their names.
    fn chosen_ids(&self) -> Option<&BTreeMap<Name, String>> {
        None
    }

    /// Warnings about the bank as a whole.
    fn target_warnings(&self) -> Vec<Warning> {
        Vec::new()
    }

    /// About how many bytes an edit of `item` copies. Undo keeps that copy in memory.
    fn bytes(&self, item: Item) -> usize {
        256 * self.parts(item)
    }

    /// The other items that play `item`.
    fn users(&self, _item: Item) -> Vec<Item> {
        Vec::new()
    }

    /// None unless the bank's sounds are made of layers.
    fn layered(&self) -> Option<&dyn LayeredSounds> {
        None
    }

    fn layered_mut(&mut self) -> Option<&mut dyn LayeredSounds> {
        None
    }

    /// Music keeps playing during an edit, and sound effects play on top of it. Other items restart
    /// after an edit.
    fn is_music(&self, item: Item) -> bool {
        item.kind == Kind::Song
    }

    /// Whether the item is a later part of another song. Such an item gets no WAV file of its own.
    fn is_continuation(&self, _item: Item) -> bool {
        false
    }

    fn noun(&self, kind: Kind) -> &'static str {
        kind.noun()
    }

    /// Whether the user can name the items of a list.
    fn has_names(&self, _kind: Kind) -> bool {
        true
    }

    fn has_room_for(&self, kind: Kind) -> bool {
        self.kinds().contains(&kind) && self.count(kind) < limits::MAX_ITEMS
    }

    /// `item` as a game plays it.
    fn program(&self, item: Item) -> Program {
        self.audition(item, &Audition::default())
    }

    fn items(&self, kind: Kind) -> Items {
        Items(kind, 0..self.count(kind))
    }

    /// The sounds, then the songs.
    fn playable(&self) -> Chain<Items, Items> {
        self.items(Kind::Sound).chain(self.items(Kind::Song))
    }

    /// The item that the `render` command plays for this name.
    fn find(&self, name: &str) -> Option<Item> {
        names::find(name, self.playable().map(|item| (item, self.name(item))))
    }

    /// The names that a new item of `kind` may not have.
    fn taken_names(&self, kind: Kind) -> NameSet {
        match kind {
            Kind::Instrument => self.items(kind).map(|item| self.name(item)).collect(),
            Kind::Sound | Kind::Song => self.playable().map(|item| self.name(item)).collect(),
        }
    }

    /// `wanted`, with a number if another item has that name.
    fn free_name(&self, kind: Kind, wanted: &str) -> Name {
        let taken = self.taken_names(kind);
        unused_name(wanted, |name| taken.contains(name))
    }

    /// Fails for an instrument that notes play, because a note can't keep a copy of it.
    fn delete(&mut self, item: Item) -> Result<(), String> {
        let mut users = self.users(item);
        users.retain(|user| user.kind != Kind::Sound || self.layered().is_none());
        if item.kind == Kind::Instrument && !users.is_empty() {
            return Err(format!(
                "“{}” was not deleted, because notes in {} play it. Give those notes another \
                 instrument first.",
                self.name(item),
                self.list_names(&users)
            ));
        }
        self.remove(item);
        Ok(())
    }

    /// The names of `items` for a sentence, such as `“a”, “b”, “c” and 2 more`.
    fn list_names(&self, items: &[Item]) -> String {
        const NAMES_SHOWN: usize = 3;
        let shown = items.iter().take(NAMES_SHOWN);
        let mut names: Vec<_> = shown.map(|&item| format!("“{}”", self.name(item))).collect();
        if items.len() > NAMES_SHOWN {
            names.push(format!("{} more", items.len() - NAMES_SHOWN));
        }
        match names.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => names.concat(),
        }
    }

    fn rename(&mut self, item: Item, name: &str) -> Result<(), String> {
        let is_taken = |name: &str| {
            composed(name) != composed(self.name(item))
                && self.taken_names(item.kind).contains(name)
        };
        let name = checked_name(name, is_taken)?;
        self.set_name(item, name);
        Ok(())
    }
}

/// The items of one list. It doesn't borrow the bank.
#[derive(Clone)]
pub struct Items(Kind, Range<usize>);

impl Iterator for Items {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        self.1.next().map(|index| self.0.at(index))
    }
}

/// Settings for playing an item in the editor. They are not saved or exported.
#[derive(Clone, Debug, PartialEq)]
pub struct Audition {
    pub mute_solo: MuteSolo,
    /// The waveform used to preview an instrument, because an instrument has no waveform of its
    /// own.
    pub wave: Waveform,
    /// The instrument that the piano plays while a song is selected.
    pub instrument: Option<Name>,
    /// The bars of a song that play in a loop, in place of the whole song.
    pub region: Option<Range<u32>>,
    pub has_metronome: bool,
}

impl Default for Audition {
    fn default() -> Self {
        Self {
            mute_solo: MuteSolo::default(),
            wave: Waveform::Pulse,
            instrument: None,
            region: None,
            has_metronome: false,
        }
    }
}

/// A bit for each of the selected item's parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MuteSolo {
    pub muted: u64,
    pub soloed: u64,
}

impl MuteSolo {
    pub fn hears(&self, part: usize) -> bool {
        let heard = if self.soloed == 0 { !self.muted } else { self.soloed };
        heard >> part & 1 == 1
    }

    pub fn heard<T: Clone>(&self, parts: &[T]) -> Vec<T> {
        let heard = parts.iter().enumerate().filter(|(index, _)| self.hears(*index));
        heard.map(|(_, part)| part.clone()).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NoteOn {
    /// As in MIDI: 60 is middle C.
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
}

impl NoteOn {
    /// How long a note lasts if its key is never released.
    pub const HELD_SECONDS: f32 = 60.0;
}
