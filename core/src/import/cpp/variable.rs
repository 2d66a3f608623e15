//! A variable, and what is known about it.

use super::record::{Record, Type};
use super::tokens::Site;
use super::types::Declared;
use super::value::{Unknown, Value};

#[derive(Default)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// The comment before its declaration.
    pub comment: &'a str,
    /// Where it is declared.
    pub site: Site,
    pub content: Content<'a>,
    /// The type of a local number or enum that assignments may change.
    pub declared: Option<Declared<'a>>,
    pub is_const: bool,
    /// Whether it keeps its values between calls, as a global, a member or a static does.
    pub is_persistent: bool,
    pub branch: u32,
    /// Set if another `#if` branch declares the same name. Outside this variable's branch, the name
    /// refers to this entry, whose value is unknown.
    pub ambiguous_entry: Option<usize>,
    /// The depth of its scope.
    pub depth: usize,
    /// Whether its scope is a file, a namespace or a class.
    pub is_global: bool,
    /// Whether it has been imported or reported with its current values.
    pub is_collected: bool,
    /// Set when the variable escapes to other code, which may change it.
    pub escaped: Option<Unknown>,
    pub last_play: Option<Play>,
}

#[derive(Default)]
pub enum Content<'a> {
    Record(Record<'a>),
    Array(Type, u32, Value<'a>),
    /// A number, an enumerator, a pointer or a table of numbers. If the variable is not `const`,
    /// it is tracked until something may change it.
    Constant(Value<'a>),
    /// The name of an enum, with its enumerators.
    Enum(Vec<Value<'a>>),
    /// A function parameter or a range-based `for` variable that has not been changed.
    Parameter,
    /// A variable that is defined elsewhere, or whose type is not tracked.
    #[default]
    Untracked,
    Unknown(Unknown),
}

#[derive(Clone)]
pub struct Play {
    pub basic_block: usize,
    /// The `#if` branches of the play, and of the calls that led to it.
    pub branches: Vec<u32>,
    /// Its sound, among the findings.
    pub sound: usize,
    /// The clock's time when the sound began.
    pub began_ms: f64,
    /// The clock's count of unknown waits at this play.
    pub unknown_waits: usize,
}

impl Variable<'_> {
    /// The depth of the outermost scope in which it lives.
    pub fn lifetime(&self) -> usize {
        if self.is_global { 0 } else { self.depth }
    }
}
