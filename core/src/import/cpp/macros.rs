//! Macros are not expanded. Their tokens are only searched, to find what a use of the macro may do.

use std::collections::{HashMap, HashSet};

use super::Reader;
use super::flow::is_wait;
use super::scopes::Flow;
use super::statements::is_assignment;
use super::tokens::{Path, Token, identifiers_in};
use super::value::Unknown;
use crate::import::lexer;
use crate::import::report::shorten;

/// A macro can be used any number of times, so the file's size is not enough to limit the work.
const MAX_MACRO_TOKENS: usize = 2_000_000;

/// For each macro name, the tokens of all its definitions.
#[derive(Default)]
pub struct Macros<'a>(HashMap<&'a str, Vec<&'a str>>);

impl<'a> Macros<'a> {
    /// Returns how many tokens it took from `directive`.
    pub fn define(&mut self, directive: &'a str, most: usize) -> usize {
        let mut words = lexer::code(&directive[1..]).map(|lexeme| lexeme.text);
        let (Some("define"), Some(name)) = (words.next(), words.next()) else { return 0 };
        let body = self.0.entry(name).or_default();
        let before = body.len();
        body.extend(words.take(most));
        body.len() - before
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The tokens of the macro `name`, and of the macros that it uses.
    fn reachable_tokens(&self, name: &'a str) -> Vec<&'a str> {
        let (mut words, mut seen, mut next) = (vec![name], HashSet::new(), 0);
        while let Some(&word) = words.get(next) {
            words.extend(self.0.get(word).filter(|_| seen.insert(word)).into_iter().flatten());
            next += 1;
        }
        words.split_off(1)
    }
}

impl<'a> Reader<'a, '_> {
    /// Marks everything that the macro `name` may change as unknown. `call` is the token after the
    /// name. Returns whether the macro contains control flow.
    pub(super) fn macro_used(&mut self, name: &'a Token<'a>, call: Option<&'a Token<'a>>) -> bool {
        let (shown, line) = (shorten(name.text), name.line);
        if self.macro_tokens_read > MAX_MACRO_TOKENS {
            let cause = format!("the file's macros expand to more than {MAX_MACRO_TOKENS} tokens");
            self.scopes.invalidate_locals(&Unknown::new(line, cause));
            return true;
        }
        let body = self.macros.reachable_tokens(name.text);
        self.macro_tokens_read += body.len();
        let has = |wanted: &[&str]| body.iter().any(|word| wanted.contains(word));
        if has(&["playEvent"]) {
            self.merger.remark(line, format!("what the macro `{shown}` plays is left out"));
        }
        if body.iter().any(|word| is_wait(word)) {
            self.pending_sounds.unknown_wait = Some(line);
        }
        let has_control_flow = has(&["return", "goto", "break", "continue", "if", "for", "while"]);
        if has_control_flow {
            self.scopes.end_basic_blocks(&[Flow::Function]);
        }
        let arguments = call.filter(|call| call.opens('(')).map(identifiers_in).unwrap_or_default();
        if arguments.contains(&"playEvent") {
            self.merger
                .remark(line, format!("what the macro `{shown}` does with this play is left out"));
        }
        let assigns = body.iter().any(|word| is_assignment(word));
        for word in body.iter().copied().chain(arguments.into_iter().filter(|_| assigns)) {
            let Some(variable) = self.scopes.find(Path::plain(word, name.branch)) else { continue };
            if assigns {
                let cause = format!("the macro `{shown}` may change `{}`", shorten(word));
                self.scopes.invalidate(variable, &Unknown::new(line, cause));
            } else {
                self.escape(variable, &format!("the macro `{shown}`"), line);
            }
        }
        has_control_flow
    }
}
