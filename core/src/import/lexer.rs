//! Splits C++ into tokens. It is also used for JSON and JavaScript.

use logos::{Lexer, Logos};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Language {
    #[default]
    Cpp,
    /// What follows the `#` of a directive. There, `#` is an operator.
    Directive,
    /// JavaScript, which may be inside HTML or inside a chat message. `#` begins nothing, and a
    /// quote that has a bracket in it is read as code.
    Script,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(extras = Language)]
#[logos(skip r"[ \t\n\x0B\x0C\u{A0}\u{FEFF}\\]+")]
pub enum Kind {
    #[regex(r"[A-Za-z_$\u{C0}-\u{FEFE}][A-Za-z0-9_$\u{C0}-\u{FEFE}]*")]
    Identifier,
    #[regex(r"\.?[0-9]([0-9A-Za-z_.']|[eE][+-])*")]
    Number,
    #[regex(r#"["']"#, quoted)]
    #[regex(r#"(u8|[uUL])?R""#, raw_string)]
    Quoted,
    #[token("//", rest_of_line)]
    #[token("/*", block_comment)]
    Comment,
    #[token("#", directive)]
    Directive,
    #[regex(r"::|->|\+\+|--|&&|\|\||<<=?|>>=?|[-+*/%&|^=!<>]=|[-+*/%&|^=!<>~?:;,.]")]
    Punct,
    #[regex(r"[({\[]")]
    Open,
    #[regex(r"[)}\]]")]
    Close,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
    pub line: u32,
}

/// A character that is not valid in C++ becomes a [`Kind::Punct`].
pub fn all(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    all_in(text, Language::Cpp)
}

pub fn all_in(text: &str, language: Language) -> impl Iterator<Item = Lexeme<'_>> {
    let (mut line, mut counted) = (1, 0);
    Kind::lexer_with_extras(text, language).spanned().map(move |(kind, span)| {
        line += text.as_bytes()[counted..span.start].iter().filter(|&&b| b == b'\n').count() as u32;
        counted = span.start;
        let kind = kind.unwrap_or(Kind::Punct);
        Lexeme { kind, offset: span.start, text: text.get(span).unwrap_or_default(), line }
    })
}

pub fn code(text: &str) -> impl Iterator<Item = Lexeme<'_>> {
    all(text).filter(|lexeme| lexeme.kind != Kind::Comment)
}

/// Advances to the first of `stops` that has no backslash before it.
fn advance_to(lexer: &mut Lexer<Kind>, stops: &[u8]) {
    let (rest, mut at) = (lexer.remainder().as_bytes(), 0);
    while at < rest.len() && !stops.contains(&rest[at]) {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    lexer.bump(at.min(rest.len()));
}

fn advance_past(lexer: &mut Lexer<Kind>, end: &str) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(end).map_or(rest.len(), |at| at + end.len()));
}

fn rest_of_line(lexer: &mut Lexer<Kind>) {
    let rest = lexer.remainder();
    let mut ends = rest.match_indices('\n').map(|(at, _)| at);
    lexer.bump(ends.find(|&at| !rest[..at].ends_with('\\')).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<Kind>) {
    advance_past(lexer, "*/");
}

/// A block comment that begins in a directive may continue the directive on the next line.
fn directive(lexer: &mut Lexer<Kind>) {
    while lexer.extras == Language::Cpp {
        advance_to(lexer, b"\n/\"");
        match lexer.remainder().as_bytes() {
            [b'/', b'*', ..] => block_comment(lexer),
            [b'/', b'/', ..] => return rest_of_line(lexer),
            [b'/', ..] => lexer.bump(1),
            [b'"', ..] => {
                lexer.bump(1);
                close_quote(lexer, b'"');
            }
            _ => return,
        }
    }
}

fn quoted(lexer: &mut Lexer<Kind>) {
    let quote = lexer.slice().as_bytes()[0];
    let stop =
        lexer.remainder().bytes().find(|byte| [quote, b'\n', b'(', b'[', b'{'].contains(byte));
    if lexer.extras != Language::Script || stop == Some(quote) {
        close_quote(lexer, quote);
    }
}

/// A quote that is never closed ends with its line.
fn close_quote(lexer: &mut Lexer<Kind>, quote: u8) {
    advance_to(lexer, &[quote, b'\n']);
    lexer.bump(usize::from(lexer.remainder().as_bytes().first() == Some(&quote)));
}

fn raw_string(lexer: &mut Lexer<Kind>) {
    let delimiter: String = lexer.remainder().chars().take(16).take_while(|&c| c != '(').collect();
    advance_past(lexer, &format!("){delimiter}\""));
}
