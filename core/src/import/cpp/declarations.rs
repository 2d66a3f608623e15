//! Declarations of numbers, enums, and variables that have one of the engine's types.

use super::Reader;
use super::record::{Record, Type};
use super::scopes::Flow;
use super::tokens::{Path, Token, Tokens, arguments, identifiers_in, path, until};
use super::types::{Class, Declared, skip_specifiers};
use super::value::{Unknown, Value};
use super::variable::{Content, Variable};
use crate::import::report::shorten;

/// What all the names in one declaration share.
#[derive(Clone, Copy)]
struct Specifiers<'a> {
    declared: Declared<'a>,
    is_static: bool,
    first: &'a Token<'a>,
}

impl<'a> Reader<'a, '_> {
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

    /// `head` is what comes between `enum` and the braces.
    pub(super) fn enumeration(&mut self, head: Tokens<'a>, body: &'a Token<'a>) {
        let is_scoped = head.first().is_some_and(|first| first.is_any(&["class", "struct"]));
        let name = head.get(usize::from(is_scoped)).filter(|name| name.is_identifier());
        let (mut values, mut declared, mut next) = (Vec::new(), Vec::new(), Some(0));
        self.in_scope(Flow::Sequential, body.line, |this| {
            this.scopes.innermost().name = name.map(|name| name.text);
            for tokens in arguments(body).take_while(|tokens| tokens[0].is_identifier()) {
                let (name, branch) = (tokens[0].text, tokens[0].branch);
                let number = match until(tokens, &["="]).1 {
                    [equals, value @ ..] => this.evaluate(equals, value).as_integer(),
                    [] => next.filter(|_| branch == body.branch),
                };
                next = number.and_then(|number| number.checked_add(1));
                values.push(Value::Enumerator(name.into(), number));
                let content = Content::Constant(Value::Enumerator(name.into(), number));
                let variable =
                    Variable { name, content, is_const: true, branch, ..Variable::default() };
                declared.push((name, this.scopes.declare(variable)));
            }
        });
        if !is_scoped {
            declared.into_iter().for_each(|(name, variable)| self.scopes.bind(name, variable));
        }
        if let Some(Token { text: name, .. }) = name {
            let content = Content::Enum(values);
            self.scopes.declare(Variable { name, content, is_const: true, ..Variable::default() });
        }
    }

    /// Reads a declaration, and returns the remaining tokens. None if `tokens` don't begin with a
    /// declaration of variables.
    pub(super) fn declaration(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (declared, rest) = self.declared(tokens).filter(|it| it.0.class != Class::Other)?;
        let is_static = tokens[..tokens.len() - rest.len()].iter().any(|word| word.is("static"));
        let mut specifiers = Specifiers { declared, is_static, first: &tokens[0] };
        if let [braces, after @ ..] = rest
            && braces.opens('{')
        {
            let value = self.evaluate(braces, &rest[..1]);
            let name = self.scopes.function().map_or("sound", |function| function.name);
            let content = self.content(declared.kind()?, &value, braces.line);
            specifiers.declared.is_const = true;
            self.define(specifiers, name, content);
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
        let (mut declared, rest) = specifiers.declared.with_indirection(tokens);
        let (Path { name, .. }, rest) = path(rest).filter(|it| it.0.name != "operator")?;
        let (dimensions, size) = (rest.iter().take_while(|it| it.opens('[')).count(), rest.first());
        let (initialiser, rest) = match skip_specifiers(&rest[dimensions..]).0 {
            [equals, after @ ..] if equals.is("=") => until(after, &[",", ";"]),
            rest @ [braces, ..] if braces.opens('{') => rest.split_at(1),
            // This is a function, or the rest of a type that is not tracked.
            [next, ..] if next.opens('(') || next.is_identifier() => return None,
            rest => rest.split_at(0),
        };
        let (mut value, line) = (self.evaluate(&tokens[0], initialiser), tokens[0].line);
        if specifiers.is_static && self.uses_arguments(initialiser) {
            value =
                Value::Unknown(Unknown::new(line, "a `static` keeps the value of its first call"));
        } else if let Some(size) = size.filter(|_| dimensions > 0) {
            value = self.padded(value, size);
        }
        let kind =
            declared.kind().or_else(|| self.kind_of(&value)).filter(|_| !declared.is_pointer);
        let kind = kind.filter(|_| !initialiser.first().is_some_and(|first| first.is("&")));
        declared.is_pointer |= kind.is_none() && value.as_variable().is_some();
        if declared.can_change() && value.as_variable().is_none() {
            self.escape_by_reference(initialiser);
        }
        if declared.is_pointer {
            self.scan(initialiser);
        } else {
            self.scan_unevaluated(initialiser, &value);
        }
        let is_local =
            !self.scopes.is_in_class() && self.scopes.is_in_function() && !specifiers.is_static;
        let content = match (kind, &value) {
            (Some(_), Value::Variable(referent)) if declared.is_reference => {
                self.scopes.bind(name, *referent);
                return Some(rest);
            }
            _ if declared.can_change() => Content::Untracked,
            // Such a constant is given its value by a constructor or in another file.
            _ if declared.is_const && initialiser.is_empty() => Content::Untracked,
            (Some(kind), _) if dimensions > 0 => Content::Array(kind, line, value),
            (Some(kind), _) if initialiser.is_empty() => {
                Content::Record(Record::uninitialised(kind, line))
            }
            (Some(kind), _) => self.content(kind, &value, line),
            _ if declared.is_pointer || declared.is_reference => Content::Untracked,
            _ if declared.is_const || (is_local && dimensions == 0) => {
                match self.table(&value, declared, dimensions, line) {
                    Value::Unknown(_) if !initialiser.is_empty() => Content::Untracked,
                    value => Content::Constant(value),
                }
            }
            _ => Content::Untracked,
        };
        let index = self.define(specifiers, name, content);
        // A member or a global that this file never sets is only storage for other code, so it is
        // not imported.
        let variable = &mut self.scopes.variables[index];
        variable.is_collected |= initialiser.is_empty();
        variable.declared = Some(declared).filter(|it| !it.is_const && it.class != Class::Auto);
        Some(rest)
    }

    /// An array that is declared with more elements than it is given has zeros for the rest.
    fn padded(&mut self, array: Value<'a>, size: &'a Token<'a>) -> Value<'a> {
        const MAX_ZEROS: usize = 256;
        let (Value::List(given), Some(length)) =
            (&array, self.evaluate(size, &size.inner).as_integer())
        else {
            return array;
        };
        match usize::try_from(length).unwrap_or(0).saturating_sub(given.len()) {
            0 => array,
            zeros @ ..=MAX_ZEROS => {
                let zeros = std::iter::repeat_n((None, Value::List([].into())), zeros);
                Value::List(given.iter().cloned().chain(zeros).collect())
            }
            _ => Value::Unknown(Unknown::new(size.line, "most of the array has no values")),
        }
    }

    /// The type of a struct or of a variable that holds one.
    pub(super) fn kind_of(&self, value: &Value) -> Option<Type> {
        match value {
            Value::Record(record) => Some(record.kind),
            Value::Variable(index) => match &self.scopes.variables[*index].content {
                Content::Record(record) => Some(record.kind),
                _ => None,
            },
            _ => None,
        }
    }

    /// Converts the elements of an array of numbers or enumerators. With no dimensions, `value` is
    /// one element.
    fn table(&self, value: &Value<'a>, of: Declared, dimensions: usize, line: u32) -> Value<'a> {
        match value {
            _ if dimensions == 0 => self.converted(value, of, line),
            Value::List(entries) if entries.iter().all(|entry| entry.0.is_none()) => {
                let element = |value| (None, self.table(value, of, dimensions - 1, line));
                Value::List(entries.iter().map(|entry| element(&entry.1)).collect())
            }
            _ => {
                Value::Unknown(value.unknown_or(|| Unknown::new(line, "it has no list of values")))
            }
        }
    }

    fn content(&self, kind: Type, value: &Value<'a>, line: u32) -> Content<'a> {
        self.record(kind, value, line).map_or_else(Content::Unknown, Content::Record)
    }

    fn define(&mut self, specifiers: Specifiers<'a>, name: &'a str, content: Content<'a>) -> usize {
        let Token { comment, branch, line, .. } = *specifiers.first;
        let (is_const, is_persistent) = (specifiers.declared.is_const, specifiers.is_static);
        if matches!(content, Content::Record(_) | Content::Array(..)) {
            self.work.structs_and_plays += 1;
        }
        let shadowed = self.scopes.find(Path::plain(name, branch));
        let shadowed = shadowed.filter(|&it| !self.scopes.is_built_in(it));
        // The engine reads an event's preset when the event is played, and the preset may have
        // changed by then.
        let is_final = is_const && !self.has_changeable_preset(&content);
        let index = self.scopes.declare(Variable {
            name,
            comment,
            site: specifiers.first.site(),
            content,
            is_const,
            is_persistent,
            branch,
            ..Variable::default()
        });
        // In a call, a constant event may become a layer of the caller's sound.
        if is_final && self.calls.is_empty() {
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
