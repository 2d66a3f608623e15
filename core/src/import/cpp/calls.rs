//! Looking through an expression for what plays an event, waits, or may change a variable.

use super::Reader;
use super::flow::is_wait;
use super::record::Type;
use super::scopes::{Content, Flow, Variable};
use super::statements::is_change;
use super::tokens::{Path, Token, Tokens, arguments, path, spelled, until, words_in};
use super::value::{Doubt, Value};
use crate::import::report::shorten;

/// What follows one of these may not be evaluated. `||` comes as two signs.
const CHOICES: &[&str] = &["?", "&&", "|", "and", "or"];

/// Whether what follows a name is such as `=`, `[1] =` or `[i].volume *=`.
fn is_changed(after: Tokens) -> bool {
    let after = &after[after.iter().take_while(|it| it.opens('[')).count()..];
    match after {
        [dot, _, sign, ..] if dot.is(".") => is_change(sign.text),
        _ => after.first().is_some_and(|sign| is_change(sign.text)),
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn scan(&mut self, tokens: Tokens<'a>) {
        let (mut rest, mut before, mut is_steered) = (tokens, "", false);
        // As in `for (auto& each : all)` and `Scalar& same = ev.volume`.
        let (declared, value) = until(tokens, &["=", ":"]);
        if let [.., ampersand, _] = declared
            && ampersand.is("&")
            && !declared.iter().any(|word| word.is("const"))
        {
            self.refer_to(value.get(1..).unwrap_or_default());
        }
        while let [first, after @ ..] = rest {
            if first.is_any(CHOICES) {
                for part in after.split(|it| it.is_any(CHOICES) || it.is(":")) {
                    self.within(Flow::Branch, first.line, |this| this.scan(part));
                }
                return;
            }
            let Some((name, after)) = path(rest) else {
                self.scan_brackets(first, after);
                (rest, before) = (after, first.text);
                continue;
            };
            if self.macros.has(name.name) {
                is_steered |= self.macro_used(&rest[rest.len() - after.len() - 1], after.first());
            }
            rest = self.scan_name(name, first, before, after);
            before = if rest.len() == after.len() { name.name } else { "" };
        }
        if is_steered {
            self.scopes.interrupt(&[Flow::Function]);
        }
    }

    /// Scans the parts of `tokens` that did not come to a value, and so may do anything.
    pub(super) fn scan_unevaluated(&mut self, tokens: Tokens<'a>, value: &Value<'a>) {
        match (tokens.last(), value) {
            (Some(braces), Value::List(entries)) if braces.opens('{') => arguments(braces)
                .zip(entries.iter())
                .for_each(|(tokens, (_, value))| self.scan_unevaluated(tokens, value)),
            (Some(last), Value::Unknown(_)) if !last.opens('{') => self.scan(tokens),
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
            for word in body.map(words_in).unwrap_or_default() {
                let variable = self.scopes.find(Path::plain(word, brackets.branch));
                if let Some(local) = variable.filter(|&it| !self.scopes.variables[it].lasts) {
                    self.hand_over(local, "a lambda", brackets.line);
                }
            }
        }
        if is_changed(after) {
            self.lend(&brackets.inner);
        }
        self.scan(&brackets.inner);
    }

    /// Returns what follows the part of the expression that `name` begins.
    fn scan_name(
        &mut self,
        name: Path<'a>,
        at: &'a Token<'a>,
        before: &str,
        after: Tokens<'a>,
    ) -> Tokens<'a> {
        let is_member = matches!(before, "." | "->");
        let variable = self.scopes.find(name).filter(|_| !is_member);
        if self.is_declared_anew(name, variable, before, after) {
            let is_element = after.first().is_some_and(|colon| colon.is(":"));
            let content = if is_element { Content::Given } else { Content::Foreign };
            self.scopes.declare(Variable { name: name.name, content, ..Variable::default() });
            return after;
        }
        match (variable, after) {
            (_, [call, after @ ..]) if call.opens('(') => {
                self.called(name.name, is_member, call);
                return after;
            }
            (_, [braces, rest @ ..])
                if braces.opens('{') && self.type_named(name) == Some(Type::Event) =>
            {
                self.collect_played(&self.evaluate(&after[..1], at.line), at);
                return rest;
            }
            // How an event is played through an `AudioCommand`.
            (_, [equals, event @ ..]) if is_member && name.name == "event" && equals.is("=") => {
                self.play(event, at);
                return &[];
            }
            _ if is_member && name.name == "event" && is_changed(after) => {
                self.merger.remark(at.line, "changes to an event inside a command are left out");
            }
            _ if is_member && is_changed(after) => self.changed_from_outside(at),
            (Some(variable), _) => self.mentioned(variable, at.line, before, after),
            _ => {}
        }
        after
    }

    /// Whether this declares something of a type that is not followed, which hides `variable`.
    fn is_declared_anew(
        &self,
        name: Path,
        variable: Option<usize>,
        before: &str,
        after: Tokens,
    ) -> bool {
        let next = after.first().map_or("", |next| next.text);
        let follows_type = before.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !matches!(before, "return" | "sizeof" | "throw")
            && next != ".";
        // A constant can only be given a value where it is declared.
        let is_set = variable.is_some_and(|it| self.scopes.variables[it].is_const)
            && (next == "=" || next.starts_with('{'));
        let is_element = next == ":" && (follows_type || before == "&");
        name.qualifier.is_none()
            && !matches!(before, "." | "->")
            && (is_element || is_set || (variable.is_some() && follows_type))
    }

    /// Any use of a variable that is not known to leave it alone may change it.
    fn mentioned(&mut self, variable: usize, line: u32, before: &str, after: Tokens<'a>) {
        let is_changed = is_changed(after) || matches!(before, "++" | "--" | ">>");
        match (&self.scopes.variables[variable].content, after) {
            (Content::Given, _) if is_changed => {
                self.scopes.variables[variable].content = Content::Foreign
            }
            (Content::Array(..), _) if is_changed || before == "&" => {
                self.lose_track_of_array(variable, line)
            }
            (Content::Record(_), _) if before == "&" => self.hand_over(variable, "a pointer", line),
            (Content::Record(_), [dot, field, ..]) if dot.is(".") && is_changed => {
                self.lose_track_of(variable, field)
            }
            (Content::Record(_), [dot, ..]) if dot.is(".") => {}
            (Content::Record(_), []) if before == "=" => self.collect_copied(variable, line),
            (Content::Record(_), _) if is_changed => {
                let cause = "an assignment in an expression cannot be followed";
                self.scopes.forget(variable, &Doubt::new(line, cause));
            }
            (Content::Record(_), _) => self.hand_over(variable, "other code", line),
            _ => {}
        }
    }

    fn called(&mut self, function: &str, is_member: bool, call: &'a Token<'a>) {
        match function {
            "playEvent" => return self.play(&call.inner, call),
            "delay" | "SDL_Delay" if !is_member => return self.wait(call),
            "sizeof" | "size" | "decltype" => return,
            _ => {}
        }
        for argument in arguments(call) {
            match path(argument)
                .filter(|(_, rest)| rest.is_empty())
                .and_then(|it| self.scopes.find(it.0))
            {
                Some(variable) => {
                    self.hand_over(variable, &format!("`{}`", shorten(function)), call.line)
                }
                None => {
                    self.lend(argument);
                    // It may be a macro, which need not evaluate what it is given.
                    self.within(Flow::Branch, call.line, |this| this.scan(argument));
                }
            }
        }
        if is_wait(function) || self.scopes.hindsight.waiting_functions.contains(function) {
            self.drafts.unknown_wait = Some(call.line);
        }
        if self.scopes.hindsight.functions.contains(function) {
            self.scopes.let_others_run();
        }
    }

    fn play(&mut self, argument: Tokens<'a>, at: &Token) {
        if argument.iter().any(|it| it.is("?")) {
            for part in argument.split(|it| it.is(":")) {
                let choice = part.rsplit(|it| it.is("?")).next().unwrap_or_default();
                self.within(Flow::Branch, at.line, |this| this.play(choice, at));
            }
            return;
        }
        let variable = path(argument).and_then(|(name, _)| self.scopes.find(name));
        // What was given is read where it was made, and an array's events where it is declared.
        let is_read_elsewhere = variable.map(|it| &self.scopes.variables[it]).is_some_and(|it| {
            matches!(it.content, Content::Given | Content::Array(..) | Content::Unknown(_))
                && it.rival != variable
                && !(matches!(it.content, Content::Given) && argument.len() > 1)
        });
        let is_prototype = argument.first().is_some_and(|first| first.is("const"));
        match self.evaluate(argument, at.line) {
            _ if is_read_elsewhere || is_prototype => {}
            Value::Unknown(_) | Value::Qualified(..) => {
                let text =
                    format!("`{}` is played, but cannot be evaluated here", spelled(argument));
                self.merger.remark(at.line, text);
                self.scan(argument);
            }
            value => {
                self.collect_played(&value, at);
                self.scan_unevaluated(argument, &value);
            }
        }
    }
}
