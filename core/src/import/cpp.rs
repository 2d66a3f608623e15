//! Imports sounds, instruments and songs from a game's C++ source.
//!
//! This is not a full compiler. It reads the declarations of every file, and then the body of every
//! function, and tracks the variables that have the engine's types. A value that it cannot be sure
//! of becomes an [`Unknown`](value::Unknown), which is reported if a sound depends on it.

mod bank_names;
mod branches;
mod collect;
mod conditions;
mod convert;
mod declarations;
mod definitions;
mod escapes;
mod expression;
mod findings;
mod first_pass;
mod flow;
mod follow;
mod functions;
mod id_bank;
mod macros;
mod music;
mod number;
mod preprocess;
mod record;
mod scan;
mod scopes;
mod sources;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;
mod trees;
mod types;
mod value;
mod variable;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bumpalo::Bump;
use definitions::Definitions;
use findings::Findings;
use first_pass::FirstPass;
use flow::Clock;
use follow::Call;
use preprocess::Preprocessor;
use record::{Record, Type};
use scopes::Scopes;
use sources::Sources;
pub use sources::{files_in, is_cpp};
use tokens::Token;
use variable::Play;

use super::merge::Merger;

/// The limit on tokens is not enough to limit memory, because two tokens can declare a whole
/// struct, and a function can be called many times.
const MAX_STRUCTS_AND_PLAYS: usize = 60_000;
const MAX_VARIABLES: usize = 400_000;

/// Reads text that was pasted, or that came from the file at `path`.
pub fn read(text: &str, path: Option<&Path>, merger: &mut Merger) -> Result<()> {
    let arena = Bump::new();
    let mut sources = Sources::new(&arena);
    let main = sources.add(text, path);
    let unit = Preprocessor::new(&mut sources, merger).unit(main)?;
    read_units(&[unit], sources, merger)
}

/// Reads files as parts of one program. A file that cannot be read gets a remark.
pub fn read_files(paths: &[PathBuf], merger: &mut Merger) -> Result<()> {
    let arena = Bump::new();
    let mut sources = Sources::new(&arena);
    let units = Preprocessor::new(&mut sources, merger).units(paths);
    read_units(&units, sources, merger)
}

/// A unit is a file with the files that it includes.
fn read_units(units: &[Vec<Token>], sources: Sources, merger: &mut Merger) -> Result<()> {
    bank_names::read(units, &sources, merger);
    let before_first_pass = merger.clone();
    let first_pass = run_pass(units, &sources, FirstPass::default(), merger)?;
    if let Some(first_pass) = first_pass.complete() {
        *merger = before_first_pass;
        run_pass(units, &sources, first_pass, merger)?;
    }
    merger.remarks().iter_mut().for_each(|remark| sources.locate(remark));
    merger.encoding_guesses = sources.guesses;
    Ok(())
}

fn run_pass<'a>(
    units: &'a [Vec<Token<'a>>],
    sources: &'a Sources<'a>,
    first_pass: FirstPass<'a>,
    merger: &mut Merger,
) -> Result<FirstPass<'a>> {
    let scopes = Scopes::new(merger.engine(), first_pass);
    let mut reader = Reader {
        merger,
        sources,
        scopes,
        definitions: Definitions::default(),
        findings: Findings::default(),
        aliases: HashMap::new(),
        id_type: None,
        globals: Vec::new(),
        music: Vec::new(),
        calls: Vec::new(),
        jump: None,
        clock: Clock::default(),
        unnamed_play: None,
        work: Work::default(),
    };
    for unit in units {
        reader.scopes.begin_unit();
        reader.definitions.note_types(unit);
        reader.aliases.clear();
        reader.statements(unit);
        reader.globals.extend(reader.scopes.take_declared());
    }
    reader.read_functions();
    ensure!(
        reader.has_room(),
        "more than the limit of {MAX_STRUCTS_AND_PLAYS} events, presets, functions and plays, or of {MAX_VARIABLES} variables"
    );
    std::mem::take(&mut reader.globals).into_iter().for_each(|global| reader.collect(global));
    reader.collect_songs();
    reader.findings.add_to(reader.merger);
    Ok(reader.scopes.first_pass)
}

struct Reader<'a, 'm> {
    merger: &'m mut Merger,
    sources: &'a Sources<'a>,
    scopes: Scopes<'a>,
    definitions: Definitions<'a>,
    findings: Findings<'a>,
    /// The `using` and `typedef` names for the engine's types.
    aliases: HashMap<&'a str, Type>,
    /// The enum of the bank of ids that is being read.
    id_type: Option<&'a str>,
    /// They are imported last, because any function may change them.
    globals: Vec<usize>,
    /// The tracks and songs so far, with their variables.
    music: Vec<(usize, Record<'a>)>,
    /// The calls that are being followed, from the outermost.
    calls: Vec<Call<'a>>,
    /// The depth of the scope that a `return` or a `break` is leaving.
    jump: Option<usize>,
    clock: Clock,
    /// The last play of an event that has no variable in the function being read.
    unnamed_play: Option<Play>,
    work: Work,
}

/// What is counted against the limits.
#[derive(Default)]
struct Work {
    structs_and_plays: usize,
    elements: usize,
    /// The tokens that were read in calls.
    steps: usize,
    /// How many scopes and expressions are open. Each takes room on the stack.
    nesting: usize,
}

impl Reader<'_, '_> {
    fn has_room(&self) -> bool {
        self.work.structs_and_plays <= MAX_STRUCTS_AND_PLAYS
            && self.scopes.variables.len() <= MAX_VARIABLES
    }
}
