//! What only the whole file shows: a function further down may run first.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::functions::KNOWN;

#[derive(Default)]
pub struct Hindsight<'a> {
    /// For each global, member and static, by its name's place in the text: the fields that
    /// functions change, each with a line that does so.
    changes: HashMap<*const u8, BTreeMap<usize, u32>>,
    pub functions: HashSet<&'a str>,
    pub waiting_functions: HashSet<&'a str>,
}

impl Hindsight<'_> {
    pub fn note_change(&mut self, variable: &str, field: usize, line: u32) {
        self.changes.entry(variable.as_ptr()).or_default().insert(field, line);
    }

    pub fn changes_to(&self, variable: &str) -> impl Iterator<Item = (usize, u32)> {
        self.changes
            .get(&variable.as_ptr())
            .into_iter()
            .flatten()
            .map(|(&field, &line)| (field, line))
    }

    /// Whether a second reading, with this known from the start, may come out differently.
    pub fn matters(&self) -> bool {
        !self.changes.is_empty()
            || !self.waiting_functions.is_empty()
            || KNOWN.iter().any(|name| self.functions.contains(name))
    }
}
