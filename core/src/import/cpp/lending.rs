//! Variables that other code gets hold of, and so may change.

use super::Reader;
use super::record::{Record, Type};
use super::scopes::Content;
use super::tokens::{Token, Tokens, path};
use super::value::{Doubt, Value};
use crate::import::report::shorten;

impl<'a> Reader<'a, '_> {
    /// If `tokens` are just a field or an element, a call that takes them may change it.
    pub(super) fn lend(&mut self, tokens: Tokens<'a>) {
        let Some((name, after)) = path(tokens) else { return };
        match (self.scopes.find(name), after) {
            (Some(variable), [dot, field]) if dot.is(".") => self.lose_track_of(variable, field),
            (Some(array), [index, ..]) if index.opens('[') => {
                self.lose_track_of_array(array, index.line)
            }
            _ => {}
        }
    }

    /// A reference to a variable, or to a part of it, may change it at any later time.
    pub(super) fn refer_to(&mut self, tokens: Tokens<'a>) {
        if let Some(variable) = path(tokens).and_then(|(name, _)| self.scopes.find(name)) {
            self.hand_over(variable, "a reference", tokens[0].line);
        }
    }

    /// For `ship.shot = …` and a constructor's list, which set a member of any class that has one
    /// of that name.
    pub(super) fn changed_from_outside(&mut self, member: &Token) {
        let cause = format!("`{}` may be given other values here", shorten(member.text));
        for variable in self.scopes.take_members_named(member.text) {
            self.scopes.forget(variable, &Doubt::new(member.line, &*cause));
        }
    }

    pub(super) fn lose_track_of(&mut self, variable: usize, field: &Token) {
        if let Content::Record(record) = &self.scopes.variables[variable].content
            && let Some(index) = record.kind.field(field.text, self.merger.engine())
        {
            let cause = format!("`{}` may be changed in a way that cannot be followed", field.text);
            self.change(variable, index, Value::Unknown(Doubt::new(field.line, cause)), field);
        }
    }

    pub(super) fn lose_track_of_array(&mut self, array: usize, line: u32) {
        if matches!(self.scopes.variables[array].content, Content::Array(..)) {
            let cause = "changes to the elements of an array cannot be followed";
            self.scopes.forget(array, &Doubt::new(line, cause));
        }
    }

    pub(super) fn hand_over(&mut self, index: usize, to: &str, line: u32) {
        self.lose_track_of_array(index, line);
        let variable = &mut self.scopes.variables[index];
        let Content::Record(Record { kind, .. }) = variable.content else { return };
        if variable.is_const {
            return;
        }
        let cause = format!("`{}` is given to {to}, which may change it", shorten(variable.name));
        if variable.lasts && variable.last_play.is_some() {
            self.merger.remark(line, format!("{cause}; earlier lines play it as it was"));
        }
        let first = variable.handed_over.get_or_insert(Doubt::new(line, &*cause)).clone();
        // The second taker gets whatever the first made of it.
        if kind == Type::Event && *first.cause != *cause {
            self.scopes.forget(index, &first);
        }
    }
}
