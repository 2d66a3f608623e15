//! Takes the branch that a known condition chooses, and skips the others.

use super::Reader;
use super::follow::MAX_NESTING;
use super::scopes::Flow;
use super::tokens::{Token, Tokens, until};
use super::value::Value;

impl<'a> Reader<'a, '_> {
    /// Reads the statement that `tokens` begin with, if it is an `if`, a `switch` or a
    /// `do … while (0)` whose path is known. Returns the remaining tokens.
    pub(super) fn known_branch(&mut self, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        // The first pass reads every branch of a function, to find all that it may do.
        let is_searching = !self.scopes.first_pass.is_complete && self.scopes.function().is_some();
        if is_searching || self.work.nesting >= MAX_NESTING {
            return None;
        }
        match tokens {
            [keyword, rest @ ..] if keyword.is("if") => self.known_if(keyword, rest),
            [keyword, value, body, rest @ ..] if keyword.is("switch") && body.opens('{') => {
                let value = self.evaluate(keyword, &value.inner);
                let chosen = self.chosen_case(&value, body)?;
                self.run_once(Flow::Switch, keyword, chosen);
                Some(rest)
            }
            [keyword, body, end, condition, rest @ ..]
                if keyword.is("do") && body.opens('{') && end.is("while") =>
            {
                let [literal] = &condition.inner[..] else { return None };
                literal
                    .is_any(&["0", "false"])
                    .then(|| self.run_once(Flow::Loop, keyword, &body.inner))?;
                Some(rest)
            }
            _ => None,
        }
    }

    fn known_if(&mut self, keyword: &'a Token<'a>, tokens: Tokens<'a>) -> Option<Tokens<'a>> {
        let (condition, body) = without_constexpr(tokens).split_first()?;
        let value = self.evaluate(keyword, &condition.inner).as_bool();
        let may_be_guard = value.is_none() && self.may_be_guard(condition);
        let after_then = (value.is_some() || may_be_guard).then(|| after_statement(body))??;
        let then = &body[..body.len() - after_then.len()];
        // A helper's sound is imported as it is when it is not muted.
        let holds = match (value, after_then) {
            (Some(holds), _) => holds,
            (None, []) => true,
            (None, [next, ..]) if is_bare_return(then) && !next.is("else") => false,
            _ => return None,
        };
        let otherwise = after_then.split_first().filter(|it| it.0.is("else")).map(|it| it.1);
        let rest = match otherwise {
            Some(otherwise) if holds => after_statement(otherwise)?,
            _ => otherwise.unwrap_or(after_then),
        };
        let passed = &tokens[..tokens.len() - rest.len()];
        self.count_steps(passed.len());
        if passed.iter().any(|token| token.branch != keyword.branch) {
            return None;
        }
        if value.is_none() {
            self.scan(&condition.inner);
        }
        if holds {
            self.in_scope(Flow::Sequential, keyword.line, |this| this.statements(then));
        }
        Some(rest)
    }

    /// The tokens of a `switch` from the label that `value` chooses.
    fn chosen_case(&mut self, value: &Value<'a>, body: &'a Token<'a>) -> Option<Tokens<'a>> {
        let mut default: Tokens = &[];
        value.equals(value)?;
        for (at, token) in body.inner.iter().enumerate() {
            let from_here = &body.inner[at..];
            if token.is("case") {
                self.count_steps(4);
                if self.evaluate(body, until(&from_here[1..], &[":"]).0).equals(value)? {
                    return Some(from_here);
                }
            } else if token.is("default") {
                default = Some(from_here).filter(|_| token.branch == body.branch)?;
            }
        }
        self.count_steps(body.inner.len() / 8);
        Some(default)
    }

    fn run_once(&mut self, flow: Flow, keyword: &Token, statements: Tokens<'a>) {
        self.in_scope(flow, keyword.line, |this| {
            this.scopes.follow(keyword.branch);
            this.statements(statements);
        });
    }
}

fn is_bare_return(statement: Tokens) -> bool {
    match statement {
        [block] => is_bare_return(&block.inner),
        [keyword, end] => keyword.is("return") && end.is(";"),
        _ => false,
    }
}

pub fn without_constexpr(tokens: Tokens) -> Tokens {
    &tokens[usize::from(tokens.first().is_some_and(|first| first.is("constexpr")))..]
}

/// What follows the first statement. None if it is not clear where that statement ends.
fn after_statement(mut rest: Tokens) -> Option<Tokens> {
    let mut open_ifs = 0_usize;
    loop {
        while let [word, after @ ..] = rest
            && word.is_any(&["if", "switch", "for", "while"])
        {
            open_ifs += usize::from(word.is("if"));
            rest = without_constexpr(after).get(1..)?;
        }
        if !rest.first()?.opens('{') {
            // Other braces are the body of something unknown, such as a `try` or a macro.
            let is_value = |next: &Token| next.is_any(&[";", ",", "while"]);
            let mut pairs = rest.windows(2);
            let end = pairs.position(|it| it[0].is(";") || (it[0].opens('{') && !is_value(&it[1])));
            rest = &rest[end.unwrap_or(rest.len() - 1)..];
            rest[0].is(";").then_some(())?;
        }
        rest = &rest[1..];
        match rest {
            [word, after @ ..] if word.is("else") && open_ifs > 0 => {
                (open_ifs, rest) = (open_ifs - 1, after)
            }
            _ => return Some(rest),
        }
    }
}
