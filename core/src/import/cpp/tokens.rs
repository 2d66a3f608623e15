//! Parses source text into token trees: a pair of brackets and its contents are one token.

use std::mem;

use anyhow::{Result, bail, ensure};

use super::macros::Macros;
use crate::bank::{self, Bank};
use crate::export::cpp::{RUNTIME_BEGINS, RUNTIME_ENDS, SETTINGS_TAG};
use crate::import::lexer::{self, Kind, Lexeme};
use crate::import::merge::Merger;
use crate::import::report::shorten;

const MAX_DEPTH: usize = 64;
const MAX_TOKENS: usize = 2_000_000;

#[derive(Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// For brackets, the text from the opening bracket to the closing one.
    pub text: &'a str,
    pub line: u32,
    /// A number that identifies the `#if` branch that the token is in. Zero outside any `#if`.
    pub branch: u32,
    /// The line comment just before it.
    pub comment: &'a str,
    pub inner: Box<[Token<'a>]>,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text)
    }

    pub fn is_identifier(&self) -> bool {
        self.kind == Kind::Identifier
    }

    pub fn opens(&self, bracket: char) -> bool {
        self.kind == Kind::Open && self.text.starts_with(bracket)
    }
}

/// A name and its last qualifier. The qualifier is `this` for `this->`, and empty for a leading
/// `::`.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub qualifier: Option<&'a str>,
    pub has_more_qualifiers: bool,
    pub name: &'a str,
    pub branch: u32,
}

impl<'a> Path<'a> {
    pub fn plain(name: &'a str, branch: u32) -> Self {
        Self { qualifier: None, has_more_qualifiers: false, name, branch }
    }
}

pub type Tokens<'a> = &'a [Token<'a>];

/// The name that `tokens` begin with, and what follows it.
pub fn path<'a>(tokens: Tokens<'a>) -> Option<(Path<'a>, Tokens<'a>)> {
    let (qualifier, tokens) = match tokens {
        [this, arrow, rest @ ..] if this.is("this") && arrow.is("->") => (Some("this"), rest),
        [colons, rest @ ..] if colons.is("::") => (Some(""), rest),
        _ => (None, tokens),
    };
    let (first, mut rest) = tokens.split_first().filter(|(first, _)| first.is_identifier())?;
    let mut path = Path { qualifier, ..Path::plain(first.text, first.branch) };
    while let [colons, word, after @ ..] = rest
        && colons.is("::")
        && word.is_identifier()
    {
        path.has_more_qualifiers = path.qualifier.is_some();
        (path.qualifier, path.name, rest) = (Some(path.name), word.text, after);
    }
    Some((path, rest))
}

/// What comes before the first of `stops`, and the rest from there on.
pub fn until<'a>(tokens: Tokens<'a>, stops: &[&str]) -> (Tokens<'a>, Tokens<'a>) {
    tokens.split_at(tokens.iter().position(|token| token.is_any(stops)).unwrap_or(tokens.len()))
}

pub fn arguments<'a>(brackets: &'a Token<'a>) -> impl Iterator<Item = Tokens<'a>> {
    brackets.inner.split(|token| token.is(",")).filter(|argument| !argument.is_empty())
}

/// Every identifier in `token`, at any depth.
pub fn identifiers_in<'a>(token: &Token<'a>) -> Vec<&'a str> {
    if token.is_identifier() {
        vec![token.text]
    } else {
        token.inner.iter().flat_map(identifiers_in).collect()
    }
}

pub fn source_text(tokens: Tokens) -> String {
    let spaced = |token: &Token| match token.kind {
        Kind::Punct if !token.is_any(&["::", ".", "->", "&"]) => format!(" {} ", token.text),
        _ => shorten(token.text),
    };
    shorten(&tokens.iter().take(40).map(spaced).collect::<String>())
}

