//! Declarations of numbers, and of variables that have one of the engine's types.

use synth::pr32::{Curve, LfoTarget, Pitch, Wave};

use super::Reader;
use super::number::Number;
use super::record::{Record, Type};
use super::scopes::{Content, Function, Variable};
use super::tokens::{Path, Token, Tokens, identifiers_in, path, until};
use super::value::{Unknown, Value};
use crate::export::cpp::spelling::CppEnum;
use crate::import::report::shorten;

const ENUMS: &[&str] = &[Wave::TYPE, LfoTarget::TYPE, Curve::TYPE, Pitch::TYPE];
const CONSTANT: &[&str] = &["const", "constexpr"];
const IGNORED: &[&str] =
    &["static", "inline", "constinit", "PROGMEM", "DRAM_ATTR", "noexcept", "override"];

/// The type and specifiers that all the names in one declaration share.
#[derive(Clone, Copy)]
struct Specifiers<'a> {
    type_name: &'a str,
    /// None for a number, an enum and `auto`.
    kind: Option<Type>,
    is_const: bool,
    is_static: bool,
    first: &'a Token<'a>,
}

/// Skips specifiers and attributes. Returns the remaining tokens, and whether `const` or
/// `constexpr` was among them.
fn skip_specifiers<'a>(tokens: Tokens<'a>) -> (Tokens<'a>, bool) {
    let is_specifier =
        |it: &&Token| it.is_any(CONSTANT) || it.is_any(IGNORED) || it.text.starts_with("[[");
    let (skipped, rest) = tokens.split_at(tokens.iter().take_while(is_specifier).count());
    (rest, skipped.iter().any(|token| token.is_any(CONSTANT)))
}

