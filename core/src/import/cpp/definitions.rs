//! The program's functions, and which one a call means.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Reader;
use super::record::Type;
use super::scopes::{Context, Flow, Function};
use super::tokens::{Path, Token, Tokens, arguments, until};
use super::types::{Class, Declared};
use super::variable::{Content, Variable};

/// Every call searches the functions of its name, so their number is limited.
const MAX_OVERLOADS: usize = 256;

pub struct Definition<'a> {
    pub name: &'a Token<'a>,
    /// Its class or namespace. Empty for the global namespace.
    pub owner: &'a str,
    pub returns: Option<Declared<'a>>,
    pub parameters: Vec<Parameter<'a>>,
    /// The tokens before its name, and those between its parameters and its body.
    before: Tokens<'a>,
    after: Tokens<'a>,
    pub body: &'a Token<'a>,
    pub context: Context<'a>,
    /// Whether other files cannot call it.
    is_private: bool,
}

pub struct Parameter<'a> {
    pub name: Option<&'a Token<'a>>,
    pub declared: Option<Declared<'a>>,
    /// The `=` and the tokens of its default value.
    pub default: Tokens<'a>,
    /// The `N` in `const T (&array)[N]`.
    pub length: Option<&'a Token<'a>>,
}

impl Parameter<'_> {
    pub fn is_tracked(&self) -> bool {
        self.declared.is_some_and(|it| it.class != Class::Other)
    }

    pub fn can_change(&self) -> bool {
        self.declared.is_none_or(|it| it.can_change())
    }
}

#[derive(Default)]
pub struct Definitions<'a> {
    pub all: Vec<Rc<Definition<'a>>>,
    /// By owner and name, in the order of their units.
    overloads: HashMap<(&'a str, &'a str), Vec<Rc<Definition<'a>>>>,
    names: HashSet<&'a str>,
    /// A call to one of these may run a function of another class.
    pub virtual_names: HashSet<&'a str>,
    /// How many unnamed namespaces are open.
    pub unnamed_namespaces: usize,
}

impl<'a> Definitions<'a> {
    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// The function of `owner` that a call with `count` arguments means in `unit`. None if that is
    /// not certain.
    pub fn member(
        &self,
        owner: &'a str,
        name: &'a str,
        count: usize,
        unit: usize,
    ) -> Option<Rc<Definition<'a>>> {
        let all =
            self.overloads.get(&(owner, name)).filter(|_| !self.virtual_names.contains(name))?;
        let place = |unit| all.partition_point(|it| it.context.unit() < unit);
        let own = &all[place(unit)..place(unit + 1)];
        let candidates =
            Some(if own.is_empty() { all } else { own }).filter(|it| it.len() <= MAX_OVERLOADS)?;
        let mut fitting = candidates.iter().filter(|it| {
            let rest = it.parameters.get(count..);
            (!it.is_private || !own.is_empty())
                && rest.is_some_and(|rest| rest.first().is_none_or(|next| !next.default.is_empty()))
        });
        // A header's function is defined once in each unit that includes it.
        let first = fitting.next()?;
        fitting.all(|other| other.name.site() == first.name.site()).then(|| first.clone())
    }
}

pub fn template_parameters<'a>(head: Tokens<'a>) -> impl Iterator<Item = &'a Token<'a>> {
    let is_template = head.first().is_some_and(|first| first.is("template"));
    let list = if is_template { until(head, &[">"]).0 } else { &[] };
    list.split(|punct| punct.is(",")).filter_map(|it| until(it, &["="]).0.last())
}

