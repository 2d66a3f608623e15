//! The open scopes, and the values of the variables in them.

mod lookup;

use std::collections::HashMap;
use std::mem;

use lookup::Binding;
pub use lookup::Context;
use synth::pr32::{Generation, Instrument};

use super::first_pass::FirstPass;
use super::record::{Record, Type};
use super::value::{Unknown, Value};
use super::variable::{Content, Variable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flow {
    /// Runs whenever the code around it does.
    #[default]
    Sequential,
    Branch,
    Switch,
    Loop,
    Function,
}

#[derive(Default)]
pub struct Scope<'a> {
    pub flow: Flow,
    /// Set for a call or a `switch` that is followed with known values. It is the `#if` branch in
    /// which the scope begins.
    followed_in: Option<u32>,
    /// Whether the scope's code so far always runs with the code around it.
    is_certain: bool,
    /// Set for a function's body, which sees the names around its definition.
    pub context: Option<Context<'a>>,
    /// The name, if the scope is a namespace or a class.
    pub name: Option<&'a str>,
    /// The namespaces and classes whose members need no qualifier here.
    visible_namespaces: Vec<&'a str>,
    pub function: Option<Function<'a>>,
    /// The enumerator of the `case` being read.
    pub case: Option<&'a str>,
    /// Identifies the current basic block: a run of statements that always run together.
    basic_block: usize,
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
    last_basic_block: usize,
    /// By the name of a namespace or a class and the member's name: each binding of that name. The global namespace has an empty name.
    members: HashMap<(&'a str, &'a str), Vec<Binding<'a>>>,
    /// The base classes of each class.
    bases: HashMap<&'a str, Vec<&'a str>>,
    bindings: usize,
    /// The number of the first binding in the unit being read.
    unit: usize,
    /// Members that are not `const`, by their unqualified name.
    mutable_members: HashMap<&'a str, Vec<usize>>,
    /// The variables of the function being read.
    locals: Vec<usize>,
    /// Fields that are known only until another function runs: the variable, the field and the line.
    shared_fields: Vec<(usize, usize, u32)>,
    pub first_pass: FirstPass<'a>,
    built_in: HashMap<&'a str, usize>,
}

impl<'a> Scopes<'a> {
    pub fn new(engine: Generation, first_pass: FirstPass<'a>) -> Self {
        let presets = Instrument::built_in(engine);
        let variable = |(name, preset): &(&'a str, Instrument)| Variable {
            name,
            content: Content::Record(Record::of_instrument(preset, 1)),
            is_const: true,
            ..Variable::default()
        };
        Self {
            variables: presets.iter().map(variable).collect(),
            open: Vec::new(),
            last_basic_block: 0,
            members: HashMap::new(),
            bases: HashMap::new(),
            bindings: 0,
            unit: 0,
            mutable_members: HashMap::new(),
            locals: Vec::new(),
            shared_fields: Vec::new(),
            first_pass,
            built_in: presets.iter().map(|preset| preset.0).zip(0..).collect(),
        }
    }

    pub fn is_built_in(&self, variable: usize) -> bool {
        variable < self.built_in.len()
    }

    /// Closes the global scope of the last unit, and opens a new one.
    pub fn begin_unit(&mut self) {
        self.open.clear();
        self.bindings += 1;
        self.unit = self.bindings;
        self.enter(Flow::Sequential);
    }

    pub fn depth(&self) -> usize {
        self.open.len() - 1
    }

    pub fn enter(&mut self, flow: Flow) {
        if flow == Flow::Function && !self.is_in_function() {
            self.locals.clear();
            self.invalidate_shared_fields();
        }
        self.last_basic_block += 1;
        let (basic_block, is_certain) = (self.last_basic_block, flow == Flow::Sequential);
        self.open.push(Scope { flow, basic_block, is_certain, ..Scope::default() });
    }

