//! Control flow: which statements always run together, and how much time passes between them.

use super::Reader;
use super::branches::without_constexpr;
use super::scopes::Flow;
use super::tokens::{Token, Tokens, identifiers_in};
use super::value::Unknown;

/// The time that passes in `delay` calls.
#[derive(Default)]
pub struct Clock {
    /// The total milliseconds of the known waits.
    pub ms: f64,
    /// How many waits had a length that is not known, and the line of the last.
    pub unknown_waits: usize,
    pub unknown_wait_line: u32,
    /// The `#if` branches of the last play.
    pub played_in: Vec<u32>,
}

impl Clock {
    pub fn wait_unknown(&mut self, line: u32) {
        (self.unknown_waits, self.unknown_wait_line) = (self.unknown_waits + 1, line);
    }
}

/// Whether a function's name suggests that it waits.
pub fn is_wait(function: &str) -> bool {
    let name = function.to_ascii_lowercase();
    ["delay", "sleep", "wait"].iter().any(|word| name.contains(word))
}

impl<'a> Reader<'a, '_> {
    /// Reads one statement, with any `if`, `else` or loop in front of it. Returns the remaining
    /// tokens.
    pub(super) fn controlled_statement(&mut self, mut rest: Tokens<'a>) -> Tokens<'a> {
        if let Some(rest) = self.known_branch(rest) {
            return rest;
        }
        let (all, mut flow) = (rest, Flow::Sequential);
        while let [word, after @ ..] = rest
            && word.is_any(&["if", "else", "switch", "for", "while", "do"])
        {
            flow = flow.max(match word.text {
                "if" | "else" => Flow::Branch,
                "switch" => Flow::Switch,
                _ => Flow::Loop,
            });
            let has_condition = !word.is_any(&["else", "do"]);
            rest = without_constexpr(after).get(usize::from(has_condition)..).unwrap_or_default();
        }
        if flow == Flow::Sequential {
            return self.statement(rest);
        }
        let conditions = &all[..all.len() - rest.len()];
        let is_clock = |word| matches!(word, "millis" | "micros" | "SDL_GetTicks");
        if flow == Flow::Loop && conditions.iter().flat_map(identifiers_in).any(is_clock) {
            self.clock.wait_unknown(all[0].line);
        }
        self.in_scope(flow, all[0].line, |this| {
            conditions.iter().for_each(|condition| this.scan(&condition.inner));
            this.statement(rest)
        })
    }

    /// Calls `read` in a new scope, which begins at `line`.
    pub(super) fn in_scope<T>(
        &mut self,
        flow: Flow,
        line: u32,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.enter(flow);
        let (depth, ms) = (self.scopes.depth(), self.clock.ms);
        self.work.nesting += 1;
        let outcome = read(self);
        self.work.nesting -= 1;
        // A wait in a branch or a loop may run any number of times, so its total time is unknown.
        if !self.scopes.is_certain(depth) && self.clock.ms != ms {
            self.clock.ms = ms;
            self.clock.wait_unknown(line);
        }
        self.jump.take_if(|target| *target == depth);
        let declared = self.scopes.take_declared();
        if self.scopes.is_global() {
            self.globals.extend(declared);
        } else {
            declared.into_iter().for_each(|variable| self.collect(variable));
        }
        self.scopes.leave();
        outcome
    }

    /// Handles `break`, `continue`, `return`, `goto` and `throw`. If it is sure to run, the rest of its
    /// scope is skipped. If not, the code after it does not always run with the code before it.
    pub(super) fn exit(&mut self, keyword: &Token) {
        let left: &[Flow] = match keyword.text {
            "break" => &[Flow::Switch, Flow::Loop],
            "continue" => &[Flow::Loop],
            "return" | "goto" | "throw" => &[Flow::Function],
            _ => return,
        };
        let depth = self.scopes.enclosing(left);
        if !keyword.is_any(&["goto", "throw"]) && self.scopes.is_sure_in(depth, keyword.branch) {
            self.jump = Some(depth);
        } else {
            self.scopes.end_basic_blocks(left);
        }
    }

    pub(super) fn label(&mut self, name: &Token) {
        match name.text {
            "default" => self.scopes.case(None),
            "public" | "protected" | "private" => {}
            _ => {
                self.scopes.end_basic_blocks(&[Flow::Function]);
                self.scopes.invalidate_locals(&Unknown::new(name.line, "a `goto` may lead here"));
            }
        }
    }

    /// Adds the milliseconds of a `delay` call to the total.
    pub(super) fn wait(&mut self, call: &'a Token<'a>) {
        let (value, branches) = (self.evaluate(call, &call.inner), self.branches_to(call));
        self.scan_unevaluated(&call.inner, &value);
        let is_compiled = branches.iter().all(|it| *it == 0 || self.clock.played_in.contains(it));
        match value.as_number().and_then(|ms| ms.cast("uint32_t")).filter(|_| is_compiled) {
            Some(ms) => self.clock.ms += ms.as_f64(),
            None => self.clock.wait_unknown(call.line),
        }
    }
}
