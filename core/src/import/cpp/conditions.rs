//! Follows `#if`, `#else` and `#endif`.

use std::collections::HashMap;

/// The `#if`s that are open. Where a condition is not known, every branch is read, and each gets a
/// number.
#[derive(Default)]
pub struct Conditions {
    open: Vec<Branch>,
    /// By the branch around it and its condition, so a condition that is repeated has one number.
    numbers: HashMap<(u32, String), u32>,
}

struct Branch {
    number: u32,
    is_dead: bool,
    /// Whether the branches after this one are dead.
    is_final: bool,
    /// The unknown conditions of this branch and the ones before it.
    unknown: String,
}

impl Conditions {
    /// Begins an `#if`. `holds` is None if the `condition` is not known.
    pub fn begin(&mut self, condition: &str, holds: Option<bool>) {
        self.push(self.is_dead(), String::new(), condition, holds);
    }

    /// Begins an `#elif` or an `#else`.
    pub fn next(&mut self, condition: &str, holds: Option<bool>) {
        if let Some(Branch { is_final, mut unknown, .. }) = self.open.pop() {
            if !unknown.is_empty() {
                unknown = format!("after {}", self.number(unknown));
            }
            self.push(is_final, unknown, condition, holds);
        }
    }

    pub fn end(&mut self) {
        self.open.pop();
    }

    fn push(
        &mut self,
        is_skipped: bool,
        mut unknown: String,
        condition: &str,
        holds: Option<bool>,
    ) {
        if holds.is_none() {
            unknown += &format!(" {condition}");
        }
        let number = if unknown.is_empty() { self.branch() } else { self.number(unknown.clone()) };
        let (is_dead, is_final) =
            (is_skipped || holds == Some(false), is_skipped || holds == Some(true));
        self.open.push(Branch { number, is_dead, is_final, unknown });
    }

    fn number(&mut self, condition: String) -> u32 {
        let (outer, next) = (self.branch(), self.numbers.len() as u32 + 1);
        *self.numbers.entry((outer, condition)).or_insert(next)
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn is_dead(&self) -> bool {
        self.open.last().is_some_and(|branch| branch.is_dead)
    }

    /// Zero for code that is always compiled.
    pub fn branch(&self) -> u32 {
        self.open.last().map_or(0, |branch| branch.number)
    }

    /// Whether the code of `branch` is compiled whenever the current line is.
    pub fn is_inside(&self, branch: u32) -> bool {
        branch == 0 || self.open.iter().any(|open| open.number == branch)
    }
}
