//! What an expression comes to.

use std::rc::Rc;

use super::number::Number;
use super::tokens::{Tokens, spelled};
use crate::export::cpp::spelling::CppEnum;

/// Why a value is not known, and where.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub line: u32,
    pub cause: Rc<str>,
}

impl Doubt {
    pub fn new(line: u32, cause: impl Into<Rc<str>>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub fn about(tokens: Tokens) -> Self {
        let line = tokens.first().map_or(1, |first| first.line);
        Self::new(line, format!("`{}` cannot be evaluated", spelled(tokens)))
    }
}

/// One value in braces, with its designator if it has one.
pub type Entry<'a> = (Option<&'a str>, Value<'a>);

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Number(Number),
    Null,
    /// A qualified name that is no variable here: an enumerator, if it is one that is wanted.
    Qualified(Rc<str>, Doubt),
    /// A variable or its address, by its place among the file's variables.
    Variable(usize),
    List(Rc<[Entry<'a>]>),
    /// A field that was never given a value.
    Unset,
    Unknown(Doubt),
}

impl Value<'_> {
    pub const ZERO: Self = Self::Number(Number::Int(0));

    pub fn enumerator(value: impl CppEnum) -> Self {
        Self::Qualified(value.enumerator().into(), Doubt::new(1, "an enumerator is not a number"))
    }

    /// The doubt that this value carries, or else `otherwise`.
    pub fn doubt(&self, otherwise: impl FnOnce() -> Doubt) -> Doubt {
        match self {
            Self::Qualified(_, doubt) | Self::Unknown(doubt) => doubt.clone(),
            _ => otherwise(),
        }
    }

    pub fn as_number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn as_variable(&self) -> Option<usize> {
        if let Self::Variable(index) = self { Some(*index) } else { None }
    }

    pub fn as_enum<E: CppEnum>(&self) -> Option<E> {
        if let Self::Qualified(name, _) = self { E::from_enumerator(name) } else { None }
    }
}
