//! Follows a call into one of the program's own functions.

use std::rc::Rc;

use super::Reader;
use super::definitions::{Definition, Parameter};
use super::scopes::Flow;
use super::tokens::{Path, Token, Tokens, arguments, identifiers_in};
use super::types::Class;
use super::value::{Unknown, Value};
use super::variable::{Content, Variable};
use crate::import::report::shorten;

const MAX_CALL_DEPTH: usize = 16;
/// How many tokens may be read in calls. A function can be called any number of times, so the
/// file's size is not enough to limit the work.
const MAX_STEPS: usize = 20_000_000;
/// No call is followed and no branch is chosen this deep, which keeps the stack small.
pub const MAX_NESTING: usize = 96;

pub struct Call<'a> {
    pub definition: Rc<Definition<'a>>,
    pub at: &'a Token<'a>,
    /// The variables from this index on belong to the call.
    pub first_variable: usize,
    /// The depth of its scope.
    pub depth: usize,
    /// Whether only its result is wanted. Such a call changes nothing outside itself.
    pub is_for_value: bool,
    pub has_played: bool,
    pub result: Option<Value<'a>>,
}

impl<'a> Reader<'a, '_> {
    /// The result of a call in an expression. None if the function may do more than give a value,
    /// or if its result has a type that is not tracked.
    pub(super) fn value_of_call(
        &mut self,
        definition: &Rc<Definition<'a>>,
        values: &[Value<'a>],
        at: &'a Token<'a>,
    ) -> Option<Value<'a>> {
        let given = || definition.parameters.iter().zip(values);
        let is_pure = !self.scopes.first_pass.with_effects.contains(definition.name.text)
            && !given().any(|(it, value)| it.can_change() && !value.is_unknown());
        definition.returns.filter(|it| is_pure && it.class != Class::Other)?;
        let is_missing = |(it, value): &(&Parameter, &Value)| {
            it.is_tracked() && matches!(value, Value::Unknown(_))
        };
        Some(match given().find(is_missing) {
            Some((_, unknown)) => unknown.clone(),
            None => self.run(definition, values, at, true).unwrap_or_else(Value::Unknown),
        })
    }

    /// Follows a call for what it plays or changes, if its arguments can matter to that. Returns
    /// whether it was followed.
    pub(super) fn follow(&mut self, definition: &Rc<Definition<'a>>, call: &'a Token<'a>) -> bool {
        let first_pass = &self.scopes.first_pass;
        let has_effects = first_pass.with_effects.contains(definition.name.text);
        let takes_struct =
            |it: &Parameter| it.can_change() && it.declared.is_some_and(|it| it.kind().is_some());
        let matters = |it: &Parameter| if has_effects { it.is_tracked() } else { takes_struct(it) };
        if !first_pass.is_complete
            || !definition.parameters.iter().any(matters)
            || (has_effects && self.is_in_call_for_value())
            || self.is_running(definition)
        {
            return false;
        }
        let values: Vec<_> = arguments(call).map(|it| self.evaluate(call, it)).collect();
        // The first pass did not see what happens to a global here, or through a pointer.
        let is_untraceable = |(it, value): (&Parameter, &Value)| {
            let variable = value.as_variable().map(|index| &self.scopes.variables[index]);
            let is_direct = it.is_tracked() && it.declared.is_some_and(|it| it.is_reference);
            it.can_change()
                && variable.is_some_and(|it| !it.is_const && (it.is_persistent || !is_direct))
        };
        if definition.parameters.iter().zip(&values).any(is_untraceable) {
            return false;
        }
        if let Err(Unknown { line, cause }) = self.ensure_may_call(definition, call) {
            self.merger.remark(line, format!("{cause}, so this call is left out"));
            return false;
        }
        for ((tokens, value), parameter) in arguments(call).zip(&values).zip(&definition.parameters)
        {
            match value {
                // What the function makes of a copy is imported in place of the original.
                Value::Variable(index)
                    if parameter.declared.is_some_and(|it| !it.is_reference && !it.is_pointer) =>
                {
                    self.scopes.variables[*index].is_collected = true;
                }
                Value::Variable(_) => {}
                _ if parameter.can_change() => self.scan_argument(tokens, definition.name.text),
                _ => self.scan_unevaluated(tokens, value),
            }
        }
        self.note_followed(call.site());
        // A function that returns nothing has no result, and that is not an error here.
        drop(self.run(definition, &values, call, self.is_in_call_for_value()));
        self.scopes.invalidate_shared_fields();
        true
    }

    /// Whether `tokens` use a parameter or a local variable of a call that is being followed.
    pub(super) fn uses_arguments(&self, tokens: Tokens<'a>) -> bool {
        let Some(call) = self.calls.last() else { return false };
        let is_local = |index: usize| {
            index >= call.first_variable && !self.scopes.variables[index].is_persistent
        };
        let mut names = tokens.iter().flat_map(identifiers_in);
        names.any(|name| {
            self.scopes.find(Path::plain(name, call.definition.body.branch)).is_some_and(is_local)
        })
    }

    /// Whether an `if` here may be a helper's check that the sound is on. That is so if it comes
    /// before the helper's first play, and doesn't depend on the arguments that make the sound.
    pub(super) fn may_be_guard(&self, condition: &'a Token<'a>) -> bool {
        let changes_struct = |it: &Parameter| it.can_change() && it.is_tracked();
        let is_tracked = |name: &str, call: &Call| {
            let mut parameters = call.definition.parameters.iter().filter(|it| it.is_tracked());
            parameters.any(|it| it.name.is_some_and(|it| it.is(name)))
        };
        self.calls.last().is_some_and(|call| {
            !call.is_for_value
                && !call.has_played
                && call.depth == self.scopes.depth()
                && !call.definition.parameters.iter().any(changes_struct)
                && !identifiers_in(condition).iter().any(|name| is_tracked(name, call))
        })
    }

    pub(super) fn is_in_call_for_value(&self) -> bool {
        self.calls.last().is_some_and(|call| call.is_for_value)
    }

    fn is_running(&self, definition: &Rc<Definition<'a>>) -> bool {
        let is_read = self
            .scopes
            .function()
            .is_some_and(|it| it.name.as_ptr() == definition.name.text.as_ptr());
        is_read || self.calls.iter().any(|call| Rc::ptr_eq(&call.definition, definition))
    }

    fn ensure_may_call(&self, definition: &Rc<Definition<'a>>, at: &Token) -> Result<(), Unknown> {
        let cause = if self.work.steps > MAX_STEPS {
            format!("the calls take more than the limit of {MAX_STEPS} steps")
        } else if self.calls.len() >= MAX_CALL_DEPTH || self.work.nesting >= MAX_NESTING {
            format!("calls are nested too deep; the limit is {MAX_CALL_DEPTH}")
        } else if self.is_running(definition) {
            format!("`{}` calls itself", shorten(definition.name.text))
        } else {
            return Ok(());
        };
        Err(Unknown::new(at.line, cause))
    }

    /// Counts tokens against the limit on calls.
    pub(super) fn count_steps(&mut self, tokens: usize) {
        if !self.calls.is_empty() {
            self.work.steps += 1 + tokens;
        }
    }

    fn run(
        &mut self,
        definition: &Rc<Definition<'a>>,
        values: &[Value<'a>],
        at: &'a Token<'a>,
        is_for_value: bool,
    ) -> Result<Value<'a>, Unknown> {
        self.ensure_may_call(definition, at)?;
        let (first_variable, depth) = (self.scopes.variables.len(), self.scopes.depth() + 1);
        let definition = definition.clone();
        self.calls.push(Call {
            definition: definition.clone(),
            at,
            first_variable,
            depth,
            is_for_value,
            has_played: false,
            result: None,
        });
        self.in_scope(Flow::Function, at.line, |this| {
            this.scopes.follow(definition.body.branch);
            this.scopes.innermost().context = Some(definition.context.clone());
            this.shadow_template_parameters(&definition);
            for (index, parameter) in definition.parameters.iter().enumerate() {
                let value = match (values.get(index), parameter.default) {
                    (Some(value), _) => value.clone(),
                    (None, default) => this.evaluate(&default[0], &default[1..]),
                };
                this.pass(parameter, &value, at.line);
            }
            this.statements(&definition.body.inner);
        });
        let result = self.calls.pop().and_then(|call| call.result);
        result.ok_or_else(|| {
            Unknown::new(
                at.line,
                format!("`{}` returns nothing here", shorten(definition.name.text)),
            )
        })
    }

    /// Gives a parameter its value.
    fn pass(&mut self, parameter: &Parameter<'a>, value: &Value<'a>, line: u32) {
        self.count_steps(8);
        if let (Some(name), Some((_, length))) = (parameter.length, self.length(value)) {
            self.declare_parameter(name, Content::Constant(length), true);
        }
        let Some(name) = parameter.name else { return };
        let Some(declared) = parameter.declared else {
            self.declare_parameter(name, Content::Untracked, false);
            return;
        };
        let content = match self.converted(value, declared, line) {
            Value::Variable(referent) if declared.is_reference => {
                return self.scopes.bind(name.text, referent);
            }
            Value::Record(record) => Content::Record(Rc::unwrap_or_clone(record)),
            Value::Unknown(_) if declared.class == Class::Other => Content::Untracked,
            Value::Unknown(unknown) if declared.kind().is_some() => Content::Unknown(unknown),
            Value::Number(_) if declared.can_change() => Content::Untracked,
            value => Content::Constant(value),
        };
        let index =
            self.declare_parameter(name, content, declared.is_const && !declared.is_pointer);
        let is_own = !declared.is_const && !declared.is_pointer && !declared.is_reference;
        self.scopes.variables[index].declared =
            Some(declared).filter(|it| is_own && it.class != Class::Auto);
    }

    fn declare_parameter(
        &mut self,
        name: &'a Token<'a>,
        content: Content<'a>,
        is_const: bool,
    ) -> usize {
        self.work.structs_and_plays += usize::from(matches!(content, Content::Record(_)));
        let (name, branch) = (name.text, name.branch);
        let variable =
            Variable { name, content, is_const, branch, is_collected: true, ..Variable::default() };
        self.scopes.declare(variable)
    }

    /// Gives the innermost call its result. Returns false if `keyword` is not in a followed call.
    pub(super) fn return_from_call(&mut self, keyword: &'a Token<'a>, value: &Value<'a>) -> bool {
        let depth = self.scopes.enclosing(&[Flow::Function]);
        let Some(call) = self.calls.last().filter(|call| call.depth == depth) else { return false };
        let is_sure =
            self.scopes.is_certain(depth) && self.scopes.is_sure_in(depth, keyword.branch);
        let result = match call.definition.returns.filter(|_| is_sure) {
            Some(declared) => self.converted(value, declared, keyword.line),
            None => {
                let name = shorten(call.definition.name.text);
                let cause = format!(
                    "what `{name}` returns depends on a condition that cannot be evaluated"
                );
                Value::Unknown(Unknown::new(keyword.line, cause))
            }
        };
        if is_sure {
            self.note_followed(keyword.site());
        }
        self.calls.last_mut().expect("found above").result.get_or_insert(result);
        true
    }

    /// Notes that the function being read calls `name`.
    pub(super) fn note_call(&mut self, name: Path<'a>) {
        if !self.scopes.first_pass.is_complete && self.definitions.has(name.name) {
            let caller = self.scopes.function().map(|function| function.name);
            self.scopes.first_pass.note_call(name.name, caller);
        }
    }

    /// The `#if` branches of the calls that are being followed, and then of `at`.
    pub(super) fn branches_to(&self, at: &Token) -> Vec<u32> {
        self.calls.iter().map(|call| call.at.branch).chain([at.branch]).collect()
    }
}
