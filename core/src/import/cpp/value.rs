//! The result of evaluating an expression.

use std::rc::Rc;

use super::number::Number;
use super::record::Record;
use super::tokens::{Tokens, source_text};
use crate::export::cpp::spelling::CppEnum;

/// Why a value is not known, and where.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub line: u32,
    pub cause: Rc<str>,
}

impl Unknown {
    pub fn depends_on_if(line: u32) -> Self {
        Self::new(line, "the value depends on an `#if`")
    }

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
    /// An enumerator, with its number if that is known.
    Enumerator(Rc<str>, Option<i32>),
    /// A copy of one of the engine's structs.
    Record(Rc<Record<'a>>),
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
        Self::Enumerator(value.enumerator().into(), None)
    }

    /// Why this value is unknown. If the value has no reason of its own, the result of `otherwise`.
    pub fn unknown_or(&self, otherwise: impl FnOnce() -> Unknown) -> Unknown {
        match self {
            Self::Qualified(_, unknown) | Self::Unknown(unknown) => unknown.clone(),
            _ => otherwise(),
        }
    }

    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Enumerator(_, number) => number.map(Number::Int),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<i32> {
        if let Number::Int(integer) = self.as_number()? { Some(integer) } else { None }
    }

    /// The value as a condition.
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Null => Some(false),
            Self::Variable(_) => Some(true),
            _ => self.as_number().map(Number::is_true),
        }
    }

    /// None if it is not known whether the two are equal.
    pub fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Enumerator(a, None), Self::Enumerator(b, _))
            | (Self::Enumerator(a, _), Self::Enumerator(b, None)) => Some(a == b),
            (Self::Null, pointer) | (pointer, Self::Null) => {
                pointer.as_bool().map(|is_set| !is_set)
            }
            _ => Some(self.as_number()?.apply("==", other.as_number()?)?.is_true()),
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_) | Self::Qualified(..))
    }

    pub fn enumerator_name(&self) -> Option<&str> {
        match self {
            Self::Qualified(name, _) | Self::Enumerator(name, _) => Some(name),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<usize> {
        if let Self::Variable(index) = self { Some(*index) } else { None }
    }

    pub fn as_enum<E: CppEnum>(&self) -> Option<E> {
        E::from_enumerator(self.enumerator_name()?)
    }
}
