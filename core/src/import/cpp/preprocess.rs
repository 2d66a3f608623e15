//! Turns a source file and the files that it includes into tokens, as the C++ preprocessor does.

use std::collections::HashSet;
use std::mem;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::conditions::Conditions;
use super::macros::Macros;
use super::number::Number;
use super::sources::{Source, Sources, is_header};
use super::tokens::Token;
use super::trees::Trees;
use crate::bank::{self, Bank};
use crate::export::cpp::{RUNTIME_BEGINS, RUNTIME_ENDS, SETTINGS_TAG};
use crate::import::Remark;
use crate::import::lexer::{self, Kind, Language, Lexeme};
use crate::import::merge::Merger;
use crate::import::report::shorten;

const MAX_INCLUDE_DEPTH: usize = 16;
const MAX_IF_DEPTH: usize = 256;
/// A header counts each time that it is included.
const MAX_BYTES_READ: usize = 256 << 20;
/// Macros are expanded in batches of about this many tokens, which keeps the memory small.
const BATCH: usize = 4096;

pub struct Preprocessor<'a, 'p> {
    sources: &'p mut Sources<'a>,
    merger: &'p mut Merger,
    macros: Macros<'a>,
    conditions: Conditions,
    trees: Trees<'a>,
    /// The tokens whose macros are not expanded yet, and how many parentheses are open in them.
    batch: (Vec<Token<'a>>, i32),
    /// The file being compiled, and then each file that is being included.
    open_files: Vec<Source<'a>>,
    /// The files that said `#pragma once`.
    read_once: HashSet<usize>,
    reads_includes: bool,
    has_included: bool,
    bytes_read: usize,
}

impl<'a, 'p> Preprocessor<'a, 'p> {
    pub fn new(sources: &'p mut Sources<'a>, merger: &'p mut Merger) -> Self {
        Self {
            macros: Macros::new(sources.arena),
            sources,
            merger,
            conditions: Conditions::default(),
            trees: Trees::default(),
            batch: Default::default(),
            open_files: Vec::new(),
            read_once: HashSet::new(),
            reads_includes: true,
            has_included: false,
            bytes_read: 0,
        }
    }

    /// A unit for each source file, and for each header that no other file includes.
    pub fn units(&mut self, paths: &[PathBuf]) -> Vec<Vec<Token<'a>>> {
        let (headers, sources): (Vec<_>, Vec<_>) = paths.iter().partition(|path| is_header(path));
        let mut units = Vec::new();
        for path in sources.into_iter().chain(headers) {
            if self.sources.is_open(path) {
                continue;
            }
            match self.sources.open(path).and_then(|main| self.unit(main)) {
                Ok(unit) => units.push(unit),
                Err(error) => self.merger.remarks().push(Remark {
                    file: Some(path.clone()),
                    ..Remark::new(0, format!("the file is left out: {error:#}"))
                }),
            }
        }
        units
    }

