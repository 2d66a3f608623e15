//! Control flow: which statements always run together, and how much time passes between them.

use super::Reader;
use super::scopes::Flow;
use super::tokens::{Token, Tokens, identifiers_in};
use super::value::Unknown;

/// Whether a function's name suggests that it waits.
pub fn is_wait(function: &str) -> bool {
    let name = function.to_ascii_lowercase();
    ["delay", "sleep", "wait"].iter().any(|word| name.contains(word))
}

impl<'a> Reader<'a, '_> {
    /// Reads one statement, with any `if`, `else` or loop in front of it. Returns the remaining
    /// tokens.
    pub(super) fn controlled_statement(&mut self, mut rest: Tokens<'a>) -> Tokens<'a> {
        let (all, mut flow) = (rest, Flow::Sequential);
        while let [word, after @ ..] = rest
            && word.is_any(&["if", "else", "switch", "for", "while", "do"])
        {
            flow = flow.max(match word.text {
                "if" | "else" => Flow::Branch,
                "switch" => Flow::Switch,
                _ => Flow::Loop,
            });
            rest = match after {
                _ if word.is_any(&["else", "do"]) => after,
                [constant, _, body @ ..] if constant.is("constexpr") => body,
                _ => after.get(1..).unwrap_or_default(),
            };
        }
        if flow == Flow::Sequential {
            return self.statement(rest);
        }
        let conditions = &all[..all.len() - rest.len()];
        let is_clock = |word| matches!(word, "millis" | "micros" | "SDL_GetTicks");
        if flow == Flow::Loop && conditions.iter().flat_map(identifiers_in).any(is_clock) {
            self.pending_sounds.unknown_wait = Some(all[0].line);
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
        let waited_ms = self.waited_ms;
        let outcome = read(self);
        self.leave();
        // A wait in a branch or a loop may run any number of times, so its total time is unknown.
        if flow != Flow::Sequential && self.waited_ms != waited_ms {
            (self.waited_ms, self.pending_sounds.unknown_wait) = (waited_ms, Some(line));
        }
        outcome
    }

    /// Handles `break`, `continue`, `return`, `goto` and `throw`. The code after one of them does
    /// not always run with the code before it.
    pub(super) fn exit(&mut self, keyword: &Token) {
        match keyword.text {
            "break" => self.scopes.end_basic_blocks(&[Flow::Switch, Flow::Loop]),
            "continue" => self.scopes.end_basic_blocks(&[Flow::Loop]),
            "return" | "goto" | "throw" => self.scopes.end_basic_blocks(&[Flow::Function]),
            _ => {}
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

    /// Plays in different branches of `#if` are not known to be compiled together.
    pub(super) fn play_in(&mut self, branch: u32) {
        if std::mem::replace(&mut self.played_branch, branch) != branch {
            self.scopes.end_basic_blocks(&[Flow::Function]);
        }
    }

    /// Adds the milliseconds of a `delay` call to the total.
    pub(super) fn wait(&mut self, call: &'a Token<'a>) {
        let ms =
            self.evaluate(&call.inner, call.line).as_number().and_then(|ms| ms.cast("uint32_t"));
        match ms.filter(|_| call.branch == self.played_branch) {
            Some(ms) => self.waited_ms += ms.as_f64(),
            None => self.pending_sounds.unknown_wait = Some(call.line),
        }
    }
}
