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
                (rest, before) = (self.scan_brackets(first, before, after), first.text);
                continue;
            };

            // In `sfx.beep()` and `Sfx::get().beep()`, the object is `sfx` or `get`.
            let object = match &tokens[..tokens.len() - rest.len()] {
                [.., object, _] if object.is_identifier() => object.text,
                [.., function, call, _] if call.opens('(') => function.text,
                _ => "",
            };
            rest = self.scan_name(name, first, (object, before), after);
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

    /// Returns the remaining tokens.
    fn scan_brackets(
        &mut self,
        brackets: &'a Token<'a>,
        before: &str,
        after: Tokens<'a>,
    ) -> Tokens<'a> {
        if brackets.opens('{') {
            self.block(brackets, Flow::Function);
            return after;
        }
        if brackets.opens('[')
            && after.first().is_some_and(|it| it.is_any(&["=", ":"]))
            && matches!(before, "auto" | "&" | "&&")
        {
            self.shadow(brackets.inner.iter());
            return after;
        }
        if is_changed(after) {
            self.escape_argument(&brackets.inner);
        }
        self.scan(&brackets.inner);
        let body = after.iter().take(16).position(|it| it.opens('{'));
        let is_lambda = brackets.opens('[')
            && !is_word(before)
            && after.first().is_some_and(|it| it.is_any(&["(", "{", "mutable"]));
        match body.filter(|_| is_lambda) {
            Some(body) => {
                self.scan_lambda(brackets, &after[0], &after[body]);
                &after[body + 1..]
            }
            None => after,
        }
    }

    fn scan_lambda(
        &mut self,
        captures: &'a Token<'a>,
        parameters: &'a Token<'a>,
        body: &'a Token<'a>,
    ) {
        // A lambda that captures by reference may be called at any time.
        if arguments(captures).any(|it| matches!(it, [all] if all.is("&"))) {
            for word in identifiers_in(body) {
                let variable = self.scopes.find(Path::plain(word, captures.branch));
                if let Some(local) = variable.filter(|&it| !self.scopes.variables[it].is_persistent)
                {
                    self.escape(local, "a lambda", captures.line);
                }
            }
        }
        self.in_scope(Flow::Sequential, body.line, |this| {
            let each = arguments(parameters).filter(|_| parameters.opens('('));
            this.shadow(each.filter_map(|it| until(it, &["="]).0.last()));
            this.block(body, Flow::Function);
        });
    }

    /// Scans the part of an expression that starts with `name`. Returns the remaining tokens.
    fn scan_name(
        &mut self,
        name: Path<'a>,
        at: &'a Token<'a>,
        (object, before): (&str, &str),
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
                let class = self.definitions.class_of(object);
                let callee = if is_member {
                    class.map(|class| Path { qualifier: Some(class), ..name })
                } else {
                    Some(name)
                };
                let is_followed =
                    self.scan_call(name, callee.filter(|_| !is_declared), is_member, call);
                if !is_declared && !is_followed {
                    self.note_unfollowed(name.name, call.line);
                }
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
            _ => self.note_unfollowed(name.name, at.line),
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

    /// `callee` is the name with its class, and None if the call must not be followed. Returns
    /// whether it was followed.
    fn scan_call(
        &mut self,
        name: Path<'a>,
        callee: Option<Path<'a>>,
        is_member: bool,
        call: &'a Token<'a>,
    ) -> bool {
        match name.name {
            "playEvent" => self.play(&call.inner, call),
            "delay" | "SDL_Delay" if !is_member => self.wait(call),
            "sizeof" | "size" | "decltype" => {}
            _ => return self.scan_other_call(name, callee, call),
        }
        true
    }

    fn scan_other_call(
        &mut self,
        name: Path<'a>,
        callee: Option<Path<'a>>,
        call: &'a Token<'a>,
    ) -> bool {
        self.note_call(name);
        let function = name.name;
        let definition = callee.and_then(|callee| self.definition(callee, arguments(call).count()));
        if let Some(definition) = &definition {
            if definition.returns.is_some_and(|it| it.class == Class::Struct(Type::Event))
                && let Some(event @ Value::Record(_)) =
                    callee.and_then(|callee| self.call(callee, call))
            {
                self.collect_made(&event, call);
                return true;
            }
            if self.follow(definition, call) {
                return true;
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
        false
    }

    fn note_unfollowed(&mut self, name: &'a str, line: u32) {
        if self.definitions.has(name) && self.scopes.is_in_function() {
            self.findings.unfollowed.insert((name, line));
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
