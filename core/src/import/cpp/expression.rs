//! Evaluates literals, arithmetic, casts, braces, and fields of known variables.

use super::Reader;
use super::number::Number;
use super::record::{Record, Type};
use super::scopes::Content;
use super::tokens::{Token, Tokens, arguments, path};
use super::value::{Entry, Unknown, Value};
use crate::import::lexer::Kind;

/// A value, and the tokens after it.
type Parsed<'a> = Result<(Value<'a>, Tokens<'a>), Unknown>;

/// Binary operators, from the lowest precedence to the highest.
const OPERATORS: &[&[&str]] = &[&["+", "-"], &["*", "/"]];

impl<'a> Reader<'a, '_> {
    pub(super) fn evaluate(&self, tokens: Tokens<'a>, line: u32) -> Value<'a> {
        if tokens.is_empty() {
            return Value::Unknown(Unknown::new(line, "a value is missing"));
        }
        if let Some(other) = tokens.iter().find(|token| token.branch != tokens[0].branch) {
            return Value::Unknown(Unknown::new(other.line, "the value depends on an `#if`"));
        }
        match self.binary(tokens, OPERATORS, tokens) {
            Ok((value, [])) => value,
            Ok(_) => Value::Unknown(Unknown::cannot_evaluate(tokens)),
            Err(unknown) => Value::Unknown(unknown),
        }
    }

    /// Evaluates the value assigned to `target`. It is unknown if it is in a different `#if` branch
    /// from `target`.
    pub(super) fn evaluate_for(&self, target: &Token, tokens: Tokens<'a>) -> Value<'a> {
        match tokens.first().filter(|first| first.branch != target.branch) {
            Some(other) => {
                Value::Unknown(Unknown::new(other.line, "the value depends on an `#if`"))
            }
            None => self.evaluate(tokens, target.line),
        }
    }

    /// `value` as one of the engine's structs.
    pub(super) fn record(
        &self,
        kind: Type,
        value: &Value<'a>,
        line: u32,
    ) -> Result<Record<'a>, Unknown> {
        let wrong = || Unknown::new(line, "the value has the wrong type");
        match value {
            Value::List(entries) => match &entries[..] {
                [(None, copied @ (Value::Variable(_) | Value::List(_)))] => {
                    self.record(kind, copied, line)
                }
                _ => Record::from_list(kind, line, entries, self.merger.engine()),
            },
            Value::Variable(index) => {
                let record = self.record_in(*index, wrong)?;
                (record.kind == kind).then(|| Record { line, ..record.clone() }).ok_or_else(wrong)
            }
            other => Err(other.unknown_or(wrong)),
        }
    }

    fn record_in(
        &self,
        index: usize,
        otherwise: impl Fn() -> Unknown,
    ) -> Result<&Record<'a>, Unknown> {
        let variable = &self.scopes.variables[index];
        match (&variable.escaped, &variable.content) {
            (Some(unknown), _) | (_, Content::Unknown(unknown)) => Err(unknown.clone()),
            (_, Content::Record(record)) => Ok(record),
            _ => Err(otherwise()),
        }
    }

    fn binary(&self, tokens: Tokens<'a>, levels: &[&[&str]], expression: Tokens<'a>) -> Parsed<'a> {
        let Some((operators, higher_levels)) = levels.split_first() else {
            return self.unary(tokens, expression);
        };
        let (mut left, mut rest) = self.binary(tokens, higher_levels, expression)?;
        while let [operator, after @ ..] = rest
            && operator.is_any(operators)
        {
            let (right, after) = self.binary(after, higher_levels, expression)?;
            (left, rest) = (arithmetic(&left, operator.text, &right, expression)?, after);
        }
        Ok((left, rest))
    }

    fn unary(&self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let is_prefix =
            |token: &'a Token| token.is_any(&["-", "+", "&"]) || cast_in(token).is_some();
        let (prefixes, rest) =
            tokens.split_at(tokens.iter().take_while(|it| is_prefix(it)).count());
        let (mut value, rest) = self.primary(rest, expression)?;
        for prefix in prefixes.iter().rev() {
            if prefix.is("-") {
                value = arithmetic(&Value::Number(Number::Int(-1)), "*", &value, expression)?;
            } else if let Some(to) = cast_in(prefix) {
                value = cast(&value, to, expression)?;
            }
        }
        Ok((value, rest))
    }

    fn primary(&self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let unknown = || Unknown::cannot_evaluate(expression);
        let (first, rest) = tokens.split_first().ok_or_else(unknown)?;
        let value = match first.text {
            "true" | "false" => Value::Number(Number::Int(first.is("true").into())),
            "nullptr" | "NULL" => Value::Null,
            _ if first.kind == Kind::Number => {
                Value::Number(Number::parse(first.text).ok_or_else(unknown)?)
            }
            _ if first.opens('(') => self.evaluate(&first.inner, first.line),
            _ if first.opens('{') => self.list(first),
            "sizeof" => match rest {
                [array, over, again, element, rest @ ..] if over.is("/") && again.is("sizeof") => {
                    return Ok((self.size_ratio(array, element).ok_or_else(unknown)?, rest));
                }
                _ => return Err(unknown()),
            },
            "static_cast" => match rest.get(1..).and_then(path) {
                Some((to, [close, operand, rest @ ..])) if close.is(">") && operand.opens('(') => {
                    return Ok((
                        cast(&self.evaluate(&operand.inner, first.line), to.name, expression)?,
                        rest,
                    ));
                }
                _ => return Err(unknown()),
            },
            _ => return self.named(tokens, expression),
        };
        Ok((value, rest))
    }

    fn named(&self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let (name, rest) = path(tokens).ok_or_else(|| Unknown::cannot_evaluate(expression))?;
        let unknown =
            |extra: usize| Unknown::cannot_evaluate(&tokens[..tokens.len() - rest.len() + extra]);
        Ok(match (self.scopes.find(name), rest) {
            (_, [call, ..]) if call.opens('(') && self.macros.has(name.name) => {
                return Err(unknown(1));
            }
            _ if self.macros.has(name.name) => (Value::Unknown(unknown(0)), rest),
            (_, [braces, rest @ ..]) if braces.opens('{') && self.type_named(name).is_some() => {
                (self.list(braces), rest)
            }
            (_, [call, rest @ ..]) if call.opens('(') => {
                (self.call(name, call).ok_or_else(|| unknown(1))?, rest)
            }
            (Some(variable), [dot, field, rest @ ..]) if dot.is(".") => {
                let record = self.record_in(variable, || unknown(2))?;
                let index = record.kind.field(field.text, self.merger.engine());
                (record.values[index.ok_or_else(|| unknown(2))?].clone(), rest)
            }
            (Some(index), _) => match &self.scopes.variables[index].content {
                Content::Constant(value) => (value.clone(), rest),
                Content::Parameter | Content::Untracked => (Value::Unknown(unknown(0)), rest),
                Content::Unknown(unknown) => (Value::Unknown(unknown.clone()), rest),
                Content::Record(_) | Content::Array(..) => (Value::Variable(index), rest),
            },
            _ if name.qualifier.is_some() => (Value::Qualified(name.name.into(), unknown(0)), rest),
            _ => (Value::Unknown(unknown(0)), rest),
        })
    }

    fn list(&self, braces: &'a Token<'a>) -> Value<'a> {
        if let Some(other) = braces.inner.iter().find(|token| token.branch != braces.branch) {
            return Value::Unknown(Unknown::new(other.line, "the values depend on an `#if`"));
        }
        let entry = |tokens: Tokens<'a>| -> Entry<'a> {
            match tokens {
                [dot, field, equals, value @ ..] if dot.is(".") && equals.is("=") => {
                    (Some(field.text), self.copy(value, dot.line))
                }
                _ => (None, self.copy(tokens, braces.line)),
            }
        };
        Value::List(arguments(braces).map(entry).collect())
    }

    /// An event or a preset in braces is copied immediately, so later changes to its variable do
    /// not affect it.
    fn copy(&self, tokens: Tokens<'a>, line: u32) -> Value<'a> {
        let value = self.evaluate(tokens, line);
        let copied = value.as_variable().filter(|_| !tokens[0].is("&"));
        match copied.map(|it| &self.scopes.variables[it].content) {
            Some(Content::Record(Record { kind: kind @ (Type::Event | Type::Preset), .. })) => {
                self.record(*kind, &value, line).map_or_else(Value::Unknown, |record| {
                    Value::List(record.values.into_iter().map(|it| (None, it)).collect())
                })
            }
            _ => value,
        }
    }
}

pub fn arithmetic<'a>(
    left: &Value,
    operator: &str,
    right: &Value,
    expression: Tokens,
) -> Result<Value<'a>, Unknown> {
    let number = |value: &Value| {
        value.as_number().ok_or_else(|| value.unknown_or(|| Unknown::cannot_evaluate(expression)))
    };
    number(left)?
        .apply(operator, number(right)?)
        .map(Value::Number)
        .ok_or_else(|| Unknown::cannot_evaluate(expression))
}

fn cast<'a>(value: &Value, to: &str, expression: Tokens) -> Result<Value<'a>, Unknown> {
    let number = value.as_number().and_then(|number| number.cast(to));
    number
        .map(Value::Number)
        .ok_or_else(|| value.unknown_or(|| Unknown::cannot_evaluate(expression)))
}

/// The type in a cast such as `(float)`.
fn cast_in<'a>(token: &'a Token<'a>) -> Option<&'a str> {
    let (to, rest) = path(&token.inner).filter(|_| token.opens('('))?;
    (rest.is_empty() && Number::is_type(to.name)).then_some(to.name)
}
