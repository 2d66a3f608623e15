//! Imports sounds, instruments and songs from a game's C++ source.
//!
//! This is not a full compiler. It reads the statements of one file, and tracks the variables that
//! have the engine's types. A value that it cannot be sure of becomes an
//! [`Unknown`](value::Unknown), which is reported if a sound depends on it.

mod bank_names;
mod calls;
mod collect;
mod convert;
mod declarations;
mod escapes;
mod expression;
mod first_pass;
mod flow;
mod functions;
mod macros;
mod music;
mod number;
mod record;
mod scopes;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;
mod value;

use std::collections::HashMap;

use anyhow::{Result, ensure};
use collect::PendingSounds;
use first_pass::FirstPass;
use macros::Macros;
use record::{Record, Type};
use scopes::Scopes;
use tokens::Tokens;

use super::merge::Merger;

/// The limit on tokens is not enough to limit memory, because two tokens can declare a whole
/// struct.
const MAX_VARIABLES_AND_PLAYS: usize = 60_000;

pub fn read(text: &str, merger: &mut Merger) -> Result<()> {
    let (tokens, macros) = tokens::parse(text, merger)?;
    bank_names::read(text, &tokens, merger);
    let before_first_pass = merger.clone();
    let first_pass = run_pass(&tokens, &macros, FirstPass::default(), merger)?;
    if first_pass.needs_second_pass() {
        *merger = before_first_pass;
        run_pass(&tokens, &macros, first_pass, merger)?;
    }
    Ok(())
}

fn run_pass<'a>(
    tokens: Tokens<'a>,
    macros: &'a Macros<'a>,
    first_pass: FirstPass<'a>,
    merger: &mut Merger,
) -> Result<FirstPass<'a>> {
    let scopes = Scopes::new(merger.engine(), first_pass);
    let mut reader = Reader {
        merger,
        macros,
        scopes,
        pending_sounds: PendingSounds::default(),
        aliases: HashMap::new(),
        waited_ms: 0.0,
        played_branch: 0,
        music: Vec::new(),
        plays: 0,
        elements_read: 0,
        macro_tokens_read: 0,
    };
    reader.statements(tokens);
    ensure!(
        reader.has_room(),
        "more than the limit of {MAX_VARIABLES_AND_PLAYS} variables and plays"
    );
    reader.leave();
    reader.collect_songs();
    reader.pending_sounds.add_to(reader.merger);
    Ok(reader.scopes.first_pass)
}

struct Reader<'a, 'm> {
    merger: &'m mut Merger,
    macros: &'a Macros<'a>,
    scopes: Scopes<'a>,
    pending_sounds: PendingSounds<'a>,
    /// The file's `using` and `typedef` names for the engine's types.
    aliases: HashMap<&'a str, Type>,
    /// The total milliseconds of the `delay` calls so far.
    waited_ms: f64,
    /// The `#if` branch of the last `playEvent` call.
    played_branch: u32,
    /// The tracks and songs so far, with their variables.
    music: Vec<(usize, Record<'a>)>,
    plays: usize,
    elements_read: usize,
    macro_tokens_read: usize,
}

impl Reader<'_, '_> {
    fn has_room(&self) -> bool {
        self.scopes.variables.len() + self.plays <= MAX_VARIABLES_AND_PLAYS
    }
}
