//! Reads statements: blocks, function bodies, assignments and returns.

use super::Reader;
use super::expression::arithmetic;
use super::record::Type;
use super::scopes::{Content, Flow, Function, Variable};
use super::tokens::{Token, Tokens, arguments, identifiers_in, path, source_text, until};
use super::value::{Unknown, Value};

const ASSIGNMENTS: &[&str] = &["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="];

/// The functions of a Tool Suite header that hold a `case` for each sound.
const FUNCTIONS_BY_ID: [&str; 3] = ["layerEvent", "sequenceStep", "cooldownMs"];

pub fn is_assignment(punct: &str) -> bool {
    ASSIGNMENTS.contains(&punct) || matches!(punct, "++" | "--")
}

/// Whether the braces after `head` initialise a member, as in `Ship() : shot{…}`. If so, they are
/// not the function's body.
fn initialises_member(head: Tokens) -> bool {
    matches!(head, [.., before, punct, name]
        if name.is_identifier() && punct.is_any(&[":", ","]) && (before.opens('(') || before.opens('{')))
}

fn template_parameters<'a>(head: Tokens<'a>) -> impl Iterator<Item = &'a Token<'a>> {
    let is_template = head.first().is_some_and(|first| first.is("template"));
    let list = if is_template { until(head, &[">"]).0 } else { &[] };
    list.split(|punct| punct.is(",")).filter_map(|it| until(it, &["="]).0.last())
}

