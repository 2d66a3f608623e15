//! Defines and expands macros.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Result, ensure};
use bumpalo::Bump;

use super::conditions::Conditions;
use super::tokens::Token;
use crate::import::lexer::{self, Kind, Lexeme};
use crate::import::report::shorten;

/// A macro can be used any number of times, so the file's size is not enough to limit the work.
const MAX_EXPANDED_TOKENS: usize = 4_000_000;
const MAX_DEPTH: usize = 64;
const MAX_MEANINGS: usize = 16;
const VARIADIC: &str = "__VA_ARGS__";

struct Macro<'a> {
    /// The `#if` branch of its directive.
    branch: u32,
    /// None if it takes no arguments.
    parameters: Option<Vec<&'a str>>,
    /// None for an `#undef`.
    body: Option<Vec<Lexeme<'a>>>,
}

/// What is left to expand.
enum Pending<'a> {
    Token(Token<'a>),
    /// The end of the innermost macro's tokens.
    End,
}

pub struct Macros<'a> {
    arena: &'a Bump,
    /// Each `#define` and `#undef` of a name, in order.
    by_name: HashMap<&'a str, Vec<Rc<Macro<'a>>>>,
    /// The macros being expanded. A macro does not expand inside itself.
    active: Vec<&'a str>,
    depth: usize,
    expanded_tokens: usize,
}

