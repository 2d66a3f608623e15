//! The declared type of a variable, a parameter or a function's result.

use synth::pr32::{Curve, LfoTarget, Pitch, Wave};

use super::Reader;
use super::number::Number;
use super::record::Type;
use super::tokens::{Path, Token, Tokens, path};
use super::value::{Unknown, Value};
use super::variable::Content;
use crate::export::cpp::spelling::CppEnum;
use crate::import::report::shorten;

pub const ENGINE_ENUMS: &[&str] = &[Wave::TYPE, LfoTarget::TYPE, Curve::TYPE, Pitch::TYPE];
const CONSTANT: &[&str] = &["const", "constexpr", "consteval"];
const IGNORED: &[&str] = &["static", "inline", "constinit", "PROGMEM", "DRAM_ATTR", "IRAM_ATTR"];

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Struct(Type),
    Number,
    Enum,
    Auto,
    /// A type that the importer does not track.
    Other,
}

#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub path: Path<'a>,
    pub class: Class,
    /// For a pointer or a reference, whether what it refers to is `const`.
    pub is_const: bool,
    pub is_reference: bool,
    pub is_pointer: bool,
}

impl Declared<'_> {
    pub fn kind(&self) -> Option<Type> {
        if let Class::Struct(kind) = self.class { Some(kind) } else { None }
    }

    /// Whether code can change another variable through this one.
    pub fn can_change(&self) -> bool {
        (self.is_reference || self.is_pointer) && !self.is_const
    }
}

/// Skips specifiers and attributes. Returns the remaining tokens, and whether `const` or
/// `constexpr` was among them.
pub fn skip_specifiers<'a>(tokens: Tokens<'a>) -> (Tokens<'a>, bool) {
    let is_specifier = |it: &&Token| it.is_any(CONSTANT) || it.is_any(IGNORED) || it.is_attribute();
    let (skipped, rest) = tokens.split_at(tokens.iter().take_while(is_specifier).count());
    (rest, skipped.iter().any(|token| token.is_any(CONSTANT)))
}

impl<'a> Declared<'a> {
    /// Reads any `*` or `&` that `tokens` begin with.
    pub fn with_indirection(self, tokens: Tokens<'a>) -> (Self, Tokens<'a>) {
        let Some((punct, rest)) = tokens.split_first().filter(|it| it.0.is_any(&["&", "&&", "*"]))
        else {
            return (self, tokens);
        };
        let is_pointer = punct.is("*");
        (Self { is_pointer, is_reference: !is_pointer, ..self }, skip_specifiers(rest).0)
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn type_named(&self, path: Path) -> Option<Type> {
        Type::named(path.name).or_else(|| self.aliases.get(path.name).copied())
    }

    /// The enumerators of the game's enum `path`.
    pub(super) fn enumerators(&self, path: Path<'a>) -> Option<&[Value<'a>]> {
        match &self.scopes.variables[self.scopes.find(path)?].content {
            Content::Enum(enumerators) => Some(enumerators),
            _ => None,
        }
    }

    /// The type that `tokens` begin with, up to any `*` or `&`, and what follows it.
    pub(super) fn declared(&self, tokens: Tokens<'a>) -> Option<(Declared<'a>, Tokens<'a>)> {
        let (rest, is_const) = skip_specifiers(tokens);
        let (path, rest) = path(rest)?;
        let class = match self.type_named(path) {
            Some(kind) => Class::Struct(kind),
            None if Number::is_type(path.name) => Class::Number,
            None if path.name == "auto" => Class::Auto,
            None if ENGINE_ENUMS.contains(&path.name) || self.enumerators(path).is_some() => {
                Class::Enum
            }
            None => Class::Other,
        };
        // The rest of a type such as `unsigned long`.
        let more_words = rest.iter().take_while(|word| word.is_any(&["int", "long"])).count();
        let (rest, is_const_after) = skip_specifiers(&rest[more_words..]);
        let is_const = is_const || is_const_after;
        Some((Declared { path, class, is_const, is_reference: false, is_pointer: false }, rest))
    }

    /// `value` as it is after it is given to something of the type `to`.
    pub(super) fn converted(&self, value: &Value<'a>, to: Declared, line: u32) -> Value<'a> {
        let converted = match (to.class, value) {
            (_, Value::Unknown(_)) => None,
            (_, Value::Variable(_)) if to.is_pointer || to.is_reference => Some(value.clone()),
            (_, Value::Null) if to.is_pointer => Some(Value::Null),
            (Class::Number | Class::Enum, Value::List(_)) if to.is_pointer => Some(value.clone()),
            _ if to.is_pointer => None,
            (Class::Struct(kind), _) => match self.record(kind, value, line) {
                Ok(record) => Some(Value::Record(record.into())),
                Err(unknown) => Some(Value::Unknown(unknown)),
            },
            (_, Value::List(entries)) => match &entries[..] {
                [] if to.class == Class::Number => Some(self.converted(&Value::ZERO, to, line)),
                [(None, only)] => Some(self.converted(only, to, line)),
                _ => None,
            },
            (Class::Number, _) => {
                value.as_number().and_then(|it| it.cast(to.path.name)).map(Value::Number)
            }
            (Class::Auto, _) => Some(self.copy(value.clone(), line)),
            (_, Value::Enumerator(..) | Value::Qualified(..)) => Some(value.clone()),
            _ => None,
        };
        converted.unwrap_or_else(|| {
            let cause = || format!("the value as `{}` is not known", shorten(to.path.name));
            Value::Unknown(value.unknown_or(|| Unknown::new(line, cause())))
        })
    }
}
