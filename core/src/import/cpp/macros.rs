//! Macros are not expanded, but their words show what a use of one may do.

use std::collections::{HashMap, HashSet};

use super::Reader;
use super::flow::is_wait;
use super::scopes::Flow;
use super::statements::is_change;
use super::tokens::{Path, Token, words_in};
use super::value::Doubt;
use crate::import::lexer;
use crate::import::report::shorten;

/// A macro can be used any number of times, so the file's size alone doesn't bound the work.
const MOST_WORDS: usize = 2_000_000;

/// The words and signs of all of each name's definitions.
#[derive(Default)]
pub struct Macros<'a>(HashMap<&'a str, Vec<&'a str>>);

impl<'a> Macros<'a> {
    /// Returns how many words and signs it took from `directive`.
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

    /// The words of `name`, and those of the macros that it uses.
    fn reach(&self, name: &'a str) -> Vec<&'a str> {
        let (mut words, mut seen, mut next) = (vec![name], HashSet::new(), 0);
        while let Some(&word) = words.get(next) {
            words.extend(self.0.get(word).filter(|_| seen.insert(word)).into_iter().flatten());
            next += 1;
        }
        words.split_off(1)
    }
}

impl<'a> Reader<'a, '_> {
    /// Doubts all that the macro `name` may touch. `call` is what follows it.
    /// Returns whether it may decide what runs next.
    pub(super) fn macro_used(&mut self, name: &'a Token<'a>, call: Option<&'a Token<'a>>) -> bool {
        let (shown, line) = (shorten(name.text), name.line);
        if self.macro_words_read > MOST_WORDS {
            let cause = format!("the file's macros come to more than {MOST_WORDS} words");
            self.scopes.forget_locals(&Doubt::new(line, cause));
            return true;
        }
        let body = self.macros.reach(name.text);
        self.macro_words_read += body.len();
        let has = |wanted: &[&str]| body.iter().any(|word| wanted.contains(word));
        if has(&["playEvent"]) {
            self.merger.remark(line, format!("what the macro `{shown}` plays is left out"));
        }
        if body.iter().any(|word| is_wait(word)) {
            self.drafts.unknown_wait = Some(line);
        }
        let steers = has(&["return", "goto", "break", "continue", "if", "for", "while"]);
        if steers {
            self.scopes.interrupt(&[Flow::Function]);
        }
        let given = call.filter(|call| call.opens('(')).map(words_in).unwrap_or_default();
        if given.contains(&"playEvent") {
            self.merger
                .remark(line, format!("what the macro `{shown}` does with this play is left out"));
        }
        let assigns = body.iter().any(|word| is_change(word));
        for word in body.iter().copied().chain(given.into_iter().filter(|_| assigns)) {
            let Some(variable) = self.scopes.find(Path::plain(word, name.branch)) else { continue };
            if assigns {
                let cause = format!("the macro `{shown}` may change `{}`", shorten(word));
                self.scopes.forget(variable, &Doubt::new(line, cause));
            } else {
                self.hand_over(variable, &format!("the macro `{shown}`"), line);
            }
        }
        steers
    }
}