/// Skips comments, `#if 0` and an exported header's runtime. Passes that header's settings to
/// `merger`.
pub fn parse<'a>(text: &'a str, merger: &mut Merger) -> Result<(Vec<Token<'a>>, Macros<'a>)> {
    let (mut tokens, mut open) = (Vec::new(), Vec::<(Lexeme, Vec<Token>)>::new());
    let (mut conditions, mut comment, mut is_runtime) = (Conditions::default(), "", false);
    let (mut macros, mut macro_tokens) = (Macros::default(), 0);
    for (count, lexeme) in lexer::all(text).enumerate() {
        let Lexeme { kind, line, .. } = lexeme;
        ensure!(count + macro_tokens < MAX_TOKENS, "more than the limit of {MAX_TOKENS} tokens");
        match kind {
            Kind::Directive => {
                conditions.follow(lexeme.text);
                if !conditions.is_dead() {
                    macro_tokens += macros.define(lexeme.text, MAX_TOKENS);
                }
            }
            _ if conditions.is_dead() => {}
            Kind::Comment => {
                comment = lexeme.text.trim_end();
                is_runtime = comment == RUNTIME_BEGINS || (is_runtime && comment != RUNTIME_ENDS);
                let settings = comment.strip_prefix(SETTINGS_TAG);
                match settings.filter(|it| it.contains(bank::file::FORMAT)).map(bank::file::parse) {
                    Some(Ok(Bank::Pr32(source))) => merger.settings(line, &source),
                    Some(_) => merger.remark(line, "the bank's settings here cannot be read"),
                    None => {}
                }
            }
            _ if is_runtime => {}
            // A fragment of a file may have closing brackets with no opening ones.
            Kind::Close if open.is_empty() => {}
            Kind::Close => {
                let (opener, outer) = open.pop().expect("checked above");
                let is_pair = ["()", "{}", "[]"].contains(&&*[opener.text, lexeme.text].concat());
                let (opened, closed, from) = (opener.text, lexeme.text, opener.line);
                ensure!(
                    is_pair,
                    "line {line}: `{closed}` does not close the `{opened}` of line {from}"
                );
                let inner = mem::replace(&mut tokens, outer).into_boxed_slice();
                let group = tokens.last_mut().expect("the opening bracket");
                (group.text, group.inner) = (&text[opener.offset..=lexeme.offset], inner);
            }
            _ => {
                let (text, branch, inner) = (lexeme.text, conditions.branch(), Box::default());
                tokens.push(Token { kind, text, line, branch, comment, inner });
                comment = "";
                if kind == Kind::Open {
                    ensure!(
                        open.len() < MAX_DEPTH,
                        "line {line}: brackets are nested more than {MAX_DEPTH} deep"
                    );
                    open.push((lexeme, mem::take(&mut tokens)));
                }
            }
        }
    }
    if let Some((Lexeme { line, text, .. }, _)) = open.pop() {
        bail!("line {line}: `{text}` is never closed, so the text may have been cut off");
    }
    Ok((tokens, macros))
}

/// The `#if`s that are open. Only `#if 0` and `#if 1` can be evaluated.
#[derive(Default)]
struct Conditions {
    open: Vec<Branch>,
    branches: u32,
}

struct Branch {
    number: u32,
    is_dead: bool,
    /// Whether the branches after this one are dead.
    is_final: bool,
}

impl Conditions {
    fn follow(&mut self, directive: &str) {
        let mut words = lexer::code(&directive[1..]).map(|lexeme| lexeme.text);
        let is_dead = match words.next().unwrap_or_default() {
            "if" | "ifdef" | "ifndef" => self.is_dead(),
            "else" | "elif" | "elifdef" | "elifndef" => {
                self.open.pop().is_some_and(|branch| branch.is_final)
            }
            "endif" => return self.open.truncate(self.open.len().saturating_sub(1)),
            _ => return,
        };
        let condition: Vec<_> = words.take(2).collect();
        self.branches += 1;
        self.open.push(Branch {
            number: self.branches,
            is_dead: is_dead || matches!(condition[..], ["0" | "false"]),
            is_final: is_dead || matches!(condition[..], ["1" | "true"]),
        });
    }

    fn is_dead(&self) -> bool {
        self.open.last().is_some_and(|branch| branch.is_dead)
    }

    fn branch(&self) -> u32 {
        self.open.last().map_or(0, |branch| branch.number)
    }
}
