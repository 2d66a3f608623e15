//! Reads statements: blocks, definitions, assignments and returns.

use super::Reader;
use super::definitions::template_parameters;
use super::expression::arithmetic;
use super::record::Type;
use super::scopes::{Flow, Function};
use super::tokens::{Token, Tokens, identifiers_in, path, source_text, until};
use super::value::{Unknown, Value};
use super::variable::{Content, Variable};

const ASSIGNMENTS: &[&str] = &["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];

pub fn is_assignment(punct: &str) -> bool {
    ASSIGNMENTS.contains(&punct) || matches!(punct, "++" | "--")
}

/// Whether the braces after `head` initialise a member, as in `Ship() : shot{…}`. If so, they are
/// not the function's body.
fn initialises_member(head: Tokens) -> bool {
    matches!(head, [.., before, punct, name]
        if name.is_identifier() && punct.is_any(&[":", ","]) && (before.opens('(') || before.opens('{')))
}

impl<'a> Reader<'a, '_> {
    pub(super) fn statements(&mut self, mut rest: Tokens<'a>) {
        while !rest.is_empty() && self.has_room() && self.jump.is_none() {
            let after = self.controlled_statement(rest);
            self.count_steps(rest.len() - after.len());
            rest = after;
        }
    }

    pub(super) fn statement(&mut self, tokens: Tokens<'a>) -> Tokens<'a> {
        let Some((first, after)) = tokens.split_first() else { return tokens };
        match after {
            _ if first.opens('{') => {
                self.block(first, Flow::Sequential);
                return after;
            }
            [colon, rest @ ..] if first.is_identifier() && colon.is(":") => {
                self.label(first);
                return rest;
            }
            _ if first.is("case") => {
                let (label, rest) = until(after, &[":"]);
                self.scopes.case(path(label).map(|(label, _)| label.name));
                return rest.get(1..).unwrap_or_default();
            }
            _ if first.is_any(&["return", "using", "typedef"]) => {
                let (body, rest) = until(after, &[";"]);
                if first.is("return") {
                    self.returned(first, body);
                    self.exit(first);
                } else {
                    self.alias(body);
                }
                return rest;
            }
            _ => self.exit(first),
        }
        (self
            .declaration(tokens)
            .or_else(|| self.assignment(tokens))
            .or_else(|| self.local_assignment(tokens)))
        .unwrap_or_else(|| self.other_statement(tokens))
    }

    /// Reads any other statement. Its body or its calls may still contain sounds.
    fn other_statement(&mut self, tokens: Tokens<'a>) -> Tokens<'a> {
        let end = (0..tokens.len()).find(|&at| {
            tokens[at].is(";") || (tokens[at].opens('{') && !initialises_member(&tokens[..at]))
        });
        let (head, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        let is_call = |pair: &[Token]| {
            pair[0].is_identifier() && !pair[0].is("__attribute__") && pair[1].opens('(')
        };
        let call = head.windows(2).position(is_call);
        let has = |words| head.iter().any(|token| token.is_any(words));
        if let Some(at) = call.filter(|_| has(&["virtual", "override"])) {
            self.definitions.virtual_names.insert(head[at].text);
        }
        let Some((body, rest)) = rest.split_first().filter(|(end, _)| end.opens('{')) else {
            if let Some(at) = call.filter(|_| self.scopes.is_global()) {
                self.note_prototype(&head[at], &head[at + 1]);
            }
            self.scan(head);
            return rest.get(1..).unwrap_or_default();
        };
        let is_lambda = head.first().is_some_and(|it| it.opens('[') && !it.is_attribute());
        if is_lambda || (has(&["="]) && !has(&["operator", "template"])) {
            let (expression, rest) = until(tokens, &[";"]);
            self.scan(expression);
            return rest;
        }
        let owner = head.iter().position(|it| it.is_any(&["namespace", "struct", "class"]));
        match (call, owner) {
            // Inside a function, this is a `catch` or a macro that stands for a loop or an `if`.
            (Some(_), _) if self.scopes.is_in_function() && !self.scopes.is_in_class() => {
                self.scan(head);
                self.block(body, Flow::Loop);
            }
            (Some(at), _) => self.define_function(head, at, body),
            (None, _) if has(&["enum"]) => self.enumeration(&until(head, &["enum"]).1[1..], body),
            (_, Some(keyword)) => match path(&head[keyword + 1..]) {
                Some((owner, _)) if !head[0].is("inline") => {
                    self.named_scope(owner.name, head, keyword, body)
                }
                // What an unnamed or inline namespace declares is seen from outside it.
                _ => {
                    let is_unnamed = usize::from(!head[0].is("inline"));
                    self.definitions.unnamed_namespaces += is_unnamed;
                    self.statements(&body.inner);
                    self.definitions.unnamed_namespaces -= is_unnamed;
                }
            },
            _ if has(&["extern"]) => self.statements(&body.inner),
            _ => {
                self.scan(head);
                self.block(body, Flow::Function);
            }
        }
        rest
    }

    /// Reads a namespace or a class. `head[keyword]` says which it is.
    fn named_scope(
        &mut self,
        name: &'a str,
        head: Tokens<'a>,
        keyword: usize,
        body: &'a Token<'a>,
    ) {
        let first_definition = self.definitions.all.len();
        // These hold its outer namespaces or its base classes.
        let words = || head[keyword + 1..].iter().flat_map(identifiers_in);
        self.in_scope(Flow::Sequential, body.line, |this| {
            this.scopes.innermost().name = Some(name);
            this.scopes.use_namespaces(words());
            this.shadow(template_parameters(head));
            this.statements(&body.inner);
        });
        // A method sees the members that are declared after it.
        if !head[keyword].is("namespace") {
            self.scopes.note_bases(name, words());
            let methods = &self.definitions.all[first_definition..];
            methods.iter().for_each(|method| self.scopes.extend_to_here(&method.context));
        }
    }

    pub(super) fn block(&mut self, body: &'a Token<'a>, flow: Flow) {
        if let Some((wave, [comma, next, ..])) = path(&body.inner)
            && wave.qualifier == Some("WaveType")
            && comma.is(",")
            && !next.is(body.inner[0].text)
        {
            let text =
                "this looks like an event, but is left out: the importer does not know its type";
            return self.merger.remark(body.line, text);
        }
        self.in_scope(flow, body.line, |this| this.statements(&body.inner));
    }

    /// Reads `variable = …;` or `variable.field = …;`, if the variable is tracked.
    fn assignment(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (name, rest) = path(tokens)?;
        let (variable, line) = (self.scopes.find(name)?, tokens[0].line);
        let kind = self.kind_of(&Value::Variable(variable))?;
        let (field, punct, rest) = match rest {
            [dot, field, punct, rest @ ..] if dot.is(".") && punct.is_any(ASSIGNMENTS) => {
                (Some(field), punct, rest)
            }
            [punct, rest @ ..] if punct.is("=") => (None, punct, rest),
            _ => return None,
        };
        let (expression, rest) = until(rest, &[";"]);
        let value = self.evaluate(&tokens[0], expression);
        self.scan_unevaluated(expression, &value);
        let Content::Record(record) = &self.scopes.variables[variable].content else { return None };
        let changes: Vec<_> = match field.map(|it| kind.field(it.text, self.merger.engine())) {
            Some(None) => {
                let target = source_text(until(tokens, ASSIGNMENTS).0);
                self.merger
                    .remark(line, format!("`{target}` is left out: Blipsmith has no such setting"));
                return Some(rest);
            }
            Some(Some(index)) if punct.is("=") => vec![(index, value.clone())],
            Some(Some(index)) => {
                let statement = &tokens[..tokens.len() - rest.len()];
                let result = arithmetic(
                    &record.values[index],
                    punct.text.trim_end_matches('='),
                    &value,
                    statement,
                );
                vec![(index, result.unwrap_or_else(Value::Unknown))]
            }
            None => match self.record(record.kind, &value, line) {
                Ok(new) => new.values.into_iter().enumerate().collect(),
                Err(unknown) => (0..record.values.len())
                    .map(|it| (it, Value::Unknown(unknown.clone())))
                    .collect(),
            },
        };
        changes
            .into_iter()
            .for_each(|(field, value)| self.change(variable, field, value, &tokens[0]));
        Some(rest)
    }

    /// Reads `number = …;` for a local number or enum, if the statement is sure to run.
    fn local_assignment(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (name, [punct, rest @ ..]) = path(tokens)? else { return None };
        let index = self.scopes.find(name).filter(|_| punct.is_any(ASSIGNMENTS))?;
        let Variable {
            content: Content::Constant(old),
            declared: Some(declared),
            depth,
            branch,
            ..
        } = &self.scopes.variables[index]
        else {
            return None;
        };
        let (old, declared) = (old.clone(), *declared);
        if *branch != name.branch || !self.scopes.always_runs_with(*depth) {
            return None;
        }
        let (expression, rest) = until(rest, &[";"]);
        let value = match (self.evaluate(punct, expression), punct.text.trim_end_matches('=')) {
            (value, "") => value,
            (value, operator) => arithmetic(&old, operator, &value, expression).ok()?,
        };
        let value =
            Some(self.converted(&value, declared, punct.line)).filter(|it| !it.is_unknown())?;
        self.scopes.variables[index].content = Content::Constant(value);
        Some(rest)
    }

    pub(super) fn change(
        &mut self,
        variable: usize,
        field: usize,
        mut value: Value<'a>,
        at: &Token,
    ) {
        let it = &self.scopes.variables[variable];
        if let Some(Unknown { line, cause }) = &it.escaped {
            return self.merger.remark(*line, format!("later changes are left out: {cause}"));
        }
        let mut calls_since = self.calls.iter().filter(|call| variable < call.first_variable);
        if it.branch != at.branch || calls_since.any(|call| call.at.branch != it.branch) {
            value = Value::Unknown(Unknown::depends_on_if(at.line));
        }
        if !it.is_const {
            self.scopes.set(variable, field, value, at.line);
        }
    }

    /// Reads what a `return` gives back.
    fn returned(&mut self, keyword: &'a Token<'a>, expression: Tokens<'a>) {
        let value = self.evaluate(keyword, expression);
        if self.return_from_call(keyword, &value) {
            return self.scan_unevaluated(expression, &value);
        }
        match (self.scopes.function(), &value) {
            (Some(Function { returns: Some(kind @ (Type::Event | Type::Step)), .. }), _) => {
                self.collect_returned(kind, &value, keyword);
                self.scan_unevaluated(expression, &value);
            }
            (_, Value::Variable(copied)) if !expression[0].is("&") => {
                self.collect_copied(*copied, keyword)
            }
            _ => self.scan(expression),
        }
    }
}
