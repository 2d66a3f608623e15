//! Facts about the whole program, which the first pass collects. A second pass needs them, because
//! a function that is defined later may run earlier.
//!
//! Functions are known by their bare names here. Two with one name share their facts.

use std::collections::{BTreeMap, HashMap, HashSet};

#[derive(Default)]
pub struct FirstPass<'a> {
    pub is_complete: bool,
    /// For each global, member and static: the fields that functions change, each with a line that
    /// changes it. The key is the address of the variable's name in the source text.
    changes: HashMap<*const u8, BTreeMap<usize, u32>>,
    /// For each function, those that call it.
    callers: HashMap<&'a str, HashSet<&'a str>>,
    /// The functions that play, wait, or change a global, a member or a static.
    pub with_effects: HashSet<&'a str>,
    pub waiting: HashSet<&'a str>,
}

impl<'a> FirstPass<'a> {
    pub fn note_change(&mut self, variable: &str, field: usize, line: u32) {
        self.changes.entry(variable.as_ptr()).or_default().insert(field, line);
    }

    pub fn note_call(&mut self, function: &'a str, caller: Option<&'a str>) {
        self.callers.entry(function).or_default().extend(caller);
    }

    pub fn changes_to(&self, variable: &str) -> impl Iterator<Item = (usize, u32)> {
        self.changes
            .get(&variable.as_ptr())
            .into_iter()
            .flatten()
            .map(|(&field, &line)| (field, line))
    }

    /// The facts for a second pass. None if that pass would give the same result.
    pub fn complete(mut self) -> Option<Self> {
        for functions in [&mut self.with_effects, &mut self.waiting] {
            let mut unvisited: Vec<_> = functions.iter().copied().collect();
            while let Some(function) = unvisited.pop() {
                let callers = self.callers.get(function).into_iter().flatten();
                unvisited.extend(callers.filter(|caller| functions.insert(caller)));
            }
        }
        let is_needed =
            !self.changes.is_empty() || !self.with_effects.is_empty() || !self.callers.is_empty();
        is_needed.then_some(Self { is_complete: true, ..self })
    }
}
