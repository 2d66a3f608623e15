//! The file's variables, and which of them a name means at the place being read.

use std::collections::{HashMap, HashSet};
use std::mem;

use synth::pr32::{Generation, Instrument};

use super::hindsight::Hindsight;
use super::record::{Record, Type};
use super::tokens::Path;
use super::value::{Doubt, Value};

/// Each lookup goes through a scope's `using namespace`s, so only this many are kept.
const MOST_SEEN: usize = 32;

#[derive(Default)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// The comment before its declaration.
    pub comment: &'a str,
    pub content: Content<'a>,
    pub is_const: bool,
    /// Whether it keeps its values between calls, as a global, a member or a static does.
    pub lasts: bool,
    pub branch: u32,
    /// What its name means outside its branch of `#if`, if another branch has that name too.
    pub rival: Option<usize>,
    pub depth: usize,
    /// Whether it has reached the bank or the report as it is now.
    pub is_collected: bool,
    /// Set once other code may have changed it.
    pub handed_over: Option<Doubt>,
    pub last_play: Option<Play>,
}

#[derive(Default)]
pub enum Content<'a> {
    Record(Record<'a>),
    Array(Type, u32, Value<'a>),
    Constant(Value<'a>),
    /// A parameter or a loop's element, as it was given.
    Given,
    /// Something from elsewhere, or of a type that is not followed.
    #[default]
    Foreign,
    Unknown(Doubt),
}

#[derive(Clone, Copy)]
pub struct Play {
    pub stretch: usize,
    pub draft: usize,
    /// The reader's clock when the sound began.
    pub began_ms: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flow {
    /// Runs whenever the code around it does.
    #[default]
    Straight,
    Branch,
    Switch,
    Loop,
    Function,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub flow: Flow,
    /// Of a namespace or a class.
    pub name: Option<&'a str>,
    /// The namespaces and classes whose members need no qualifier here.
    sees: Vec<&'a str>,
    pub function: Option<Function<'a>>,
    /// The enumerator of the `case` being read.
    pub case: Option<&'a str>,
    /// Tells apart the runs of statements that always happen together.
    stretch: usize,
    names: HashMap<&'a str, usize>,
    declared: Vec<usize>,
    /// Fields of outer variables that were set here: the variable, the field and the line.
    changed: Vec<(usize, usize, u32)>,
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub name: &'a str,
    pub returns: Option<Type>,
}

pub struct Scopes<'a> {
    pub variables: Vec<Variable<'a>>,
    open: Vec<Scope<'a>>,
    stretches: usize,
    /// By namespace or class, and name.
    members: HashMap<(&'a str, &'a str), usize>,
    /// Those that two namespaces of one name have.
    ambiguous: HashSet<(&'a str, &'a str)>,
    /// Members that can change, by name alone.
    changeable: HashMap<&'a str, Vec<usize>>,
    /// The variables of the function being read.
    locals: Vec<usize>,
    /// Fields that are known only until another function runs: the variable, the field and the line.
    exposed: Vec<(usize, usize, u32)>,
    pub hindsight: Hindsight<'a>,
    built_in: HashMap<&'a str, usize>,
}

impl<'a> Scopes<'a> {
    pub fn new(engine: Generation, hindsight: Hindsight<'a>) -> Self {
        let presets = Instrument::built_in(engine);
        let variable = |(name, preset): &(&'a str, Instrument)| Variable {
            name,
            content: Content::Record(Record::of_instrument(preset, 1)),
            is_const: true,
            ..Variable::default()
        };
        Self {
            variables: presets.iter().map(variable).collect(),
            open: vec![Scope::default()],
            stretches: 0,
            members: HashMap::new(),
            ambiguous: HashSet::new(),
            changeable: HashMap::new(),
            locals: Vec::new(),
            exposed: Vec::new(),
            hindsight,
            built_in: presets.iter().map(|preset| preset.0).zip(0..).collect(),
        }
    }

    pub fn is_built_in(&self, variable: usize) -> bool {
        variable < self.built_in.len()
    }

    pub fn enter(&mut self, flow: Flow) {
        if flow == Flow::Function && !self.is_in_function() {
            self.locals.clear();
            self.let_others_run();
        }
        self.stretches += 1;
        self.open.push(Scope { flow, stretch: self.stretches, ..Scope::default() });
    }

    pub fn innermost(&mut self) -> &mut Scope<'a> {
        self.open.last_mut().expect("an open scope")
    }

    /// Lets the members of any of `owners` be named without a qualifier.
    pub fn see(&mut self, owners: impl Iterator<Item = &'a str>) {
        let sees = &mut self.innermost().sees;
        for owner in owners {
            if sees.len() < MOST_SEEN && !sees.contains(&owner) {
                sees.push(owner);
            }
        }
    }

    /// Ends the stretches of the open scopes, out to the first that has one of `flows`.
    pub fn interrupt(&mut self, flows: &[Flow]) {
        let from = self.open.iter().rposition(|scope| flows.contains(&scope.flow)).unwrap_or(0);
        for scope in &mut self.open[from..] {
            self.stretches += 1;
            scope.stretch = self.stretches;
        }
    }

    /// Marks a place where any of the file's functions may have run.
    pub fn let_others_run(&mut self) {
        let exposed = mem::take(&mut self.exposed);
        self.cast_doubt(exposed);
    }

    pub fn forget(&mut self, variable: usize, doubt: &Doubt) {
        let it = &mut self.variables[variable];
        match &it.content {
            _ if it.is_const => {}
            Content::Record(record)
                if record.values.iter().all(|it| matches!(it, Value::Unknown(_))) => {}
            Content::Record(record) => (0..record.values.len()).for_each(|field| {
                self.set(variable, field, Value::Unknown(doubt.clone()), doubt.line)
            }),
            Content::Array(..) => {
                (it.content, it.is_collected) = (Content::Unknown(doubt.clone()), false)
            }
            _ => {}
        }
    }

    /// Those that are set again afterwards are known again.
    pub fn forget_locals(&mut self, doubt: &Doubt) {
        self.let_others_run();
        mem::take(&mut self.locals).into_iter().for_each(|local| self.forget(local, doubt));
        self.locals.clear();
    }

    /// The variables that the innermost scope declared, which it then forgets.
    pub fn take_declared(&mut self) -> Vec<usize> {
        mem::take(&mut self.innermost().declared)
    }

    pub fn leave(&mut self) {
        let changed = self.open.pop().expect("an open scope").changed;
        self.cast_doubt(changed);
    }

    /// Begins the part of a `switch` for `label`.
    pub fn case(&mut self, label: Option<&'a str>) {
        self.stretches += 1;
        let index = self.region();
        let scope = &mut self.open[index];
        (scope.case, scope.stretch) = (label, self.stretches);
        let changed = mem::take(&mut scope.changed);
        self.cast_doubt(changed);
    }

    /// After a part that may not have run, what it set is not known.
    fn cast_doubt(&mut self, changed: Vec<(usize, usize, u32)>) {
        for (variable, field, line) in changed {
            if let Content::Record(record) = &mut self.variables[variable].content {
                let cause =
                    format!("`{}` is set here only some of the time", record.name_of(field));
                record.values[field] = Value::Unknown(Doubt::new(line, cause));
            }
        }
    }

    pub fn set(&mut self, variable: usize, field: usize, value: Value<'a>, line: u32) {
        let (region, is_in_function) = (self.region(), self.is_in_function());
        let (scope, it) = (&mut self.open[region], &mut self.variables[variable]);
        let Content::Record(record) = &mut it.content else { return };
        // A function that gives a global or a member its first value is taken to run first.
        let is_first = scope.flow == Flow::Function && matches!(record.values[field], Value::Unset);
        if region > it.depth && !is_first {
            scope.changed.push((variable, field, line));
        }
        if it.lasts && is_in_function && !is_first {
            self.hindsight.note_change(it.name, field, line);
        }
        if it.lasts && self.hindsight.changes_to(it.name).any(|change| change.0 == field) {
            self.exposed.push((variable, field, line));
        }
        if (!it.lasts || !is_in_function) && self.locals.last() != Some(&variable) {
            self.locals.push(variable);
        }
        record.set(field, value, line);
        it.is_collected = false;
    }

    pub fn declare(&mut self, mut variable: Variable<'a>) -> usize {
        let (index, name) = (self.variables.len(), variable.name);
        variable.depth = self.open.len() - 1;
        let is_static = variable.lasts;
        variable.lasts |= !self.is_in_function();
        self.exposed
            .extend(self.hindsight.changes_to(name).map(|(field, line)| (index, field, line)));
        if self.is_in_class() && !variable.is_const {
            self.changeable.entry(name).or_default().push(index);
        }
        self.locals.push(index);
        self.innermost().declared.push(index);
        self.variables.push(variable);
        self.bind(name, index);
        if is_static && self.is_in_function() {
            self.let_others_run();
        }
        index
    }

    pub fn take_members_named(&mut self, name: &str) -> Vec<usize> {
        self.changeable.remove(name).unwrap_or_default()
    }

    pub fn bind(&mut self, name: &'a str, variable: usize) {
        self.innermost().names.insert(name, variable);
        if let Some(owner) = self.innermost().name
            && self.members.insert((owner, name), variable).is_some()
        {
            self.ambiguous.insert((owner, name));
        }
    }

    pub fn find(&self, path: Path<'a>) -> Option<usize> {
        let Path { qualifier, has_more_qualifiers, name, branch } = path;
        let member = |owner: &&'a str| self.members.get(&(*owner, name));
        let within = |scope: &Scope<'a>| {
            scope
                .names
                .get(name)
                .or_else(|| scope.name.iter().chain(&scope.sees).find_map(member))
                .copied()
        };
        let found = match qualifier {
            None => self.open.iter().rev().find_map(within),
            Some("") => within(&self.open[0]),
            Some("this") => self
                .open
                .iter()
                .take_while(|it| it.flow != Flow::Function)
                .filter_map(within)
                .last(),
            Some(owner) if has_more_qualifiers && self.ambiguous.contains(&(owner, name)) => None,
            Some(owner) => member(&owner).copied(),
        };
        let found = found.or_else(|| self.built_in.get(name.strip_prefix("INSTR_")?).copied())?;
        let it = &self.variables[found];
        Some(it.rival.filter(|_| it.branch != branch).unwrap_or(found))
    }

    pub fn is_in_function(&self) -> bool {
        self.open.iter().any(|scope| scope.flow == Flow::Function)
    }

    pub fn is_in_class(&self) -> bool {
        self.open.last().is_some_and(|scope| scope.name.is_some())
    }

    pub fn is_in_namespace(&self, name: &str) -> bool {
        self.open.iter().any(|scope| scope.name.is_some() && scope.sees.contains(&name))
    }

    /// The innermost scope that may run when the one around it does not.
    fn region(&self) -> usize {
        self.open.iter().rposition(|scope| scope.flow != Flow::Straight).unwrap_or(0)
    }

    pub fn stretch(&self) -> usize {
        self.open[self.region()].stretch
    }

    /// Whether a loop has been entered since the scope at `depth`.
    pub fn is_in_loop(&self, depth: usize) -> bool {
        self.open.iter().skip(depth + 1).any(|scope| scope.flow == Flow::Loop)
    }

    pub fn function(&self) -> Option<Function<'a>> {
        self.open.iter().rev().find_map(|scope| scope.function)
    }

    pub fn case_label(&self) -> Option<&'a str> {
        self.open.iter().rev().find_map(|scope| scope.case)
    }
}
