//! Tokens, and the small patterns that they form.

use crate::import::lexer::Kind;
use crate::import::report::shorten;

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// For brackets, the opening one.
    pub text: &'a str,
    pub line: u32,
    /// A number that identifies the `#if` branch that the token is in. Zero outside any `#if`.
    pub branch: u32,
    /// The line comment just before it.
    pub comment: &'a str,
    /// The contents of brackets.
    pub inner: Box<[Token<'a>]>,
    /// Whether it is a macro's name that must not be expanded again.
    pub is_expanded: bool,
}

/// Identifies a place in the source. Two uses of a macro on one line are one place.
pub type Site = (u32, *const u8);

impl<'a> Token<'a> {
    pub fn new(kind: Kind, text: &'a str, line: u32, branch: u32) -> Self {
        Self { kind, text, line, branch, comment: "", inner: Box::default(), is_expanded: false }
    }

    pub fn site(&self) -> Site {
        (self.line, self.text.as_ptr())
    }

    /// Empty if this is not an opening bracket.
    pub fn closing_bracket(&self) -> &'static str {
        match self.text {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            _ => "",
        }
    }

    /// Whether this is like `[[nodiscard]]`.
    pub fn is_attribute(&self) -> bool {
        self.opens('[') && self.inner.first().is_some_and(|it| it.opens('['))
    }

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

/// The tokens as they might be written, shortened for a message.
pub fn source_text(tokens: Tokens) -> String {
    fn write(tokens: Tokens, text: &mut String) {
        for (at, token) in tokens.iter().enumerate() {
            if text.len() > 400 {
                return;
            }
            let is_operator =
                token.kind == Kind::Punct && !token.is_any(&["::", ".", "->", "&", ","]);
            let follows_word = at > 0 && tokens[at - 1].is_identifier() && token.is_identifier();
            text.extend(((is_operator && at > 0) || follows_word).then_some(' '));
            text.push_str(&shorten(token.text));
            text.extend(((is_operator && at > 0) || token.is(",")).then_some(' '));
            write(&token.inner, text);
            text.push_str(token.closing_bracket());
        }
    }
    let mut text = String::new();
    write(tokens, &mut text);
    shorten(&text)
}
