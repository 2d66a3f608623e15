//! Facts about the whole file, which the first pass collects. A second pass needs them, because a
//! function that is defined later in the file may run earlier.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::functions::KNOWN_FUNCTIONS;

#[derive(Default)]
pub struct FirstPass<'a> {
    /// For each global, member and static: the fields that functions change, each with a line that
    /// changes it. The key is the address of the variable's name in the source text.
    changes: HashMap<*const u8, BTreeMap<usize, u32>>,
    pub functions: HashSet<&'a str>,
    pub waiting_functions: HashSet<&'a str>,
}

impl FirstPass<'_> {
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

    /// Whether a second pass, which knows these facts from the start, may give a different result.
    pub fn needs_second_pass(&self) -> bool {
        !self.changes.is_empty()
            || !self.waiting_functions.is_empty()
            || KNOWN_FUNCTIONS.iter().any(|name| self.functions.contains(name))
    }
}