    /// The tokens of `main` and its includes. If those cannot be read, the tokens of `main` alone.
    pub fn unit(&mut self, main: Source<'a>) -> Result<Vec<Token<'a>>> {
        match self.attempt(main, true) {
            Err(error) if self.has_included => {
                let tokens = self.attempt(main, false)?;
                let text = format!("the included files are left out: {error:#}");
                self.merger.remark(main.lines_before + 1, text);
                Ok(tokens)
            }
            outcome => outcome,
        }
    }

    fn attempt(&mut self, main: Source<'a>, reads_includes: bool) -> Result<Vec<Token<'a>>> {
        (self.reads_includes, self.has_included) = (reads_includes, false);
        (self.batch, self.open_files, self.read_once) = Default::default();
        self.macros.forget_all();
        self.conditions = Conditions::default();
        self.trees.begin();
        self.read(main)?;
        self.trees.finish(self.sources)
    }

    /// Skips comments, dead branches and an exported header's runtime.
    fn read(&mut self, source: Source<'a>) -> Result<()> {
        // An empty file counts too, so that the number of includes is limited.
        self.bytes_read += source.text.len().max(4096);
        ensure!(
            self.bytes_read <= MAX_BYTES_READ,
            "with each use of a header counted, there is more code than the limit of {} MiB",
            MAX_BYTES_READ >> 20
        );
        self.open_files.push(source);
        let (mut comment, mut is_runtime) = ("", false);
        let mut lexemes = lexer::all(source.text).map(clipped).peekable();
        while let Some(Lexeme { kind, text, line, .. }) = lexemes.next() {
            let line = source.lines_before + line;
            match kind {
                Kind::Directive => {
                    self.expand_batch()?;

                    let next = lexemes.peek().filter(|next| next.kind == Kind::Directive);
                    self.directive(text, next.map(|next| next.text), line)?;
                }
                _ if self.conditions.is_dead() => {}
                Kind::Comment => {
                    comment = text.trim_end();
                    is_runtime =
                        comment == RUNTIME_BEGINS || (is_runtime && comment != RUNTIME_ENDS);
                    self.read_settings(comment, line);
                }
                _ if is_runtime => {}
                _ => {
                    let (branch, comment) = (self.conditions.branch(), mem::take(&mut comment));
                    self.push(Token { comment, ..Token::new(kind, text, line, branch) })?;
                }
            }
        }
        self.open_files.pop();
        self.expand_batch()
    }

    fn push(&mut self, token: Token<'a>) -> Result<()> {
        let (batch, depth) = &mut self.batch;
        *depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        let may_end = *depth <= 0 && !token.is_identifier() && !token.is(")");
        batch.push(token);
        if batch.len() >= BATCH && may_end {
            return self.expand_batch();
        }
        self.trees.ensure_room(batch.len())
    }

    fn expand_batch(&mut self) -> Result<()> {
        let tokens = self.macros.expand(mem::take(&mut self.batch).0, &self.conditions)?;
        tokens.into_iter().try_for_each(|token| self.trees.push(token, self.sources))
    }

    /// Passes the settings in an exported header to the merger.
    fn read_settings(&mut self, comment: &str, line: u32) {
        let settings = comment.strip_prefix(SETTINGS_TAG);
        match settings.filter(|it| it.contains(bank::file::FORMAT)).map(bank::file::parse) {
            Some(Ok(Bank::Pr32(source))) => self.merger.settings(line, &source),
            Some(_) => self.merger.remark(line, "the bank's settings here cannot be read"),
            None => {}
        }
    }

    /// `next` is the following directive, if no code is between them.
    fn directive(&mut self, text: &'a str, next: Option<&str>, line: u32) -> Result<()> {
        let words = words_of(text)?;
        let [keyword, rest @ ..] = &words[..] else { return Ok(()) };
        let branch = self.conditions.branch();
        let condition = || words.iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
        match (keyword.text, rest) {
            ("if" | "ifdef" | "ifndef", _) => {
                let depth = self.conditions.depth();
                ensure!(depth < MAX_IF_DEPTH, "`#if`s are nested more than {MAX_IF_DEPTH} deep");
                let holds = self.holds(keyword.text, rest, line)?;
                let is_guard = is_include_guard(&words, &words_of(next.unwrap_or("#"))?);
                self.conditions.begin(&condition(), holds.or(is_guard.then_some(true)));
            }
            ("elif" | "elifdef" | "elifndef", _) => {
                let holds = self.holds(&keyword.text[2..], rest, line)?;
                self.conditions.next(&condition(), holds);
            }
            ("else", _) => self.conditions.next("", Some(true)),
            ("endif", _) => self.conditions.end(),
            _ if self.conditions.is_dead() => {}
            ("define", _) => {
                self.trees.count(rest.len())?;
                self.macros.define(rest, branch);
            }
            ("undef", [name]) => self.macros.undefine(name.text, branch),
            ("pragma", [once]) if once.text == "once" => {
                self.read_once.extend(self.open_files.last().map(|file| file.index));
            }
            ("include", [name]) if name.kind == Kind::Quoted && self.reads_includes => {
                self.include(name.text.trim_matches('"'), line)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Evaluates a condition that is a number, a macro for a number, or a test for a macro.
    fn holds(&mut self, keyword: &str, words: &[Lexeme<'a>], line: u32) -> Result<Option<bool>> {
        let negations = words.iter().take_while(|it| it.text == "!").count();
        let is_negated = (negations % 2 == 1) != (keyword == "ifndef");
        let bare: Vec<_> = words[negations..].iter().filter(|it| !"()".contains(it.text)).collect();
        let holds = match (keyword, &bare[..]) {
            ("ifdef" | "ifndef", [name]) | ("if", [Lexeme { text: "defined", .. }, name]) => {
                self.macros.is_defined(name.text, &self.conditions)
            }
            ("if", [word]) => {
                let branch = self.conditions.branch();
                let tokens = vec![Token::new(word.kind, word.text, line, branch)];
                match &self.macros.expand(tokens, &self.conditions)?[..] {
                    [value] if value.branch == branch => {
                        Number::parse(value.text).map(Number::is_true)
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        Ok(holds.map(|holds| holds != is_negated))
    }

    fn include(&mut self, name: &str, line: u32) -> Result<()> {
        let (main, from) = (self.open_files[0], self.open_files[self.open_files.len() - 1]);
        let name_shown = shorten(name);
        match self.sources.include(name, from, main) {
            Ok(Some(file)) if !self.read_once.contains(&file.index) => {
                self.has_included = true;
                ensure!(
                    self.open_files.len() <= MAX_INCLUDE_DEPTH,
                    "includes are nested more than {MAX_INCLUDE_DEPTH} deep"
                );
                // Only the innermost file is named.
                let is_named = |error: &anyhow::Error| error.chain().len() > 1;
                self.read(file)
                    .map_err(|it| if is_named(&it) { it } else { it.context(name_shown) })?;
            }
            Ok(_) => {}
            Err(error) => {
                self.merger.remark(line, format!("{name_shown:?} is not read: {error:#}"))
            }
        }
        Ok(())
    }
}

/// A token may be read any number of times, so a very long name is cut, and a very long number is
/// not read as one.
fn clipped(lexeme: Lexeme) -> Lexeme {
    const MAX_BYTES: usize = 2048;
    match lexeme.kind {
        Kind::Identifier => {
            Lexeme { text: &lexeme.text[..lexeme.text.floor_char_boundary(MAX_BYTES)], ..lexeme }
        }
        Kind::Number if lexeme.text.len() > MAX_BYTES => {
            Lexeme { kind: Kind::Punct, text: "…", ..lexeme }
        }
        _ => lexeme,
    }
}

/// The words after a directive's `#`.
fn words_of(directive: &str) -> Result<Vec<Lexeme<'_>>> {
    const MAX_WORDS: usize = 100_000;
    let all = lexer::all_in(&directive[1..], Language::Directive).map(clipped);
    let words: Vec<_> = all.filter(|it| it.kind != Kind::Comment).take(MAX_WORDS + 1).collect();
    ensure!(words.len() <= MAX_WORDS, "a directive has more than the limit of {MAX_WORDS} tokens");
    Ok(words)
}

/// Whether these are `#ifndef NAME` and `#define NAME`. With a value, the second would be a default
/// that a build flag can replace.
fn is_include_guard(first: &[Lexeme], second: &[Lexeme]) -> bool {
    let bare: Vec<_> = first.iter().map(|it| it.text).filter(|it| !"()".contains(it)).collect();
    let (["ifndef", name] | ["if", "!", "defined", name]) = bare[..] else { return false };
    match second {
        [define, defined] => [define.text, defined.text] == ["define", name],
        [define, defined, _] => {
            [define.text, defined.text] == ["define", name] && name.ends_with("_H")
        }
        _ => false,
    }
}
