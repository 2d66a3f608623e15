//! The file's variables, and name lookup.

use std::collections::{HashMap, HashSet};
use std::mem;

use synth::pr32::{Generation, Instrument};

use super::first_pass::FirstPass;
use super::record::{Record, Type};
use super::tokens::Path;
use super::value::{Unknown, Value};

/// Every lookup searches a scope's `using namespace` list, so its length is limited.
const MAX_VISIBLE_NAMESPACES: usize = 32;

#[derive(Default)]
pub struct Variable<'a> {
    pub name: &'a str,
    /// The comment before its declaration.
    pub comment: &'a str,
    pub content: Content<'a>,
    pub is_const: bool,
    /// Whether it keeps its values between calls, as a global, a member or a static does.
    pub is_persistent: bool,
    pub branch: u32,
    /// Set if another `#if` branch declares the same name. Outside this variable's branch, the name
    /// refers to this entry, whose value is unknown.
    pub ambiguous_entry: Option<usize>,
    pub depth: usize,
    /// Whether it has been imported or reported with its current values.
    pub is_collected: bool,
    /// Set when the variable escapes to other code, which may change it.
    pub escaped: Option<Unknown>,
    pub last_play: Option<Play>,
}

#[derive(Default)]
pub enum Content<'a> {
    Record(Record<'a>),
    Array(Type, u32, Value<'a>),
    Constant(Value<'a>),
    /// A function parameter or a range-based `for` variable that has not been changed.
    Parameter,
    /// A variable that is defined elsewhere, or whose type is not tracked.
    #[default]
    Untracked,
    Unknown(Unknown),
}

#[derive(Clone, Copy)]
pub struct Play {
    pub basic_block: usize,
    pub pending_index: usize,
    /// The reader's `waited_ms` when the sound began.
    pub began_ms: f64,
}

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
    /// Variables, by the name of their namespace or class and their own name.
    members: HashMap<(&'a str, &'a str), usize>,
    /// Keys of `members` that are declared more than once, as in two namespaces with the same name.
    ambiguous: HashSet<(&'a str, &'a str)>,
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
            open: vec![Scope::default()],
            last_basic_block: 0,
            members: HashMap::new(),
            ambiguous: HashSet::new(),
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

    pub fn enter(&mut self, flow: Flow) {
        if flow == Flow::Function && !self.is_in_function() {
            self.locals.clear();
            self.invalidate_shared_fields();
        }
        self.last_basic_block += 1;
        self.open.push(Scope { flow, basic_block: self.last_basic_block, ..Scope::default() });
    }

    pub fn innermost(&mut self) -> &mut Scope<'a> {
        self.open.last_mut().expect("an open scope")
    }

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

    /// Ends the basic block of each open scope, from the innermost out to the first that has one of
    /// `flows`.
    pub fn end_basic_blocks(&mut self, flows: &[Flow]) {
        let from = self.open.iter().rposition(|scope| flows.contains(&scope.flow)).unwrap_or(0);
        for scope in &mut self.open[from..] {
            self.last_basic_block += 1;
            scope.basic_block = self.last_basic_block;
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
        self.last_basic_block += 1;
        let index = self.conditional_scope();
        let scope = &mut self.open[index];
        (scope.case, scope.basic_block) = (label, self.last_basic_block);
        let changed = mem::take(&mut scope.changed);
        self.mark_unknown(changed);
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
        let (scope, it) = (&mut self.open[conditional_scope], &mut self.variables[variable]);
        let Content::Record(record) = &mut it.content else { return };
        // A function that gives a global or a member its first value is assumed to run first.
        let is_first = scope.flow == Flow::Function && matches!(record.values[field], Value::Unset);
        if conditional_scope > it.depth && !is_first {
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
        variable.depth = self.open.len() - 1;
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
        let find_in = |scope: &Scope<'a>| {
            scope
                .names
                .get(name)
                .or_else(|| scope.name.iter().chain(&scope.visible_namespaces).find_map(member))
                .copied()
        };
        let found = match qualifier {
            None => self.open.iter().rev().find_map(find_in),
            Some("") => find_in(&self.open[0]),
            Some("this") => self
                .open
                .iter()
                .take_while(|it| it.flow != Flow::Function)
                .filter_map(find_in)
                .last(),
            Some(owner) if has_more_qualifiers && self.ambiguous.contains(&(owner, name)) => None,
            Some(owner) => member(&owner).copied(),
        };
        let found = found.or_else(|| self.built_in.get(name.strip_prefix("INSTR_")?).copied())?;
        let it = &self.variables[found];
        Some(it.ambiguous_entry.filter(|_| it.branch != branch).unwrap_or(found))
    }

    pub fn is_in_function(&self) -> bool {
        self.open.iter().any(|scope| scope.flow == Flow::Function)
    }

    pub fn is_in_class(&self) -> bool {
        self.open.last().is_some_and(|scope| scope.name.is_some())
    }

    pub fn is_in_namespace(&self, name: &str) -> bool {
        self.open
            .iter()
            .any(|scope| scope.name.is_some() && scope.visible_namespaces.contains(&name))
    }

    /// The innermost scope that does not always run with the scope around it.
    fn conditional_scope(&self) -> usize {
        self.open.iter().rposition(|scope| scope.flow != Flow::Sequential).unwrap_or(0)
    }

    pub fn basic_block(&self) -> usize {
        self.open[self.conditional_scope()].basic_block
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
