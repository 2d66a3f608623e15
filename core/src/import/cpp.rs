//! Sounds, instruments and songs from C++, as games write it.
//!
//! This is no compiler. It follows the variables that have the engine's types through the statements
//! of one file. A value that it cannot be sure of becomes a [`Doubt`](value::Doubt), which is
//! reported if a sound depends on it.

mod calls;
mod collect;
mod convert;
mod declarations;
mod expression;
mod flow;
mod functions;
mod hindsight;
mod lending;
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
use collect::Drafts;
use hindsight::Hindsight;
use macros::Macros;
use record::{Record, Type};
use scopes::Scopes;
use tokens::Tokens;

use super::merge::Merger;

/// Tokens alone don't bound memory, since two of them can declare a whole struct.
const MOST_VARIABLES_AND_PLAYS: usize = 60_000;

pub fn read(text: &str, merger: &mut Merger) -> Result<()> {
    let (tokens, macros) = tokens::parse(text, merger)?;
    let untouched = merger.clone();
    let hindsight = read_through(&tokens, &macros, Hindsight::default(), merger)?;
    if hindsight.matters() {
        *merger = untouched;
        read_through(&tokens, &macros, hindsight, merger)?;
    }
    Ok(())
}

fn read_through<'a>(
    tokens: Tokens<'a>,
    macros: &'a Macros<'a>,
    hindsight: Hindsight<'a>,
    merger: &mut Merger,
) -> Result<Hindsight<'a>> {
    let scopes = Scopes::new(merger.engine(), hindsight);
    let mut reader = Reader {
        merger,
        macros,
        scopes,
        drafts: Drafts::default(),
        aliases: HashMap::new(),
        waited_ms: 0.0,
        played_branch: 0,
        music: Vec::new(),
        plays: 0,
        elements_read: 0,
        macro_words_read: 0,
    };
    reader.statements(tokens);
    ensure!(
        reader.has_room(),
        "more than the limit of {MOST_VARIABLES_AND_PLAYS} variables and plays"
    );
    reader.leave();
    reader.collect_songs();
    reader.drafts.add_to(reader.merger);
    Ok(reader.scopes.hindsight)
}

struct Reader<'a, 'm> {
    merger: &'m mut Merger,
    macros: &'a Macros<'a>,
    scopes: Scopes<'a>,
    drafts: Drafts<'a>,
    /// The file's own names for the engine's types.
    aliases: HashMap<&'a str, Type>,
    /// The sum of the calls of `delay` so far.
    waited_ms: f64,
    /// The branch of `#if` that the last play was in.
    played_branch: u32,
    /// The tracks and songs so far, with their variables.
    music: Vec<(usize, Record<'a>)>,
    plays: usize,
    elements_read: usize,
    macro_words_read: usize,
}

impl Reader<'_, '_> {
    fn has_room(&self) -> bool {
        self.scopes.variables.len() + self.plays <= MOST_VARIABLES_AND_PLAYS
    }
}
