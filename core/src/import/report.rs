//! What an import did.

use std::fmt;
use std::path::PathBuf;

use crate::bank::{Engine, EngineBank, Item, Kind, counted};
use crate::matching::Matches;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    /// An instrument that the bank already had is used as it is, and is not listed.
    pub added: Vec<Item>,
    /// How many of the user's own generators were added.
    pub generators: usize,
    /// Each added sound that was matched to an original, with the other matches for it.
    pub matches: Vec<(Item, Matches)>,
    /// In the order of their files and lines.
    pub remarks: Vec<Remark>,
    /// How many of the remarks only say that an item was renamed.
    pub renames: usize,
    /// The engine whose nouns the summary uses, such as "track" for a Picotron sound.
    pub engine: Engine,
}

/// Something that was left out or changed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Remark {
    /// None if only one file or text was imported, and the remark is about that one.
    pub file: Option<PathBuf>,
    /// Counted from 1. Zero if the file is not text.
    pub line: u32,
    pub text: String,
}

impl Report {
    /// The item to select after the import: the first song, or else the first sound, or else the
    /// first instrument.
    pub fn main_item(&self) -> Option<Item> {
        let first = |kind| self.added.iter().copied().find(|item| item.kind == kind);
        [Kind::Song, Kind::Sound, Kind::Instrument].into_iter().find_map(first)
    }

    /// This import and a `later` one into the same bank, as one.
    pub(super) fn and(mut self, later: Self) -> Self {
        self.added.extend(later.added);
        self.matches.extend(later.matches);
        self.remarks.extend(later.remarks);
        self.generators += later.generators;
        self.renames += later.renames;
        Self { engine: later.engine, ..self }
    }

    /// Whether an added item's name depends on the file's encoding. If none does, a guess about the
    /// encoding needs no remark.
    pub(super) fn has_foreign_names(&self, bank: &dyn EngineBank) -> bool {
        self.added.iter().any(|item| !bank.name(*item).is_ascii())
    }

    /// Such as `added 2 sounds, 1 instrument; 3 remarks`.
    pub fn summary(&self) -> String {
        let count = |kind| self.added.iter().filter(|item| item.kind == kind).count();
        let kinds = Kind::ALL.into_iter().filter(|&kind| count(kind) > 0);
        let words = self.engine.empty_bank();
        let generators = (self.generators > 0).then(|| counted(self.generators, "generator"));
        let added: Vec<_> =
            kinds.map(|kind| counted(count(kind), words.noun(kind))).chain(generators).collect();
        let added = if added.is_empty() { "nothing new".into() } else { added.join(", ") };
        match self.remarks.len() {
            0 => format!("added {added}"),
            remarks => format!("added {added}; {}", counted(remarks, "remark")),
        }
    }
}

impl Remark {
    pub fn new(line: u32, text: impl Into<String>) -> Self {
        Self { file: None, line, text: text.into() }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(to, "{}: ", file.display())?;
        }
        match self.line {
            0 => to.write_str(&self.text),
            line => write!(to, "line {line}: {}", self.text),
        }
    }
}

/// Shortens the user's text and puts it on one line, for use in a message.
pub(super) fn shorten(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let mut short: String = text.chars().take(MAX_CHARS).collect();
    if short.len() < text.len() {
        short.push('…');
    }
    short.replace(char::is_control, " ").split_whitespace().collect::<Vec<_>>().join(" ")
}
