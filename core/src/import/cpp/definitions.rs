//! The program's functions, and which one a call means.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Reader;
use super::record::Type;
use super::scopes::{Context, Flow, Function};
use super::tokens::{Path, Token, Tokens, arguments, identifiers_in, until};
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
    /// By owner and name, one copy of each function that other files can call.
    shared: HashMap<(&'a str, &'a str), Vec<Rc<Definition<'a>>>>,
    names: HashSet<&'a str>,
    /// The parameters of prototypes that have default values, by name and number of parameters.
    prototypes: HashMap<(&'a str, &'a str, usize), &'a Token<'a>>,
    /// The type that each name is declared with. None if there is more than one.
    types: HashMap<&'a str, Option<&'a str>>,
    /// A call to one of these may run a function of another class.
    pub virtual_names: HashSet<&'a str>,
    /// How many unnamed namespaces are open.
    pub unnamed_namespaces: usize,
}

impl<'a> Definitions<'a> {
    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Notes each `Type name`, `Type& name` and `unique_ptr<Type> name` in `tokens`.
    pub fn note_types(&mut self, tokens: Tokens<'a>) {
        const NOT_TYPES: &[&str] = &["return", "else", "do", "case", "new", "delete", "namespace"];
        let mut words = tokens.iter().filter(|it| !it.is_any(&["&", "*", ">", "const"])).peekable();
        while let Some(word) = words.next() {
            self.note_types(&word.inner);
            let is_type = word.is_identifier() && !word.is_any(NOT_TYPES);
            if let Some(name) = words.peek().filter(|name| is_type && name.is_identifier()) {
                let known = self.types.entry(name.text).or_insert(Some(word.text));
                *known = known.filter(|known| word.is(known));
            }
        }
    }

    /// The class of the variable `object`, or of what the function `object` returns.
    pub fn class_of(&self, object: &str) -> Option<&'a str> {
        *self.types.get(object)?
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
        let shared = self.shared.get(&(owner, name)).into_iter().flatten();
        let mut fitting = own.iter().chain(shared).filter(|it| {
            let rest = it.parameters.get(count..);
            // An empty one under an `#if` stands in for the real one when the sound is off.
            let is_stub = it.body.inner.is_empty() && it.body.branch != 0;
            !is_stub && rest.is_some_and(|rest| rest.iter().all(|it| !it.default.is_empty()))
        });
        // A header's function is defined once in each unit that includes it.
        let first = fitting.next().filter(|_| own.len() <= MAX_OVERLOADS)?;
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
        let is_private = is_static || self.definitions.unnamed_namespaces > 0;
        let definition = self.in_scope(Flow::Sequential, body.line, |this| {
            this.scopes.use_namespaces(qualifiers.iter().copied());
            Rc::new(Definition {
                name,
                owner,
                returns: this.result_type(&before[..at - 2 * qualifiers.len()]),
                parameters: this.parameters(owner, name, &head[at + 1]),
                before,
                after: &head[at + 2..],
                body,
                context: this.scopes.context(),
            })
        });
        self.work.structs_and_plays += 1;
        let is_engines = owner == "audio" && definition.context.namespaces.contains(&"pixelroot32");
        if self.scopes.is_in_function() {
            // A method of a local class also sees the function around it.
            self.read_function(&definition, None);
        } else if is_engines {
            // The importer has its own versions of the engine's functions.
            self.definitions.all.push(definition);
        } else {
            let Definitions { all, overloads, shared, names, .. } = &mut self.definitions;
            let shared = shared.entry((owner, name.text)).or_default();
            if !is_private
                && shared.len() < MAX_OVERLOADS
                && shared.iter().all(|it| it.name.site() != name.site())
            {
                shared.push(definition.clone());
            }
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

    pub(super) fn note_prototype(&mut self, name: &'a Token<'a>, parameters: &'a Token<'a>) {
        if parameters.inner.iter().any(|it| it.is("=")) {
            let owner = self.scopes.innermost().name.unwrap_or_default();
            let key = (owner, name.text, arguments(parameters).count());
            self.definitions.prototypes.insert(key, parameters);
        }
    }

    /// A function's parameters, with the default values of its prototype.
    fn parameters(
        &self,
        owner: &'a str,
        name: &'a Token<'a>,
        list: &'a Token<'a>,
    ) -> Vec<Parameter<'a>> {
        let mut parameters: Vec<_> = arguments(list).filter_map(|it| self.parameter(it)).collect();
        let prototype = self.definitions.prototypes.get(&(owner, name.text, parameters.len()));
        for (parameter, declared) in
            parameters.iter_mut().zip(prototype.into_iter().flat_map(|it| arguments(it)))
        {
            if parameter.default.is_empty() {
                parameter.default = until(declared, &["="]).1;
            }
        }
        parameters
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
        let (waits, first_finding) = (self.clock.unknown_waits, self.findings.all.len());
        self.in_scope(Flow::Function, body.line, |this| {
            let scope = this.scopes.innermost();
            (scope.function, scope.context) =
                (Some(Function { name: name.text, returns }), context);
            this.shadow_template_parameters(definition);
            let called =
                after.iter().flat_map(identifiers_in).filter(|it| this.definitions.has(it));
            this.findings.unfollowed.extend(called.map(|function| (function, name.line)));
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
        self.findings.all[first_finding..].iter_mut().for_each(|it| it.function = name.text);
        if self.clock.unknown_waits != waits && !self.scopes.first_pass.is_complete {
            self.scopes.first_pass.waiting.insert(name.text);
            self.scopes.first_pass.with_effects.insert(name.text);
        }
    }

    pub(super) fn shadow_template_parameters(&mut self, definition: &Definition<'a>) {
        self.shadow(template_parameters(definition.before));
    }
}
