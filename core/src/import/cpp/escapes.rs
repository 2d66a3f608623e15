//! Escape analysis: a variable escapes when other code gets access to it, and so may change it.

use super::Reader;
use super::record::{Record, Type};
use super::tokens::{Token, Tokens, path};
use super::value::{Unknown, Value};
use super::variable::Content;
use crate::import::report::shorten;

impl<'a> Reader<'a, '_> {
    /// If an argument is only a field or an array element, the function may take it by reference
    /// and change it.
    pub(super) fn escape_argument(&mut self, tokens: Tokens<'a>) {
        let Some((name, after)) = path(tokens) else { return };
        match (self.scopes.find(name), after) {
            (Some(variable), [dot, field]) if dot.is(".") => self.invalidate_field(variable, field),
            (Some(variable), []) => self.invalidate_number(variable, tokens[0].line),
            (Some(array), [index, ..]) if index.opens('[') => {
                self.invalidate_array(array, index.line)
            }
            _ => {}
        }
    }

    /// A reference to a variable, or to a part of it, may change it at any later time.
    pub(super) fn escape_by_reference(&mut self, tokens: Tokens<'a>) {
        if let Some(variable) = path(tokens).and_then(|(name, _)| self.scopes.find(name)) {
            self.escape(variable, "a reference", tokens[0].line);
        }
    }

    /// Handles `ship.shot = …` and a constructor's initialiser list. The class is not known, so
    /// every member with that name becomes unknown.
    pub(super) fn invalidate_members_named(&mut self, member: &Token) {
        let cause = format!("`{}` may be given other values here", shorten(member.text));
        for variable in self.scopes.take_members_named(member.text) {
            self.scopes.invalidate(variable, &Unknown::new(member.line, &*cause));
        }
    }

    pub(super) fn invalidate_field(&mut self, variable: usize, field: &Token) {
        if let Content::Record(record) = &self.scopes.variables[variable].content
            && let Some(index) = record.kind.field(field.text, self.merger.engine())
        {
            let cause = format!("`{}` may be changed in a way that cannot be followed", field.text);
            self.change(variable, index, Value::Unknown(Unknown::new(field.line, cause)), field);
        }
    }

    fn invalidate_number(&mut self, variable: usize, line: u32) {
        if matches!(self.scopes.variables[variable].content, Content::Constant(_)) {
            self.scopes.invalidate(variable, &Unknown::new(line, "it may be changed here"));
        }
    }

    fn invalidate_array(&mut self, array: usize, line: u32) {
        if matches!(self.scopes.variables[array].content, Content::Array(..)) {
            let cause = "changes to the elements of an array cannot be followed";
            self.scopes.invalidate(array, &Unknown::new(line, cause));
        }
    }

    pub(super) fn escape(&mut self, index: usize, to: &str, line: u32) {
        self.invalidate_array(index, line);
        self.invalidate_number(index, line);
        let variable = &mut self.scopes.variables[index];
        let Content::Record(Record { kind, .. }) = variable.content else { return };
        if variable.is_const {
            return;
        }
        let cause = format!("`{}` is given to {to}, which may change it", shorten(variable.name));
        if variable.is_persistent && variable.last_play.is_some() {
            self.merger
                .remark(line, format!("{cause}; earlier lines are imported with its old values"));
        }
        let first = variable.escaped.get_or_insert(Unknown::new(line, &*cause)).clone();
        // If an event escapes a second time, its values are unknown, because the first escape may
        // have changed them.
        if kind == Type::Event && *first.cause != *cause {
            self.scopes.invalidate(index, &first);
        }
    }
}