/// The value of a constant, if it is a number or an enumerator.
fn constant<'a>(specifiers: Specifiers, value: &Value<'a>) -> Option<Value<'a>> {
    match value {
        _ if !specifiers.is_const => None,
        Value::List(entries) if entries.len() == 1 => constant(specifiers, &entries[0].1),
        Value::Number(number) if specifiers.type_name != "auto" => {
            number.cast(specifiers.type_name).map(Value::Number)
        }
        Value::Number(_) | Value::Qualified(..) => Some(value.clone()),
        _ => None,
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn type_named(&self, path: Path) -> Option<Type> {
        Type::named(path.name).or_else(|| self.aliases.get(path.name).copied())
    }

    /// Reads the tokens after `using` or `typedef`.
    pub(super) fn alias(&mut self, tokens: Tokens<'a>) {
        let (alias, original) = match tokens {
            [keyword, owners @ ..] if keyword.is("namespace") => {
                return self
                    .scopes
                    .use_namespaces(owners.iter().rev().take(1).flat_map(identifiers_in));
            }
            [alias, equals, original @ ..] if equals.is("=") => (alias, original),
            [original @ .., alias] => (alias, original),
            [] => return,
        };
        if let Some((member, [])) = path(tokens)
            && let Some(variable) = self.scopes.find(member)
        {
            self.scopes.bind(member.name, variable);
        } else if let Some((original, [])) = path(original) {
            self.aliases.extend(self.type_named(original).map(|kind| (alias.text, kind)));
        }
    }

    /// Declares names that are not tracked, such as enumerators, so that they shadow outer names.
    pub(super) fn shadow(&mut self, names: impl Iterator<Item = &'a Token<'a>>) {
        for Token { text: name, .. } in names.filter(|name| name.is_identifier()) {
            self.scopes.declare(Variable { name, ..Variable::default() });
        }
    }

    /// Reads a declaration, and returns the remaining tokens. None if `tokens` don't begin with a
    /// declaration.
    pub(super) fn declaration(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (rest, is_const) = skip_specifiers(tokens);
        let (type_name, rest) = path(rest)?;
        let (kind, type_name) = (self.type_named(type_name), type_name.name);
        let is_plain = type_name == "auto" || ENUMS.contains(&type_name);
        if kind.is_none() && !is_plain && !Number::is_type(type_name) {
            return None;
        }
        // The rest of a type such as `unsigned long`.
        let more_words = rest.iter().take_while(|word| word.is_any(&["int", "long"])).count();
        let (rest, is_const_after) = skip_specifiers(&rest[more_words..]);
        let is_static = tokens[..tokens.len() - rest.len()].iter().any(|word| word.is("static"));
        let is_const = is_const || is_const_after;
        let specifiers = Specifiers { type_name, kind, is_const, is_static, first: &tokens[0] };
        if let [braces, after @ ..] = rest
            && braces.opens('{')
        {
            let value = self.evaluate(&rest[..1], braces.line);
            let name = self.scopes.function().map_or("sound", |function| function.name);
            let content = self.content(kind?, &value, braces.line);
            self.define(Specifiers { is_const: true, ..specifiers }, name, content);
            return Some(after);
        }
        let mut rest = self.declarator(specifiers, rest)?;
        while let [comma, after @ ..] = rest
            && comma.is(",")
            && self.has_room()
        {
            rest = self.declarator(specifiers, after).unwrap_or(after);
        }
        Some(rest)
    }

    fn declarator(&mut self, specifiers: Specifiers<'a>, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let indirection = tokens.first().filter(|punct| punct.is_any(&["&", "&&", "*"]));
        let (Path { name, .. }, rest) =
            path(skip_specifiers(&tokens[indirection.iter().len()..]).0)?;
        let qualifiers = &tokens[..tokens.len() - rest.len() - 1];
        let (is_array, line) = (rest.first().is_some_and(|it| it.opens('[')), tokens[0].line);
        let rest = skip_specifiers(&rest[usize::from(is_array)..]).0;
        let (initialiser, rest) = match rest {
            [parameters, after @ ..] if parameters.opens('(') => match skip_specifiers(after).0 {
                [body, after @ ..] if body.opens('{') => {
                    let function = Function { name, returns: specifiers.kind };
                    self.function(function, qualifiers, &rest[..1], body);
                    return Some(after);
                }
                _ => return None,
            },
            [equals, after @ ..] if equals.is("=") => until(after, &[",", ";"]),
            [braces, ..] if braces.opens('{') => rest.split_at(1),
            _ => rest.split_at(0),
        };
        let value = self.evaluate_for(&tokens[0], initialiser);
        let kind = specifiers.kind.or_else(|| match value {
            Value::Variable(copied) => match &self.scopes.variables[copied].content {
                Content::Record(record) => Some(record.kind),
                _ => None,
            },
            _ => self.type_named(path(initialiser)?.0),
        });
        let is_pointer = indirection.is_some_and(|punct| punct.is("*"))
            || initialiser.first().is_some_and(|first| first.is("&"));
        if indirection.is_some() && !specifiers.is_const && !matches!(value, Value::Variable(_)) {
            self.escape_by_reference(initialiser);
        }
        if kind.is_some() && !is_pointer {
            self.scan_unevaluated(initialiser, &value);
        }
        let content = match (kind, &value) {
            (Some(_), Value::Variable(referent)) if indirection.is_some() && !is_pointer => {
                self.scopes.bind(name, *referent);
                return Some(rest);
            }
            // Such a constant is given its value by a constructor or in another file.
            _ if specifiers.is_const && initialiser.is_empty() => Content::Untracked,
            (Some(kind), _) if !is_pointer && is_array => Content::Array(kind, line, value),
            (Some(kind), _) if !is_pointer && initialiser.is_empty() => {
                Content::Record(Record::uninitialised(kind, line))
            }
            (Some(kind), _) if !is_pointer => self.content(kind, &value, line),
            _ => {
                self.scan(initialiser);
                constant(specifiers, &value)
                    .filter(|_| !is_array && !is_pointer && indirection.is_none())
                    .map_or(Content::Untracked, Content::Constant)
            }
        };
        let index = self.define(specifiers, name, content);
        // A member or a global that this file never sets is only storage for other code, so it is
        // not imported.
        self.scopes.variables[index].is_collected |= initialiser.is_empty();
        Some(rest)
    }

    fn content(&self, kind: Type, value: &Value<'a>, line: u32) -> Content<'a> {
        self.record(kind, value, line).map_or_else(Content::Unknown, Content::Record)
    }

    fn define(&mut self, specifiers: Specifiers<'a>, name: &'a str, content: Content<'a>) -> usize {
        let Token { comment, branch, line, .. } = *specifiers.first;
        let Specifiers { is_const, is_static: is_persistent, .. } = specifiers;
        let shadowed = self.scopes.find(Path::plain(name, branch));
        let shadowed = shadowed.filter(|&it| !self.scopes.is_built_in(it));
        // The engine reads an event's preset when the event is played, and the preset may have
        // changed by then.
        let is_final = is_const && !self.has_changeable_preset(&content);
        let index = self.scopes.declare(Variable {
            name,
            comment,
            content,
            is_const,
            is_persistent,
            branch,
            ..Variable::default()
        });
        if is_final {
            self.collect(index);
        }
        let variables = &mut self.scopes.variables;
        if let Some(shadowed) = shadowed.filter(|&it| branch != 0 && variables[it].branch != branch)
        {
            let cause = format!("which `{}` is meant depends on an `#if`", shorten(name));
            let (content, ambiguous_entry) =
                (Content::Unknown(Unknown::new(line, cause)), Some(variables.len()));
            variables.push(Variable { name, content, ambiguous_entry, ..Variable::default() });
            variables[index].ambiguous_entry = ambiguous_entry;
            if variables[shadowed].depth == variables[index].depth {
                variables[shadowed].ambiguous_entry = ambiguous_entry;
            }
        }
        index
    }

    fn has_changeable_preset(&self, content: &Content) -> bool {
        let Content::Record(event @ Record { kind: Type::Event, .. }) = content else {
            return false;
        };
        event.get("preset").as_variable().is_some_and(|it| !self.scopes.variables[it].is_const)
    }
}