    /// Says that the innermost scope is known to run, once. It begins in the `#if` branch `branch`.
    pub fn follow(&mut self, branch: u32) {
        let scope = self.innermost();
        (scope.followed_in, scope.is_certain) = (Some(branch), true);
    }

    pub fn is_certain(&self, depth: usize) -> bool {
        self.open[depth].is_certain
    }

    /// The depth of the innermost scope that has one of `flows`.
    pub fn enclosing(&self, flows: &[Flow]) -> usize {
        self.open.iter().rposition(|scope| flows.contains(&scope.flow)).unwrap_or(0)
    }

    /// Whether the scope at `depth` is followed, and a statement here, in the `#if` branch
    /// `branch`, is sure to run as a part of it.
    pub fn is_sure_in(&self, depth: usize, branch: u32) -> bool {
        self.open[depth].followed_in == Some(branch) && self.always_runs_with(depth)
    }

    /// Whether a statement here runs whenever those of the scope at `depth` do.
    pub fn always_runs_with(&self, depth: usize) -> bool {
        self.conditional_scope() <= depth
    }

    pub fn innermost(&mut self) -> &mut Scope<'a> {
        self.open.last_mut().expect("an open scope")
    }

    /// Ends the basic block of each open scope, from the innermost out to the first that has one of
    /// `flows`.
    pub fn end_basic_blocks(&mut self, flows: &[Flow]) {
        let from = self.enclosing(flows);
        for scope in &mut self.open[from..] {
            self.last_basic_block += 1;
            scope.basic_block = self.last_basic_block;
            scope.is_certain = scope.flow == Flow::Sequential;
        }
    }

    /// Call this where any of the file's functions may have run. The fields that they change become
    /// unknown.
    pub fn invalidate_shared_fields(&mut self) {
        let shared_fields = mem::take(&mut self.shared_fields);
        self.mark_unknown(shared_fields);
    }

    pub fn invalidate(&mut self, variable: usize, unknown: &Unknown) {
        let it = &mut self.variables[variable];
        match &it.content {
            _ if it.is_const => {}
            Content::Record(record)
                if record.values.iter().all(|it| matches!(it, Value::Unknown(_))) => {}
            Content::Record(record) => (0..record.values.len()).for_each(|field| {
                self.set(variable, field, Value::Unknown(unknown.clone()), unknown.line)
            }),
            Content::Array(..) => {
                (it.content, it.is_collected) = (Content::Unknown(unknown.clone()), false)
            }
            Content::Constant(_) => it.content = Content::Untracked,
            _ => {}
        }
    }

    /// Marks the local variables as unknown. A field becomes known again when it is set.
    pub fn invalidate_locals(&mut self, unknown: &Unknown) {
        self.invalidate_shared_fields();
        mem::take(&mut self.locals).into_iter().for_each(|local| self.invalidate(local, unknown));
        self.locals.clear();
    }

    /// Removes and returns the list of variables that the innermost scope declared.
    pub fn take_declared(&mut self) -> Vec<usize> {
        mem::take(&mut self.innermost().declared)
    }

    pub fn leave(&mut self) {
        let changed = self.open.pop().expect("an open scope").changed;
        self.mark_unknown(changed);
    }

    /// Begins the part of a `switch` for `label`.
    pub fn case(&mut self, label: Option<&'a str>) {
        let index = self.enclosing(&[Flow::Switch, Flow::Loop, Flow::Function]);
        let scope = &mut self.open[index];
        scope.case = label;
        if scope.followed_in.is_none() {
            self.last_basic_block += 1;
            scope.basic_block = self.last_basic_block;
            let changed = mem::take(&mut scope.changed);
            self.mark_unknown(changed);
        }
    }

    /// Marks fields as unknown, because the code that set them may not have run.
    fn mark_unknown(&mut self, changed: Vec<(usize, usize, u32)>) {
        for (variable, field, line) in changed {
            if let Content::Record(record) = &mut self.variables[variable].content {
                let cause =
                    format!("`{}` is set here only some of the time", record.name_of(field));
                record.values[field] = Value::Unknown(Unknown::new(line, cause));
            }
        }
    }

    pub fn set(&mut self, variable: usize, field: usize, value: Value<'a>, line: u32) {
        let (conditional_scope, is_in_function) = (self.conditional_scope(), self.is_in_function());
        if self.variables[variable].is_persistent {
            self.note_effect();
        }
        let (scope, it) = (&mut self.open[conditional_scope], &mut self.variables[variable]);
        let lifetime = it.lifetime();
        let Content::Record(record) = &mut it.content else { return };
        // A function that gives a global or a member its first value is assumed to run first.
        let is_first = scope.flow == Flow::Function && matches!(record.values[field], Value::Unset);
        if conditional_scope > lifetime && !is_first {
            scope.changed.push((variable, field, line));
        }
        if it.is_persistent && is_in_function && !is_first {
            self.first_pass.note_change(it.name, field, line);
        }
        if it.is_persistent && self.first_pass.changes_to(it.name).any(|change| change.0 == field) {
            self.shared_fields.push((variable, field, line));
        }
        if (!it.is_persistent || !is_in_function) && self.locals.last() != Some(&variable) {
            self.locals.push(variable);
        }
        record.set(field, value, line);
        it.is_collected = false;
    }

    pub fn declare(&mut self, mut variable: Variable<'a>) -> usize {
        let (index, name) = (self.variables.len(), variable.name);
        variable.depth = self.depth();
        variable.is_global = self.is_global();
        let is_static = variable.is_persistent;
        variable.is_persistent |= !self.is_in_function();
        self.shared_fields
            .extend(self.first_pass.changes_to(name).map(|(field, line)| (index, field, line)));
        if self.is_in_class() && !variable.is_const {
            self.mutable_members.entry(name).or_default().push(index);
        }
        self.locals.push(index);
        self.innermost().declared.push(index);
        self.variables.push(variable);
        self.bind(name, index);
        if is_static && self.is_in_function() {
            self.invalidate_shared_fields();
        }
        index
    }

    pub fn take_members_named(&mut self, name: &str) -> Vec<usize> {
        self.mutable_members.remove(name).unwrap_or_default()
    }

    /// Notes that the function being read does more than give a value.
    pub fn note_effect(&mut self) {
        if !self.first_pass.is_complete {
            self.first_pass.with_effects.extend(self.function().map(|function| function.name));
        }
    }

    /// Whether the innermost scope is a file, a namespace or a class, and not in a function.
    pub fn is_global(&self) -> bool {
        self.depth() == 0 || (self.is_in_class() && !self.is_in_function())
    }

    pub fn is_in_function(&self) -> bool {
        self.open.iter().any(|scope| scope.flow == Flow::Function)
    }

    pub fn is_in_class(&self) -> bool {
        self.open.last().is_some_and(|scope| scope.name.is_some())
    }

    /// The innermost scope that does not always run with the scope around it.
    fn conditional_scope(&self) -> usize {
        self.open.iter().rposition(|scope| !scope.is_certain).unwrap_or(0)
    }

    pub fn basic_block(&self) -> usize {
        self.open[self.conditional_scope()].basic_block
    }

    /// Whether a loop has been entered since the scope at `depth`.
    pub fn is_in_loop(&self, depth: usize) -> bool {
        self.open
            .iter()
            .skip(depth + 1)
            .any(|scope| scope.flow == Flow::Loop && scope.followed_in.is_none())
    }

    /// The function being read. It is not one that a followed call has entered.
    pub fn function(&self) -> Option<Function<'a>> {
        self.open.iter().rev().find_map(|scope| scope.function)
    }

    /// The `case` being read in that function.
    pub fn case_label(&self) -> Option<&'a str> {
        let is_call = |it: &Scope| it.flow == Flow::Function && it.followed_in.is_some();
        self.open.iter().take_while(|it| !is_call(it)).filter_map(|scope| scope.case).last()
    }
}
