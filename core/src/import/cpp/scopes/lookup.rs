//! Finds the variable that a name means.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use super::{Scope, Scopes};
use crate::import::cpp::tokens::Path;

/// Every lookup searches these lists, so their lengths are limited.
const MAX_VISIBLE_NAMESPACES: usize = 32;
const MAX_CONTEXT_NAMESPACES: usize = 64;

/// The names that can be seen at a place outside any function.
#[derive(Clone)]
pub struct Context<'a> {
    /// The namespaces and classes whose members need no qualifier, from the innermost.
    pub namespaces: Rc<[&'a str]>,
    /// The numbers of the unit's first binding, and of the first one that cannot be seen.
    unit: usize,
    end: Cell<usize>,
}

/// A name in a namespace or a class.
pub struct Binding<'a> {
    number: usize,
    variable: usize,
    /// The namespace or class around that one. It tells apart two that have the same name.
    outer: &'a str,
}

impl Context<'_> {
    /// A number that identifies the unit. A later unit has a larger one.
    pub fn unit(&self) -> usize {
        self.unit
    }
}

impl<'a> Scopes<'a> {
    /// Lets the members of any of `owners` be named without a qualifier.
    pub fn use_namespaces(&mut self, owners: impl Iterator<Item = &'a str>) {
        let visible = &mut self.open.last_mut().expect("an open scope").visible_namespaces;
        let mut next = visible.len();
        visible.extend(owners.take(MAX_VISIBLE_NAMESPACES));
        while let Some(owner) = visible.get(next).copied().filter(|_| next < MAX_VISIBLE_NAMESPACES)
        {
            if visible[..next].contains(&owner) {
                visible.remove(next);
            } else {
                visible.extend(self.bases.get(owner).into_iter().flatten());
                next += 1;
            }
        }
        visible.truncate(MAX_VISIBLE_NAMESPACES);
    }

    /// Notes the base classes of `class`. Their members can be named wherever its own can.
    pub fn note_bases(&mut self, class: &'a str, bases: impl Iterator<Item = &'a str>) {
        self.bases.insert(class, bases.take(MAX_VISIBLE_NAMESPACES).collect());
    }

    /// Lets `context` see all that has been declared.
    pub fn extend_to_here(&self, context: &Context) {
        context.end.set(self.bindings);
    }

    fn seen_from(&self, context: Option<&Context>) -> Range<usize> {
        context.map_or(self.unit..self.bindings, |it| it.unit..it.end.get())
    }

    /// The scopes that can be seen from here, and the context around them.
    fn in_sight(&self) -> (&[Scope<'a>], Option<&Context<'a>>) {
        let first = self.open.iter().rposition(|scope| scope.context.is_some()).unwrap_or(0);
        (&self.open[first..], self.open[first].context.as_ref())
    }

    pub fn context(&self) -> Context<'a> {
        let seen = self.seen_from(self.in_sight().1);
        let namespaces = self.namespaces().take(MAX_CONTEXT_NAMESPACES).collect();
        Context { namespaces, unit: seen.start, end: seen.end.into() }
    }

    /// The namespaces and classes whose members need no qualifier here, from the innermost.
    fn namespaces(&self) -> impl Iterator<Item = &'a str> {
        let (scopes, outer) = self.in_sight();
        let own = scopes.iter().rev().flat_map(|it| it.name.iter().chain(&it.visible_namespaces));
        own.chain(outer.map_or(&[""][..], |it| &it.namespaces)).copied()
    }

    pub fn bind(&mut self, name: &'a str, variable: usize) {
        let is_file = self.depth() == 0;
        self.innermost().names.insert(name, variable);
        if let Some(owner) = self.innermost().name.or(is_file.then_some("")) {
            let outer = self.open.iter().rev().filter_map(|it| it.name).nth(1).unwrap_or_default();
            let binding = Binding { number: self.bindings, variable, outer };
            self.members.entry((owner, name)).or_default().push(binding);
            self.bindings += 1;
        }
    }

    pub fn find(&self, path: Path<'a>) -> Option<usize> {
        let Path { qualifier, has_more_qualifiers, name, branch } = path;
        let (scopes, context) = self.in_sight();
        let seen = self.seen_from(context);
        let members = |owner: &'a str| {
            let all = self.members.get(&(owner, name)).map_or(&[][..], Vec::as_slice);
            let place = |number| all.partition_point(|binding| binding.number < number);
            &all[place(seen.start)..place(seen.end)]
        };
        let member = |owner: &&'a str| {
            let recent = members(owner).iter().rev().take(MAX_CONTEXT_NAMESPACES);
            let last = recent.clone().next()?;
            let nearest =
                || self.namespaces().find_map(|outer| recent.clone().find(|it| it.outer == outer));
            let has_one_owner = recent.clone().all(|it| it.outer == last.outer);
            if has_one_owner { Some(last) } else { nearest() }.map(|binding| binding.variable)
        };
        let find_in = |scope: &Scope<'a>| {
            let mut owners = scope.name.iter().chain(&scope.visible_namespaces);
            scope.names.get(name).copied().or_else(|| owners.find_map(member))
        };
        let outside = || context?.namespaces.iter().find_map(member);
        let mut inner_first = scopes.iter().rev();
        let found = match qualifier {
            None => inner_first.find_map(find_in).or_else(outside),
            Some("this") => {
                inner_first.filter(|it| it.name.is_some()).find_map(find_in).or_else(outside)
            }
            // Two namespaces may have the same last name.
            Some(owner) if has_more_qualifiers && members(owner).len() > 1 => None,
            Some(owner) => member(&owner),
        };
        let found = found.or_else(|| self.built_in.get(name.strip_prefix("INSTR_")?).copied())?;
        let it = &self.variables[found];
        Some(it.ambiguous_entry.filter(|_| it.branch != branch).unwrap_or(found))
    }
}