impl<'a> Reader<'a, '_> {
    pub(super) fn statements(&mut self, mut rest: Tokens<'a>) {
        while !rest.is_empty() && self.has_room() {
            rest = self.controlled_statement(rest);
        }
    }

    pub(super) fn leave(&mut self) {
        self.scopes.take_declared().into_iter().for_each(|variable| self.collect(variable));
        self.scopes.leave();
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
                let rest = rest.get(1..).unwrap_or_default();
                let is_by_id =
                    self.scopes.function().is_some_and(|it| FUNCTIONS_BY_ID.contains(&it.name));
                if is_by_id && rest.first().is_some_and(|next| next.is("case")) {
                    let text = format!(
                        "the code that `{}` shares with the next case is left out",
                        source_text(label)
                    );
                    self.merger.remark(first.line, text);
                }
                return rest;
            }
            _ if first.is_any(&["return", "using", "typedef"]) => {
                let (body, rest) = until(after, &[";"]);
                if first.is("return") {
                    self.returned(body, first.line);
                    self.exit(first);
                } else {
                    self.alias(body);
                }
                return rest;
            }
            _ => self.exit(first),
        }
        (self.declaration(tokens).or_else(|| self.assignment(tokens)))
            .unwrap_or_else(|| self.other_statement(tokens))
    }

    /// Reads any other statement. Its body or its calls may still contain sounds.
    fn other_statement(&mut self, tokens: Tokens<'a>) -> Tokens<'a> {
        let end = (0..tokens.len()).find(|&at| {
            tokens[at].is(";") || (tokens[at].opens('{') && !initialises_member(&tokens[..at]))
        });
        let (head, rest) = tokens.split_at(end.unwrap_or(tokens.len()));
        let Some((body, rest)) = rest.split_first().filter(|(end, _)| end.opens('{')) else {
            self.scan(head);
            return rest.get(1..).unwrap_or_default();
        };
        let has = |words| head.iter().any(|token| token.is_any(words));
        let is_lambda = head.first().is_some_and(|it| it.opens('[') && !it.text.starts_with("[["));
        if is_lambda || (has(&["="]) && !has(&["operator", "template"])) {
            let (expression, rest) = until(tokens, &[";"]);
            self.scan(expression);
            return rest;
        }
        let call = head.windows(2).position(|pair| pair[0].is_identifier() && pair[1].opens('('));
        let owner = head.iter().position(|it| it.is_any(&["namespace", "struct", "class"]));
        match (call, owner) {
            // Inside a function, this is a `catch` or a macro that stands for a loop or an `if`.
            (Some(_), _) if self.scopes.is_in_function() && !self.scopes.is_in_class() => {
                self.scan(head);
                self.block(body, Flow::Loop);
            }
            (Some(at), _) => {
                let returns = head.iter().find_map(|word| Type::named(word.text));
                let function = Function { name: head[at].text, returns };
                self.function(function, &head[..at], &head[at + 1..], body);
            }
            (None, _) if has(&["enum"]) && !has(&["class", "struct"]) => {
                self.shadow(arguments(body).map(|enumerator| &enumerator[0]))
            }
            (_, Some(keyword)) => match path(&head[keyword + 1..]) {
                Some((owner, _)) if !head[0].is("inline") => {
                    self.in_scope(Flow::Sequential, body.line, |this| {
                        this.scopes.innermost().name = Some(owner.name);
                        // Make its outer namespaces or its base classes visible.
                        this.scopes
                            .use_namespaces(head[keyword + 1..].iter().flat_map(identifiers_in));
                        this.shadow(template_parameters(head));
                        this.statements(&body.inner);
                    })
                }
                // What an unnamed or inline namespace declares is seen from outside it.
                _ => self.statements(&body.inner),
            },
            _ if has(&["extern"]) => self.statements(&body.inner),
            _ => {
                self.scan(head);
                self.block(body, Flow::Function);
            }
        }
        rest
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

    /// `before` and `after` are the tokens of the function's signature before and after its name.
    pub(super) fn function(
        &mut self,
        function: Function<'a>,
        before: Tokens<'a>,
        after: Tokens<'a>,
        body: &'a Token<'a>,
    ) {
        if !self.scopes.is_in_namespace("pixelroot32") {
            self.scopes.first_pass.functions.insert(function.name);
        }
        let outer_wait = self.pending_sounds.unknown_wait.take();
        self.in_scope(Flow::Sequential, body.line, |this| {
            let qualifiers = before.rchunks_exact(2).take_while(|pair| pair[1].is("::"));
            this.scopes.use_namespaces(qualifiers.map(|pair| pair[0].text));
            this.in_scope(Flow::Function, body.line, |this| {
                this.scopes.innermost().function = Some(function);
                this.shadow(template_parameters(before));
                for pair in after.windows(2).filter(|pair| pair[0].is_any(&[":", ","])) {
                    this.invalidate_members_named(&pair[1]);
                }
                let names = arguments(&after[0]).filter_map(|it| until(it, &["="]).0.last());
                for Token { text: name, .. } in names.filter(|last| last.is_identifier()) {
                    this.scopes.declare(Variable {
                        name,
                        content: Content::Parameter,
                        ..Variable::default()
                    });
                }
                this.statements(&body.inner);
            });
        });
        if std::mem::replace(&mut self.pending_sounds.unknown_wait, outer_wait).is_some() {
            self.scopes.first_pass.waiting_functions.insert(function.name);
        }
    }

    /// Reads `variable = …;` or `variable.field = …;`, if the variable is tracked.
    fn assignment(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (name, rest) = path(tokens)?;
        let (variable, line) = (self.scopes.find(name)?, tokens[0].line);
        let Content::Record(record) = &self.scopes.variables[variable].content else { return None };
        let (field, punct, rest) = match rest {
            [dot, field, punct, rest @ ..] if dot.is(".") && punct.is_any(ASSIGNMENTS) => {
                (Some(field), punct, rest)
            }
            [punct, rest @ ..] if punct.is("=") => (None, punct, rest),
            _ => return None,
        };
        let (expression, rest) = until(rest, &[";"]);
        let value = self.evaluate_for(&tokens[0], expression);
        let changes: Vec<_> = match field.map(|it| record.kind.field(it.text, self.merger.engine()))
        {
            Some(None) => {
                let target = source_text(until(tokens, ASSIGNMENTS).0);
                self.merger
                    .remark(line, format!("`{target}` is left out: Blipsmith has no such setting"));
                return Some(rest);
            }
            Some(Some(index)) if punct.is("=") => vec![(index, value.clone())],
            Some(Some(index)) => {
                let statement = &tokens[..tokens.len() - rest.len()];
                let result = arithmetic(&record.values[index], &punct.text[..1], &value, statement);
                vec![(index, result.unwrap_or_else(Value::Unknown))]
            }
            None => match self.record(record.kind, &value, line) {
                Ok(new) => new.values.into_iter().enumerate().collect(),
                Err(unknown) => (0..record.values.len())
                    .map(|it| (it, Value::Unknown(unknown.clone())))
                    .collect(),
            },
        };
        self.scan_unevaluated(expression, &value);
        changes
            .into_iter()
            .for_each(|(field, value)| self.change(variable, field, value, &tokens[0]));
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
        if it.branch != at.branch {
            value = Value::Unknown(Unknown::new(at.line, "the value depends on an `#if`"));
        }
        if !it.is_const {
            self.scopes.set(variable, field, value, at.line);
        }
    }

    /// Reads a `return` statement. It matters in a function that returns an event, and in the
    /// functions of a Tool Suite header.
    fn returned(&mut self, expression: Tokens<'a>, line: u32) {
        let (function, case) = (self.scopes.function(), self.scopes.case_label());
        let value = self.evaluate(expression, line);
        match (function, case) {
            (Some(Function { name: "cooldownMs", .. }), Some(case)) => {
                self.collect_cooldown(case, &value, line)
            }
            (Some(Function { name, returns: Some(kind @ (Type::Event | Type::Step)) }), _) => {
                let layer_of = case.filter(|_| FUNCTIONS_BY_ID.contains(&name));
                self.collect_returned(kind, &value, layer_of, line);
            }
            _ => match value {
                Value::Variable(copied) if !expression[0].is("&") => {
                    self.collect_copied(copied, line)
                }
                _ => self.scan(expression),
            },
        }
    }
}