impl<'a> Macros<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, by_name: HashMap::new(), active: Vec::new(), depth: 0, expanded_tokens: 0 }
    }

    pub fn forget_all(&mut self) {
        self.by_name.clear();
        self.active.clear();
        self.depth = 0;
    }

    /// `words` are what follows `#define`.
    pub fn define(&mut self, words: &[Lexeme<'a>], branch: u32) {
        let [name, rest @ ..] = words else { return };
        let has_parameters = rest
            .first()
            .is_some_and(|it| it.text == "(" && it.offset == name.offset + name.text.len());
        let (parameters, body) = match rest.iter().position(|it| it.text == ")") {
            Some(close) if has_parameters => {
                let each = rest[1..close].split(|it| it.text == ",").filter_map(<[_]>::first);
                let names = each.map(|it| if it.text == "." { VARIADIC } else { it.text });
                (Some(names.collect()), &rest[close + 1..])
            }
            _ => (None, rest),
        };
        self.add(name.text, Macro { branch, parameters, body: Some(body.to_vec()) });
    }

    pub fn undefine(&mut self, name: &'a str, branch: u32) {
        self.add(name, Macro { branch, parameters: None, body: None });
    }

    fn add(&mut self, name: &'a str, new: Macro<'a>) {
        let all = self.by_name.entry(name).or_default();
        all.retain(|old| old.branch != new.branch);
        // With this many meanings a macro is unknown, whichever of them are kept.
        if all.len() == MAX_MEANINGS {
            all.remove(1);
        }
        all.push(new.into());
    }

    /// The meanings that `name` may have: the last one that is certain, and any later ones.
    fn meanings(&self, name: &str, conditions: &Conditions) -> &[Rc<Macro<'a>>] {
        let all = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        &all[all.iter().rposition(|it| conditions.is_inside(it.branch)).unwrap_or(0)..]
    }

    /// None if that is not known, because a build flag or an unread header may define `name`.
    pub fn is_defined(&self, name: &str, conditions: &Conditions) -> Option<bool> {
        match self.meanings(name, conditions) {
            [only] if conditions.is_inside(only.branch) => Some(only.body.is_some()),
            _ => None,
        }
    }

    pub fn expand(
        &mut self,
        tokens: Vec<Token<'a>>,
        conditions: &Conditions,
    ) -> Result<Vec<Token<'a>>> {
        if !tokens.iter().any(|it| it.is_identifier() && self.by_name.contains_key(it.text)) {
            return Ok(tokens);
        }
        let mut pending: Vec<_> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut expanded = Vec::new();
        while let Some(mut name) = self.next(&mut pending) {
            name.is_expanded |= self.active.contains(&name.text);
            let meanings = self.meanings(name.text, conditions).to_vec();
            if name.is_expanded || meanings.iter().all(|it| it.body.is_none()) {
                expanded.push(name);
                continue;
            }
            let takes_arguments = meanings.iter().any(|it| it.parameters.is_some());
            let call =
                if takes_arguments { self.take_call(&mut pending, &name)? } else { Vec::new() };
            if takes_arguments && call.is_empty() {
                expanded.push(name);
                continue;
            }
            ensure!(
                self.active.len() + self.depth < MAX_DEPTH,
                "the macro `{}` is nested more than {MAX_DEPTH} deep",
                shorten(name.text)
            );
            // Where the meaning depends on an `#if`, each one is written out in its own branch.
            let mut replacement = Vec::new();
            for meaning in &meanings {
                let mut tokens = self.substitute(meaning, &name, &call, conditions)?;
                if !conditions.is_inside(meaning.branch) {
                    tokens.iter_mut().for_each(|token| token.branch = meaning.branch);
                }
                replacement.extend(tokens);
            }
            self.active.push(name.text);
            pending.push(Pending::End);
            pending.extend(replacement.into_iter().rev().map(Pending::Token));
        }
        Ok(expanded)
    }

    fn next(&mut self, pending: &mut Vec<Pending<'a>>) -> Option<Token<'a>> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::End => drop(self.active.pop()),
            }
        }
    }

    /// Takes the parentheses after `name`, with their contents. Empty if there are none.
    fn take_call(
        &mut self,
        pending: &mut Vec<Pending<'a>>,
        name: &Token,
    ) -> Result<Vec<Token<'a>>> {
        let (mut call, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next(pending) {
            self.count(1, name)?;
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            call.push(token);
            match depth {
                0 if call.len() > 1 => return Ok(call),
                ..=0 => break,
                _ => {}
            }
        }
        pending.extend(call.into_iter().rev().map(Pending::Token));
        Ok(Vec::new())
    }

    /// The macro's body, with the arguments of `call` in place of its parameters.
    fn substitute(
        &mut self,
        meaning: &Macro<'a>,
        name: &Token<'a>,
        call: &[Token<'a>],
        conditions: &Conditions,
    ) -> Result<Vec<Token<'a>>> {
        let Some(body) = &meaning.body else {
            return Ok([&[Token { is_expanded: true, ..name.clone() }], call].concat());
        };
        let parameters = meaning.parameters.as_deref().unwrap_or_default();
        let arguments = split_arguments(call, parameters);
        let here = |kind, text| Token { kind, text, comment: "", ..name.clone() };
        let (mut tokens, mut last_part) = (Vec::<Token>::new(), 0);
        for (at, word) in body.iter().enumerate().filter(|(_, word)| word.text != "#") {
            let hashes = body[..at].iter().rev().take(2).take_while(|it| it.text == "#").count();
            let is_joined_to_next =
                matches!(&body[at + 1..], [a, b, ..] if [a.text, b.text] == ["#"; 2]);
            let argument = parameters.iter().position(|it| *it == word.text);
            let mut part = match argument.map(|it| arguments.get(it).copied().unwrap_or_default()) {
                None => vec![here(word.kind, word.text)],
                Some(_) if hashes == 1 => vec![here(Kind::Quoted, "\"…\"")],
                Some(argument) if hashes == 2 || is_joined_to_next => argument.to_vec(),
                Some(argument) => {
                    self.depth += 1;
                    let part = self.expand(argument.to_vec(), conditions)?;
                    self.depth -= 1;
                    part
                }
            };
            self.count(1 + parameters.len() / 16 + part.len(), name)?;
            if hashes < 2 {
                last_part = tokens.len();
            } else if let (Some(left), Some(right)) = (tokens[last_part..].last_mut(), part.first())
            {
                let text = [left.text, right.text].concat();
                self.count(text.len(), name)?;
                // `, ## __VA_ARGS__` does not make one token, and stays as it is.
                if let [only] = lexer::all(&text).take(2).collect::<Vec<_>>()[..] {
                    *left = here(only.kind, self.arena.alloc_str(&text));
                    part.remove(0);
                }
            }
            tokens.extend(part);
        }
        if meaning.parameters.is_none() {
            tokens.extend_from_slice(call);
        }
        self.count(1, name)?;
        Ok(tokens)
    }

    fn count(&mut self, tokens: usize, name: &Token) -> Result<()> {
        self.expanded_tokens += tokens;
        ensure!(
            self.expanded_tokens <= MAX_EXPANDED_TOKENS,
            "at `{}`, the macros expand to more than the limit of {MAX_EXPANDED_TOKENS} tokens",
            shorten(name.text)
        );
        Ok(())
    }
}

/// Only parentheses protect a comma from splitting a macro's arguments. Braces do not.
fn split_arguments<'t, 'a>(call: &'t [Token<'a>], parameters: &[&str]) -> Vec<&'t [Token<'a>]> {
    let [_, inner @ .., _] = call else { return Vec::new() };
    let mut depth = 0;
    let is_separator = |token: &Token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth == 0 && token.is(",")
    };
    inner.splitn(parameters.len(), is_separator).collect()
}
