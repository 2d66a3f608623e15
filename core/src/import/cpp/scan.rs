//! Scans an expression for code that plays an event, waits, or may change a variable.

use super::Reader;
use super::flow::is_wait;
use super::record::Type;
use super::scopes::Flow;
use super::statements::is_assignment;
use super::tokens::{Path, Token, Tokens, arguments, identifiers_in, path, until};
use super::types::Class;
use super::value::{Unknown, Value};
use super::variable::{Content, Variable};
use crate::import::report::shorten;

/// The code after one of these may not be evaluated.
const CONDITIONAL_OPERATORS: &[&str] = &["?", "&&", "||", "and", "or"];

/// Whether the tokens after a name assign to it, as `=`, `[1] =` and `[i].volume *=` do.
fn is_changed(after: Tokens) -> bool {
    let after = &after[after.iter().take_while(|it| it.opens('[')).count()..];
    match after {
        [dot, _, punct, ..] if dot.is(".") => is_assignment(punct.text),
        _ => after.first().is_some_and(|punct| is_assignment(punct.text)),
    }
}

/// Whether the token before a name may be a type.
fn is_word(before: &str) -> bool {
    before.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !matches!(before, "return" | "sizeof" | "throw")
}

impl<'a> Reader<'a, '_> {
    pub(super) fn scan(&mut self, tokens: Tokens<'a>) {
        self.count_steps(tokens.len());
        let (mut rest, mut before) = (tokens, "");
        // A non-const reference, as in `for (auto& each : all)` and `Scalar& same = ev.volume`.
        let (declared, value) = until(tokens, &["=", ":"]);
        if let [.., ampersand, _] = declared
            && ampersand.is("&")
            && !declared.iter().any(|word| word.is("const"))
        {
            self.escape_by_reference(value.get(1..).unwrap_or_default());
        }
        while let [first, after @ ..] = rest {
            if first.is_any(CONDITIONAL_OPERATORS) {
                for part in after.split(|it| it.is_any(CONDITIONAL_OPERATORS) || it.is(":")) {
                    self.in_scope(Flow::Branch, first.line, |this| this.scan(part));
                }
                return;
            }
            let Some((name, after)) = path(rest) else {
                self.scan_brackets(first, after);
                (rest, before) = (after, first.text);
                continue;
            };

            rest = self.scan_name(name, first, before, after);
            before = if rest.len() == after.len() { name.name } else { "" };
        }
    }

    /// Scans the parts of `tokens` that could not be evaluated, because they may have side effects.
    pub(super) fn scan_unevaluated(&mut self, tokens: Tokens<'a>, value: &Value<'a>) {
        match (tokens.last(), value) {
            (Some(braces), Value::List(entries)) if braces.opens('{') => arguments(braces)
                .zip(entries.iter())
                .for_each(|(tokens, (_, value))| self.scan_unevaluated(tokens, value)),
            (Some(last), Value::Unknown(_)) if !last.opens('{') || tokens[0].opens('[') => {
                self.scan(tokens)
            }
            _ => {}
        }
    }

    fn scan_brackets(&mut self, brackets: &'a Token<'a>, after: Tokens<'a>) {
        if brackets.opens('{') {
            return self.block(brackets, Flow::Function);
        }
        // A lambda that captures by reference may be called at any time.
        if brackets.opens('[') && arguments(brackets).any(|it| matches!(it, [all] if all.is("&"))) {
            let body = after.iter().take(16).find(|it| it.opens('{'));
            for word in body.map(identifiers_in).unwrap_or_default() {
                let variable = self.scopes.find(Path::plain(word, brackets.branch));
                if let Some(local) = variable.filter(|&it| !self.scopes.variables[it].is_persistent)
                {
                    self.escape(local, "a lambda", brackets.line);
                }
            }
        }
        if is_changed(after) {
            self.escape_argument(&brackets.inner);
        }
        self.scan(&brackets.inner);
    }

    /// Scans the part of an expression that starts with `name`. Returns the remaining tokens.
    fn scan_name(
        &mut self,
        name: Path<'a>,
        at: &'a Token<'a>,
        before: &str,
        after: Tokens<'a>,
    ) -> Tokens<'a> {
        let is_member = matches!(before, "." | "->");
        let variable = self.scopes.find(name).filter(|_| !is_member);
        if self.is_shadowing_declaration(name, variable, before, after) {
            let is_element = after.first().is_some_and(|colon| colon.is(":"));
            let content = if is_element { Content::Parameter } else { Content::Untracked };
            self.scopes.declare(Variable { name: name.name, content, ..Variable::default() });
            return after;
        }
        match (variable, after) {
            (_, [call, after @ ..]) if call.opens('(') => {
                // After a type, this is a function's declaration and not a call.
                let is_declared = is_word(before)
                    || (!self.scopes.is_in_function()
                        && (self.scopes.is_in_class() || !before.is_empty()));
                self.scan_call(name, !is_member && !is_declared, is_member, call);
                return after;
            }
            (_, [braces, rest @ ..])
                if braces.opens('{') && self.type_named(name) == Some(Type::Event) =>
            {
                let event = self.evaluate(at, &after[..1]);
                self.collect_made(&event, at);
                return rest;
            }
            // `command.event = …` plays an event through an `AudioCommand`.
            (_, [equals, event @ ..]) if is_member && name.name == "event" && equals.is("=") => {
                self.play(event, at);
                return &[];
            }
            _ if is_member && name.name == "event" && is_changed(after) => {
                self.merger.remark(at.line, "changes to an event inside a command are left out");
            }
            _ if is_member && is_changed(after) => self.invalidate_members_named(at),
            (Some(variable), _) => self.scan_variable_use(variable, at, before, after),
            _ => {}
        }
        after
    }

    /// Whether this declares a variable of an untracked type, which shadows `variable`.
    fn is_shadowing_declaration(
        &self,
        name: Path,
        variable: Option<usize>,
        before: &str,
        after: Tokens,
    ) -> bool {
        let next = after.first().map_or("", |next| next.text);
        let follows_type = is_word(before) && next != ".";
        // A constant can only be given a value where it is declared.
        let is_set = variable.is_some_and(|it| self.scopes.variables[it].is_const)
            && (next == "=" || next.starts_with('{'));
        let is_element = next == ":" && (follows_type || before == "&");
        name.qualifier.is_none()
            && !matches!(before, "." | "->")
            && (is_element || is_set || (variable.is_some() && follows_type))
    }

    /// Assumes that a use of a variable may change it, unless the use is known to be read-only.
    fn scan_variable_use(
        &mut self,
        variable: usize,
        at: &'a Token<'a>,
        before: &str,
        after: Tokens<'a>,
    ) {
        let line = at.line;
        let is_changed = is_changed(after) || matches!(before, "++" | "--" | ">>");
        match (&self.scopes.variables[variable].content, after) {
            (Content::Parameter, _) if is_changed => {
                self.scopes.variables[variable].content = Content::Untracked
            }
            (Content::Array(..) | Content::Constant(_), _) if is_changed || before == "&" => {
                self.escape(variable, "other code", line)
            }
            (Content::Record(_), _) if before == "&" => self.escape(variable, "a pointer", line),
            (Content::Record(_), [dot, field, ..]) if dot.is(".") && is_changed => {
                self.invalidate_field(variable, field)
            }
            (Content::Record(_), [dot, ..]) if dot.is(".") => {}
            (Content::Record(_), []) if before == "=" => self.collect_copied(variable, at),
            (Content::Record(_), _) if is_changed => {
                let cause = "an assignment in an expression cannot be followed";
                self.scopes.invalidate(variable, &Unknown::new(line, cause));
            }
            (Content::Record(_), _) => self.escape(variable, "other code", line),
            _ => {}
        }
    }

    /// `may_follow` is false if the class of the function is not known, or if this is not a call.
    fn scan_call(
        &mut self,
        name: Path<'a>,
        may_follow: bool,
        is_member: bool,
        call: &'a Token<'a>,
    ) {
        let function = name.name;
        match function {
            "playEvent" => return self.play(&call.inner, call),
            "delay" | "SDL_Delay" if !is_member => return self.wait(call),
            "sizeof" | "size" | "decltype" => return,
            _ => self.note_call(name),
        }
        let definition = self.definition(name, arguments(call).count()).filter(|_| may_follow);
        if let Some(definition) = &definition {
            if definition.returns.is_some_and(|it| it.class == Class::Struct(Type::Event))
                && let Some(event @ Value::Record(_)) = self.call(name, call)
            {
                return self.collect_made(&event, call);
            }
            if self.follow(definition, call) {
                return;
            }
        }
        for (index, argument) in arguments(call).enumerate() {
            let is_copied =
                definition.as_ref().is_some_and(|it| !it.parameters[index].can_change());
            if !is_copied || self.evaluate(call, argument).as_number().is_none() {
                self.scan_argument(argument, function);
            }
        }
        if is_wait(function) || self.scopes.first_pass.waiting.contains(function) {
            self.clock.wait_unknown(call.line);
        }
        if self.definitions.has(function) {
            self.scopes.invalidate_shared_fields();
        }
    }

    /// Scans an argument that `function` may take by reference.
    pub(super) fn scan_argument(&mut self, argument: Tokens<'a>, function: &str) {
        let (whole, line) = (path(argument).filter(|(_, rest)| rest.is_empty()), argument[0].line);
        match whole.and_then(|(name, _)| self.scopes.find(name)) {
            Some(variable) => self.escape(variable, &format!("`{}`", shorten(function)), line),
            None => {
                self.escape_argument(argument);
                // The function may be a macro from an unread header, which may not evaluate this.
                self.in_scope(Flow::Branch, line, |this| this.scan(argument));
            }
        }
    }

    fn play(&mut self, argument: Tokens<'a>, at: &'a Token<'a>) {
        self.scopes.note_effect();
        let event = self.evaluate(at, argument);
        if event.is_unknown() && argument.iter().any(|it| it.is("?")) {
            for part in argument.split(|it| it.is(":")) {
                let branch = part.rsplit(|it| it.is("?")).next().unwrap_or_default();
                self.in_scope(Flow::Branch, at.line, |this| this.play(branch, at));
            }
            return;
        }
        let variable = path(argument).and_then(|(name, _)| self.scopes.find(name));
        // A parameter is imported where the caller builds it. An array's events are imported where
        // the array is declared.
        let is_read_elsewhere = variable.map(|it| &self.scopes.variables[it]).is_some_and(|it| {
            matches!(it.content, Content::Parameter | Content::Array(..) | Content::Unknown(_))
                && it.ambiguous_entry != variable
                && !(matches!(it.content, Content::Parameter) && argument.len() > 1)
                && self.calls.first().is_none_or(|call| variable < Some(call.first_variable))
        });
        let is_prototype = argument.first().is_some_and(|first| first.is("const"));
        if !is_prototype && !is_read_elsewhere {
            self.collect_played(&event, argument, at);
        }
        self.scan_unevaluated(argument, &event);
    }
}
