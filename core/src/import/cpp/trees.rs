//! Builds token trees: a pair of brackets and its contents become one token.

use std::mem;

use anyhow::{Result, bail, ensure};

use super::sources::Sources;
use super::tokens::Token;
use crate::import::lexer::Kind;

const MAX_DEPTH: usize = 64;
const MAX_TOKENS: usize = 2_000_000;
/// Braces with more tokens than this and no name in them hold a picture or a map, and are emptied.
const MAX_TABLE_TOKENS: usize = 4096;

#[derive(Default)]
pub struct Trees<'a> {
    /// The contents of the innermost brackets.
    tokens: Vec<Token<'a>>,
    open: Vec<Open<'a>>,
    /// The tokens that are kept, in the files that are finished and in all.
    finished: usize,
    kept: usize,
    /// What `kept` was after the last identifier.
    last_identifier: usize,
}

struct Open<'a> {
    bracket: Token<'a>,
    outer: Vec<Token<'a>>,
    kept_before: usize,
}

impl<'a> Trees<'a> {
    /// Begins a file, and drops one that was not finished.
    pub fn begin(&mut self) {
        *self = Self { finished: self.finished, kept: self.finished, ..Self::default() };
    }

    pub fn ensure_room(&self, tokens: usize) -> Result<()> {
        ensure!(self.kept + tokens < MAX_TOKENS, "more than the limit of {MAX_TOKENS} tokens");
        Ok(())
    }

    pub fn count(&mut self, tokens: usize) -> Result<()> {
        self.kept += tokens;
        self.ensure_room(0)
    }

    pub fn push(&mut self, token: Token<'a>, sources: &Sources) -> Result<()> {
        self.count(1)?;
        match token.kind {
            Kind::Open => {
                ensure!(
                    self.open.len() < MAX_DEPTH,
                    "line {}: brackets are nested more than {MAX_DEPTH} deep",
                    sources.line_in_file(token.line)
                );
                let (outer, kept_before) = (mem::take(&mut self.tokens), self.kept);
                self.open.push(Open { bracket: token, outer, kept_before });
            }
            Kind::Close => self.close(&token, sources)?,
            _ => {
                if token.is_identifier() {
                    self.last_identifier = self.kept;
                }
                self.tokens.push(token);
            }
        }
        Ok(())
    }

    fn close(&mut self, closing: &Token, sources: &Sources) -> Result<()> {
        // A fragment of a file may have closing brackets with no opening ones.
        let Some(Open { mut bracket, outer, kept_before }) = self.open.pop() else { return Ok(()) };
        ensure!(
            closing.is(bracket.closing_bracket()),
            "line {}: `{}` does not close the `{}` of line {}",
            sources.line_in_file(closing.line),
            closing.text,
            bracket.text,
            sources.line_in_file(bracket.line)
        );
        bracket.inner = mem::replace(&mut self.tokens, outer).into();
        let is_table = bracket.opens('{') && self.last_identifier < kept_before;
        if is_table && self.kept - kept_before > MAX_TABLE_TOKENS {
            bracket.inner = [Token::new(Kind::Punct, "…", bracket.line, bracket.branch)].into();
            self.kept = kept_before + 1;
        }
        self.tokens.push(bracket);
        Ok(())
    }

    pub fn finish(&mut self, sources: &Sources) -> Result<Vec<Token<'a>>> {
        if let Some(Open { bracket, .. }) = self.open.pop() {
            let (line, text) = (sources.line_in_file(bracket.line), bracket.text);
            bail!("line {line}: `{text}` is never closed, so the text may have been cut off");
        }
        self.finished = self.kept;
        Ok(mem::take(&mut self.tokens))
    }
}
