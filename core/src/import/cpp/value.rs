//! The result of evaluating an expression.

use std::rc::Rc;

use super::number::Number;
use super::tokens::{Tokens, source_text};
use crate::export::cpp::spelling::CppEnum;

/// Why a value is not known, and where.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub line: u32,
    pub cause: Rc<str>,
}

impl Unknown {
    pub fn new(line: u32, cause: impl Into<Rc<str>>) -> Self {
        Self { line, cause: cause.into() }
    }

    pub fn cannot_evaluate(tokens: Tokens) -> Self {
        let line = tokens.first().map_or(1, |first| first.line);
        Self::new(line, format!("`{}` cannot be evaluated", source_text(tokens)))
    }
}

/// One value in braces, with its designator if it has one.
pub type Entry<'a> = (Option<&'a str>, Value<'a>);

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Number(Number),
    Null,
    /// A qualified name that is not a known variable. It is read as an enumerator where one is
    /// expected, and is unknown otherwise.
    Qualified(Rc<str>, Unknown),
    /// A variable or its address, as an index into the file's variables.
    Variable(usize),
    List(Rc<[Entry<'a>]>),
    /// A field that was never given a value.
    Unset,
    Unknown(Unknown),
}

impl Value<'_> {
    pub const ZERO: Self = Self::Number(Number::Int(0));

    pub fn enumerator(value: impl CppEnum) -> Self {
        Self::Qualified(value.enumerator().into(), Unknown::new(1, "an enumerator is not a number"))
    }

    /// Why this value is unknown. If the value has no reason of its own, the result of `otherwise`.
    pub fn unknown_or(&self, otherwise: impl FnOnce() -> Unknown) -> Unknown {
        match self {
            Self::Qualified(_, unknown) | Self::Unknown(unknown) => unknown.clone(),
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
