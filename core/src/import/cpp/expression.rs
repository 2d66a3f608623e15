//! Evaluates an expression. That has no effect on any variable or sound.

use super::Reader;
use super::number::Number;
use super::record::{Record, Type};
use super::tokens::{Path, Token, Tokens, arguments, path, until};
use super::types::ENGINE_ENUMS;
use super::value::{Entry, Unknown, Value};
use super::variable::Content;
use crate::import::lexer::Kind;

/// A value, and the tokens after it.
type Parsed<'a> = Result<(Value<'a>, Tokens<'a>), Unknown>;

/// Binary operators, from the lowest precedence to the highest.
const OPERATORS: &[&[&str]] = &[
    &["||"],
    &["&&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

impl<'a> Reader<'a, '_> {
    /// The value of `tokens`, which belong to `owner`. It is unknown if they are not all in the
    /// `#if` branch of `owner`.
    pub(super) fn evaluate(&mut self, owner: &Token, tokens: Tokens<'a>) -> Value<'a> {
        if tokens.is_empty() {
            return Value::Unknown(Unknown::new(owner.line, "a value is missing"));
        }
        if let Some(other) = tokens.iter().find(|token| token.branch != owner.branch) {
            return Value::Unknown(Unknown::depends_on_if(other.line));
        }
        self.count_steps(tokens.len());
        self.work.nesting += 1;
        let value = self.conditional(tokens);
        self.work.nesting -= 1;
        value.unwrap_or_else(Value::Unknown)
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
                [(None, copied @ (Value::Variable(_) | Value::List(_) | Value::Record(_)))] => {
                    self.record(kind, copied, line)
                }
                _ => Record::from_list(kind, line, entries, self.merger.engine()),
            },
            Value::Record(record) if record.kind == kind => {
                Ok(Record { line, ..(**record).clone() })
            }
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

    /// Evaluates `a ? b : c ? d : e`, or an expression with no `?`.
    fn conditional(&mut self, expression: Tokens<'a>) -> Result<Value<'a>, Unknown> {
        let unknown = || Unknown::cannot_evaluate(expression);
        let mut tokens = expression;
        loop {
            let (first, rest) = until(tokens, &["?"]);
            let value = match self.binary(first, 0, expression) {
                Ok((value, [])) => value,
                Err(cause) if rest.is_empty() => return Err(cause),
                _ => return Err(unknown()),
            };
            let Some(arms) = rest.get(1..) else {
                let is_chosen = tokens.len() < expression.len() && value.as_integer().is_some();
                let is_widened = is_chosen && self.has_real_arm(expression);
                return if is_widened { cast(&value, "float", expression) } else { Ok(value) };
            };
            let (then, [colon, otherwise @ ..]) = until(arms, &[":", "?"]) else {
                return Err(unknown());
            };
            let holds = value.as_bool().filter(|_| colon.is(":")).ok_or_else(unknown)?;
            tokens = if holds { then } else { otherwise };
        }
    }

    /// A float in one arm of a `?:` makes the other arms floats too.
    fn has_real_arm(&mut self, expression: Tokens<'a>) -> bool {
        let arms = expression
            .split_inclusive(|it| it.is_any(&["?", ":"]))
            .filter(|it| !it[it.len() - 1].is("?"));
        arms.flatten().any(|token| {
            let operand = (token.kind != Kind::Open)
                .then(|| self.evaluate(token, std::slice::from_ref(token)));
            matches!(operand, Some(Value::Number(Number::Float(_) | Number::Double(_))))
        })
    }

    /// Evaluates operands and the operators between them, down to the precedence `lowest`.
    fn binary(&mut self, tokens: Tokens<'a>, lowest: usize, expression: Tokens<'a>) -> Parsed<'a> {
        let (mut left, mut rest) = self.unary(tokens, expression)?;
        while let [operator, after @ ..] = rest
            && let Some(level) = OPERATORS.iter().position(|level| operator.is_any(level))
            && level >= lowest
        {
            let (right, after) = self.binary(after, level + 1, expression)?;
            (left, rest) = (arithmetic(&left, operator.text, &right, expression)?, after);
        }
        Ok((left, rest))
    }

    fn unary(&mut self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let is_prefix =
            |token: &'a Token| token.is_any(&["-", "+", "&", "*", "!"]) || cast_in(token).is_some();
        let (prefixes, rest) =
            tokens.split_at(tokens.iter().take_while(|it| is_prefix(it)).count());
        let (mut value, mut rest) = self.primary(rest, expression)?;
        while let [first, ..] = rest
            && first.is_any(&["[", ".", "->"])
        {
            (value, rest) = self.part_of(&value, rest, expression)?;
        }
        let unknown = |value: &Value| value.unknown_or(|| Unknown::cannot_evaluate(expression));
        for prefix in prefixes.iter().rev() {
            value = match (prefix.text, cast_in(prefix)) {
                (_, Some(to)) => cast(&value, to, expression)?,
                ("-", _) => arithmetic(&Value::Number(Number::Int(-1)), "*", &value, expression)?,
                ("!", _) => {
                    Value::Number((!value.as_bool().ok_or_else(|| unknown(&value))?).into())
                }
                // A variable stands for its address too.
                ("&" | "*", _) if value.as_variable().is_none() => return Err(unknown(&value)),
                _ => value,
            };
        }
        Ok((value, rest))
    }

    /// Evaluates the `[index]` or the `.field` that `tokens` begin with.
    fn part_of(
        &mut self,
        whole: &Value<'a>,
        tokens: Tokens<'a>,
        expression: Tokens<'a>,
    ) -> Parsed<'a> {
        let unknown = || Unknown::cannot_evaluate(expression);
        if let [index, rest @ ..] = tokens
            && index.opens('[')
        {
            let at = self
                .evaluate(index, &index.inner)
                .as_integer()
                .and_then(|it| usize::try_from(it).ok());
            let (kind, entries) = self.entries(whole).ok_or_else(unknown)?;
            let (_, element) = at.and_then(|at| entries.get(at)).ok_or_else(unknown)?;
            return Ok(match kind {
                Some(kind) => (Value::Record(self.record(kind, element, index.line)?.into()), rest),
                None => (element.clone(), rest),
            });
        }
        let [_, field, rest @ ..] = tokens else { return Err(unknown()) };
        let record = match whole {
            Value::Record(record) => record,
            Value::Variable(index) => self.record_in(*index, unknown)?,
            _ => return Err(unknown()),
        };
        let index = record.kind.field(field.text, self.merger.engine()).ok_or_else(unknown)?;
        Ok((record.values[index].clone(), rest))
    }

    /// The elements of an array, and their type if they are structs.
    pub(super) fn entries<'v>(
        &'v self,
        array: &'v Value<'a>,
    ) -> Option<(Option<Type>, &'v [Entry<'a>])> {
        match array {
            Value::List(entries) => Some((None, entries)),
            _ => match &self.scopes.variables[array.as_variable()?].content {
                Content::Array(kind, _, Value::List(entries)) => Some((Some(*kind), entries)),
                _ => None,
            },
        }
    }

    fn primary(&mut self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let unknown = || Unknown::cannot_evaluate(expression);
        let (first, rest) = tokens.split_first().ok_or_else(unknown)?;
        let value = match first.text {
            "nullptr" | "NULL" => Value::Null,
            _ if first.kind == Kind::Number || first.is_any(&["true", "false"]) => {
                Value::Number(Number::parse(first.text).ok_or_else(unknown)?)
            }
            "(" => self.evaluate(first, &first.inner),
            "{" => self.list(first),
            "sizeof" => match rest {
                [array, over, again, element, rest @ ..] if over.is("/") && again.is("sizeof") => {
                    return Ok((self.size_ratio(array, element).ok_or_else(unknown)?, rest));
                }
                _ => return Err(unknown()),
            },
            "static_cast" => match rest.get(1..).and_then(|it| self.declared(it)) {
                Some((to, [close, operand, rest @ ..])) if close.is(">") && operand.opens('(') => {
                    let value = self.evaluate(operand, &operand.inner);
                    return Ok((cast(&value, to.path.name, expression)?, rest));
                }
                _ => return Err(unknown()),
            },
            _ => return self.named(tokens, expression),
        };
        Ok((value, rest))
    }

    fn named(&mut self, tokens: Tokens<'a>, expression: Tokens<'a>) -> Parsed<'a> {
        let (name, rest) = path(tokens).ok_or_else(|| Unknown::cannot_evaluate(expression))?;
        let unknown =
            |extra: usize| Unknown::cannot_evaluate(&tokens[..tokens.len() - rest.len() + extra]);
        Ok(match rest {
            [braces, rest @ ..] if braces.opens('{') && self.type_named(name).is_some() => {
                (self.list(braces), rest)
            }
            [call, rest @ ..] if call.opens('(') => {
                (self.call(name, call).ok_or_else(|| unknown(1))?, rest)
            }
            _ => match (self.scopes.find(name), self.engine_enumerator(name)) {
                (Some(index), _) => {
                    (self.value_in(index).unwrap_or_else(|| Value::Unknown(unknown(0))), rest)
                }
                (None, Some(enumerator)) => (enumerator, rest),
                _ if name.qualifier.is_some() => {
                    (Value::Qualified(name.name.into(), unknown(0)), rest)
                }
                _ => (Value::Unknown(unknown(0)), rest),
            },
        })
    }

    /// An enumerator whose enum is known to exist, although no file that was read defines it.
    fn engine_enumerator(&self, name: Path) -> Option<Value<'a>> {
        let is_enum = ENGINE_ENUMS.contains(&name.qualifier?) || name.qualifier == self.id_type;
        is_enum.then(|| Value::Enumerator(name.name.into(), None))
    }

    fn value_in(&self, index: usize) -> Option<Value<'a>> {
        let variable = &self.scopes.variables[index];
        match &variable.content {
            // An earlier pass of the loop may have changed it.
            Content::Constant(_)
                if !variable.is_const && self.scopes.is_in_loop(variable.depth) =>
            {
                None
            }
            Content::Constant(value) => Some(value.clone()),
            Content::Unknown(unknown) => Some(Value::Unknown(unknown.clone())),
            Content::Record(_) | Content::Array(..) => Some(Value::Variable(index)),
            Content::Parameter | Content::Untracked | Content::Enum(_) => None,
        }
    }

    fn list(&mut self, braces: &'a Token<'a>) -> Value<'a> {
        if let Some(other) = braces.inner.iter().find(|token| token.branch != braces.branch) {
            return Value::Unknown(Unknown::new(other.line, "the values depend on an `#if`"));
        }
        let entry = |tokens: Tokens<'a>| -> Entry<'a> {
            let (designator, tokens) = match tokens {
                [dot, field, equals, value @ ..] if dot.is(".") && equals.is("=") => {
                    (Some(field.text), value)
                }
                _ => (None, tokens),
            };
            let value = self.evaluate(braces, tokens);
            (
                designator,
                if self.is_address(tokens) { value } else { self.copy(value, braces.line) },
            )
        };
        Value::List(arguments(braces).map(entry).collect())
    }

    /// Whether a variable that `tokens` evaluate to is pointed to, and not copied.
    fn is_address(&self, tokens: Tokens<'a>) -> bool {
        let copied =
            path(tokens).filter(|it| it.1.is_empty()).and_then(|it| self.scopes.find(it.0));
        copied.is_none_or(|it| !matches!(self.scopes.variables[it].content, Content::Record(_)))
    }

    /// An event or a preset is copied immediately, so later changes to its variable do not affect
    /// the copy.
    pub(super) fn copy(&self, value: Value<'a>, line: u32) -> Value<'a> {
        match self.kind_of(&value) {
            Some(kind @ (Type::Event | Type::Preset)) => self
                .record(kind, &value, line)
                .map_or_else(Value::Unknown, |it| Value::Record(it.into())),
            _ => value,
        }
    }
}

pub fn arithmetic<'a>(
    left: &Value<'a>,
    operator: &str,
    right: &Value<'a>,
    expression: Tokens,
) -> Result<Value<'a>, Unknown> {
    if let ("==" | "!=", Some(is_equal)) = (operator, left.equals(right)) {
        return Ok(Value::Number((is_equal == (operator == "==")).into()));
    }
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
