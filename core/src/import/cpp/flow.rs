//! Which statements happen together, and how much time passes between them.

use super::Reader;
use super::scopes::Flow;
use super::tokens::{Token, Tokens, words_in};
use super::value::Doubt;

/// Whether a function's name says that it takes time.
pub fn is_wait(function: &str) -> bool {
    let name = function.to_ascii_lowercase();
    ["delay", "sleep", "wait"].iter().any(|word| name.contains(word))
}

impl<'a> Reader<'a, '_> {
    /// One statement with any `if`, `else` or loop in front of it. Returns what follows.
    pub(super) fn controlled(&mut self, mut rest: Tokens<'a>) -> Tokens<'a> {
        let (all, mut flow) = (rest, Flow::Straight);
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
        if flow == Flow::Straight {
            return self.statement(rest);
        }
        let conditions = &all[..all.len() - rest.len()];
        let is_clock = |word| matches!(word, "millis" | "micros" | "SDL_GetTicks");
        if flow == Flow::Loop && conditions.iter().flat_map(words_in).any(is_clock) {
            self.drafts.unknown_wait = Some(all[0].line);
        }
        self.within(flow, all[0].line, |this| {
            conditions.iter().for_each(|condition| this.scan(&condition.inner));
            this.statement(rest)
        })
    }

    /// Reads in a scope of its own, which begins at `line`.
    pub(super) fn within<T>(
        &mut self,
        flow: Flow,
        line: u32,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.enter(flow);
        let waited_ms = self.waited_ms;
        let outcome = read(self);
        self.leave();
        // From outside, there is no telling how often a wait in there happens.
        if flow != Flow::Straight && self.waited_ms != waited_ms {
            (self.waited_ms, self.drafts.unknown_wait) = (waited_ms, Some(line));
        }
        outcome
    }

    /// What follows a way out does not always happen with what came before it.
    pub(super) fn exit(&mut self, keyword: &Token) {
        match keyword.text {
            "break" => self.scopes.interrupt(&[Flow::Switch, Flow::Loop]),
            "continue" => self.scopes.interrupt(&[Flow::Loop]),
            "return" | "goto" | "throw" => self.scopes.interrupt(&[Flow::Function]),
            _ => {}
        }
    }

    pub(super) fn label(&mut self, name: &Token) {
        match name.text {
            "default" => self.scopes.case(None),
            "public" | "protected" | "private" => {}
            _ => {
                self.scopes.interrupt(&[Flow::Function]);
                self.scopes.forget_locals(&Doubt::new(name.line, "a `goto` may lead here"));
            }
        }
    }

    /// Plays in different branches of `#if` are not known to be compiled together.
    pub(super) fn play_in(&mut self, branch: u32) {
        if std::mem::replace(&mut self.played_branch, branch) != branch {
            self.scopes.interrupt(&[Flow::Function]);
        }
    }

    /// A call of `delay`, in milliseconds.
    pub(super) fn wait(&mut self, call: &'a Token<'a>) {
        let ms =
            self.evaluate(&call.inner, call.line).as_number().and_then(|ms| ms.cast("uint32_t"));
        match ms.filter(|_| call.branch == self.played_branch) {
            Some(ms) => self.waited_ms += ms.wide(),
            None => self.drafts.unknown_wait = Some(call.line),
        }
    }
}