impl<'a> Reader<'a, '_> {
    /// Notes a function whose name is `head[at]`. Its body is read after all the declarations.
    pub(super) fn define_function(&mut self, head: Tokens<'a>, at: usize, body: &'a Token<'a>) {
        let (before, name) = (&head[..at], &head[at]);
        let qualifiers = before.rchunks_exact(2).take_while(|pair| pair[1].is("::"));
        let qualifiers: Vec<_> = qualifiers.map(|pair| pair[0].text).collect();
        let owner =
            qualifiers.first().copied().or(self.scopes.innermost().name).unwrap_or_default();
        let is_static = before.iter().any(|word| word.is("static"));
        let definition = self.in_scope(Flow::Sequential, body.line, |this| {
            this.scopes.use_namespaces(qualifiers.iter().copied());
            Rc::new(Definition {
                name,
                owner,
                returns: this.result_type(&before[..at - 2 * qualifiers.len()]),
                parameters: arguments(&head[at + 1]).filter_map(|it| this.parameter(it)).collect(),
                before,
                after: &head[at + 2..],
                body,
                context: this.scopes.context(),
                is_private: is_static || this.definitions.unnamed_namespaces > 0,
            })
        });
        self.work.structs_and_plays += 1;
        if self.scopes.is_in_function() {
            // A method of a local class also sees the function around it.
            self.read_function(&definition, None);
        } else if !self.scopes.is_in_namespace("pixelroot32") {
            let Definitions { all, overloads, names, .. } = &mut self.definitions;
            overloads.entry((owner, name.text)).or_default().push(definition.clone());
            names.insert(name.text);
            all.push(definition);
        }
    }

    fn result_type(&self, mut tokens: Tokens<'a>) -> Option<Declared<'a>> {
        if tokens.first()?.is("template") {
            tokens = until(tokens, &[">"]).1.get(1..)?;
        }
        let (declared, rest) = self.declared(tokens)?;
        let (declared, rest) = declared.with_indirection(rest);
        rest.is_empty().then_some(declared)
    }

    /// None for the `void` of a function that has no parameters.
    fn parameter(&self, tokens: Tokens<'a>) -> Option<Parameter<'a>> {
        let (written, default) = until(tokens, &["="]);
        let (written, brackets) = until(written, &["["]);
        let last = written.last().filter(|last| written.len() > 1 || !last.is("void"))?;
        let name = last.inner.last().unwrap_or(last);
        let declared = self.declared(written).and_then(|(declared, rest)| {
            let (mut declared, rest) = declared.with_indirection(rest);
            declared.is_pointer |= !brackets.is_empty();
            (rest.len() <= 1).then_some(declared)
        });
        let length = brackets.first().and_then(|it| it.inner.first()).filter(|_| last.opens('('));
        let name = Some(name).filter(|name| name.is_identifier() && written.len() > 1);
        Some(Parameter { name, declared, default, length })
    }

    /// The function that a call to `name` with `count` arguments means, if that is certain.
    pub(super) fn definition(&self, name: Path<'a>, count: usize) -> Option<Rc<Definition<'a>>> {
        if !self.definitions.has(name.name) || self.scopes.find(name).is_some() {
            return None;
        }
        let context = self.scopes.context();
        let is_owner =
            |owner: &&'a str| self.definitions.overloads.contains_key(&(*owner, name.name));
        let owner = name.qualifier.filter(|qualifier| *qualifier != "this");
        let owner = owner.or_else(|| context.namespaces.iter().copied().find(is_owner))?;
        self.definitions.member(owner, name.name, count, context.unit())
    }

    pub(super) fn read_functions(&mut self) {
        self.scopes.begin_unit();
        let parts_of_banks = self.read_id_banks();
        for definition in self.definitions.all.clone() {
            self.scopes.first_pass.note_call(definition.name.text, None);
            if self.has_room() && !parts_of_banks.contains(&definition.name.site()) {
                self.read_function(&definition, Some(definition.context.clone()));
            }
        }
    }

    /// Reads a function by itself, with nothing known about its arguments.
    fn read_function(&mut self, definition: &Definition<'a>, context: Option<Context<'a>>) {
        let Definition { name, before, after, body, .. } = *definition;
        let returns = before.iter().find_map(|word| Type::named(word.text));
        let returns = definition.returns.and_then(|it| it.kind()).or(returns);
        let waits = self.clock.unknown_waits;
        self.in_scope(Flow::Function, body.line, |this| {
            let scope = this.scopes.innermost();
            (scope.function, scope.context) =
                (Some(Function { name: name.text, returns }), context);
            this.shadow_template_parameters(definition);
            for pair in after.windows(2).filter(|pair| pair[0].is_any(&[":", ","])) {
                this.invalidate_members_named(&pair[1]);
            }
            for Token { text: name, .. } in definition.parameters.iter().filter_map(|it| it.name) {
                this.scopes.declare(Variable {
                    name,
                    content: Content::Parameter,
                    ..Variable::default()
                });
            }
            this.statements(&body.inner);
        });
        if self.clock.unknown_waits != waits && !self.scopes.first_pass.is_complete {
            self.scopes.first_pass.waiting.insert(name.text);
            self.scopes.first_pass.with_effects.insert(name.text);
        }
    }

    pub(super) fn shadow_template_parameters(&mut self, definition: &Definition<'a>) {
        self.shadow(template_parameters(definition.before));
    }
}
