//! Types that identify an item of a bank, and a part of an item.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Sound,
    Instrument,
    Song,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Item {
    pub kind: Kind,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    /// The index is only past the end if the list is empty.
    pub item: Item,
    /// Such as a sound's layer or a song's track.
    pub part: usize,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Sound, Self::Instrument, Self::Song];

    pub fn noun(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Instrument => "instrument",
            Self::Song => "song",
        }
    }

    pub fn at(self, index: usize) -> Item {
        Item { kind: self, index }
    }
}

impl From<Item> for Selection {
    fn from(item: Item) -> Self {
        Self { item, part: 0 }
    }
}

/// Moves the entry at index `from` to index `to`.
pub(super) fn shift<T>(list: &mut Vec<T>, from: usize, to: usize) {
    let moved = list.remove(from);
    list.insert(to, moved);
}
