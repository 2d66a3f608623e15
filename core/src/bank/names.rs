//! The names of items.
//!
//! An accented letter can be stored as one character, or as a letter and an accent. macOS uses the
//! second form in file names. Both look the same, so here they are the same name. A stored name is
//! never changed, because an old bank may have both.

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::{Name, limits};

/// `name` with each accent joined to its letter.
pub fn composed(name: &str) -> Cow<'_, str> {
    if is_nfc(name) { name.into() } else { name.nfc().collect::<String>().into() }
}

/// The one of `all` that has `name`. One that is spelled exactly so is preferred.
pub fn find<'a, T>(name: &str, all: impl Iterator<Item = (T, &'a Name)> + Clone) -> Option<T> {
    let (wanted, mut exact) = (composed(name), all.clone());
    let found = exact
        .find(|it| **it.1 == *name)
        .or_else(|| all.into_iter().find(|it| composed(it.1) == wanted));
    found.map(|it| it.0)
}

#[derive(Clone, Default)]
pub struct NameSet(HashSet<Name>);

impl NameSet {
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(&*composed(name))
    }

    /// Returns whether the name is new.
    pub fn insert(&mut self, name: &Name) -> bool {
        self.0.insert(if is_nfc(name) { name.clone() } else { composed(name).into() })
    }
}

impl<'a> FromIterator<&'a Name> for NameSet {
    fn from_iter<I: IntoIterator<Item = &'a Name>>(names: I) -> Self {
        let mut set = Self::default();
        names.into_iter().for_each(|name| _ = set.insert(name));
        set
    }
}

/// `wanted` if it is not taken. Otherwise `wanted` with the lowest number that makes it unique.
pub fn unused_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let mut names = [wanted.into()].into_iter().chain((2..).map(|number| numbered(wanted, number)));
    names.find(|name| !is_taken(name)).expect("there are more numbers than names")
}

/// `name` without spaces around it, if it may be given to something.
pub fn checked_name(name: &str, is_taken: impl Fn(&str) -> bool) -> Result<Name, String> {
    let name = name.trim();
    if name.is_empty() || name.chars().count() > limits::MAX_NAME_CHARS {
        return Err(format!("A name needs 1 to {} characters.", limits::MAX_NAME_CHARS));
    }
    if is_taken(name) {
        return Err(format!("The name “{name}” is taken."));
    }
    Ok(name.into())
}

/// `name` with `number` after it, in place of any number that it had.
pub fn numbered(name: &str, number: u32) -> Name {
    let parts = name.rsplit_once(' ').filter(|(_, last)| last.parse::<u32>().is_ok());
    let stem: String =
        parts.map_or(name, |(stem, _)| stem).chars().take(limits::MAX_NAME_CHARS - 8).collect();
    format!("{stem} {number}").into()
}
