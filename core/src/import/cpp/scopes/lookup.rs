//! Finds the variable that a name means.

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
    /// The bindings of the same unit that come before the place.
    bindings: Range<usize>,
}

impl Context<'_> {
    /// A number that identifies the unit. A later unit has a larger one.
    pub fn unit(&self) -> usize {
        self.bindings.start
    }
}

impl<'a> Scopes<'a> {
    /// Lets the members of any of `owners` be named without a qualifier.
    pub fn use_namespaces(&mut self, owners: impl Iterator<Item = &'a str>) {
        let visible_namespaces = &mut self.innermost().visible_namespaces;
        for owner in owners {
            if visible_namespaces.len() < MAX_VISIBLE_NAMESPACES
                && !visible_namespaces.contains(&owner)
            {
                visible_namespaces.push(owner);
            }
        }
    }

    pub fn is_in_namespace(&self, name: &str) -> bool {
        self.open
            .iter()
            .any(|scope| scope.name.is_some() && scope.visible_namespaces.contains(&name))
    }

    /// The scopes that can be seen from here, and the context around them.
    fn in_sight(&self) -> (&[Scope<'a>], Option<&Context<'a>>) {
        let first = self.open.iter().rposition(|scope| scope.context.is_some()).unwrap_or(0);
        (&self.open[first..], self.open[first].context.as_ref())
    }

    pub fn context(&self) -> Context<'a> {
        let (scopes, outer) = self.in_sight();
        let own = scopes.iter().rev().flat_map(|it| it.name.iter().chain(&it.visible_namespaces));
        let namespaces = own.chain(outer.map_or(&[""][..], |it| &it.namespaces));
        Context {
            namespaces: namespaces.copied().take(MAX_CONTEXT_NAMESPACES).collect(),
            bindings: outer.map_or(self.unit..self.bindings, |it| it.bindings.clone()),
        }
    }

    pub fn bind(&mut self, name: &'a str, variable: usize) {
        let is_file = self.depth() == 0;
        self.innermost().names.insert(name, variable);
        if let Some(owner) = self.innermost().name.or(is_file.then_some("")) {
            self.members.entry((owner, name)).or_default().push((self.bindings, variable));
            self.bindings += 1;
        }
    }

    pub fn find(&self, path: Path<'a>) -> Option<usize> {
        let Path { qualifier, has_more_qualifiers, name, branch } = path;
        let (scopes, context) = self.in_sight();
        let seen = context.map_or(self.unit..self.bindings, |it| it.bindings.clone());
        let members = |owner: &'a str| {
            let all = self.members.get(&(owner, name)).map_or(&[][..], Vec::as_slice);
            let place = |number| all.partition_point(|binding| binding.0 < number);
            &all[place(seen.start)..place(seen.end)]
        };
        let member = |owner: &&'a str| members(owner).last().map(|binding| binding.1);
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
