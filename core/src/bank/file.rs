//! Reads and writes bank files.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Bank, Engine, EngineBank, keyword};
use crate::files::encoding::Decoded;
use crate::files::json::{self, Source};
use crate::files::{atomic, text};

pub const FORMAT: &str = "blipsmith-bank";
/// The newest version. It adds a layer's own envelope and LFO, the user's generators, random pitch
/// and volume, kept export names, a song's intro, and Picotron's locks and track names.
const VERSION: u64 = 2;

/// A bank that uses nothing new is saved as version 1, so that an older Blipsmith still opens it.
pub(super) fn version(uses_version_2: bool) -> u64 {
    if uses_version_2 { VERSION } else { 1 }
}

/// How many problems an error lists before it only counts them.
const PROBLEMS_SHOWN: usize = 20;

pub fn open(path: &Path) -> Result<Bank> {
    Ok(open_with_guess(path)?.0)
}

/// Also returns a sentence about the file's encoding, if that had to be guessed.
pub fn open_with_guess(path: &Path) -> Result<(Bank, Option<String>)> {
    text::read_bytes(path)
        .and_then(|bytes| from_bytes(&bytes))
        .with_context(|| path.display().to_string())
}

/// See [`open_with_guess`].
pub fn from_bytes(bytes: &[u8]) -> Result<(Bank, Option<String>)> {
    let Decoded { text, guess } = text::decode(bytes)?;
    let guess = guess.map(|(line, guess)| format!("line {line}: {guess}"));
    match (parse(&text), guess) {
        (Err(error), Some(guess)) => bail!("{error:#}\n{guess}"),
        (bank, guess) => Ok((bank?, guess)),
    }
}

pub fn parse(text: &str) -> Result<Bank> {
    let source = Source::new(text)?;
    ensure!(source.is_object(), "this is not a Blipsmith bank, which is JSON and begins with `{{`");
    source.parse::<Header>()?.ensure_readable()?;
    let bank = source.parse::<Target>()?.engine.parse_bank(&source)?;
    ensure_valid(&*bank)?;
    Ok(bank)
}

/// Fails if the bank is invalid or too large, because the file could then not be opened.
pub fn to_text(bank: &Bank) -> Result<String> {
    ensure_valid(&**bank)?;
    let text = json::to_lines(bank)?;
    text::ensure_size(text.len()).context("the bank would not open again")?;
    Ok(text)
}

pub fn save(bank: &Bank, path: &Path) -> Result<()> {
    let text = to_text(bank).with_context(|| path.display().to_string())?;
    atomic::write(path, text.as_bytes())
}

/// Keeps a render or an export from replacing a bank. That is an easy mistake, because
/// `-o bank.json` is right for `import` and `generate`.
pub fn ensure_no_bank_at(output: &Path) -> Result<()> {
    // The file is not parsed as a bank, because a bank with a mistake in it must be kept too. An
    // exported header also has the format's name in it, but is not JSON.
    let looks_like_a_bank = |text: String| {
        text.contains(FORMAT) && Source::new(&text).is_ok_and(|json| json.is_object())
    };
    let is_bank = output.is_file() && text::read(output).is_ok_and(looks_like_a_bank);
    ensure!(!is_bank, "{}: this is a bank, which the output would replace", output.display());
    Ok(())
}

pub fn ensure_valid(bank: &dyn EngineBank) -> Result<()> {
    let problems = bank.problems();
    match &problems[..] {
        [] => Ok(()),
        [only] => bail!("{only}"),
        many => {
            let shown = &many[..many.len().min(PROBLEMS_SHOWN)];
            let more = if shown.len() < many.len() { "\n  …" } else { "" };
            bail!("{} problems:\n  {}{more}", many.len(), shown.join("\n  "))
        }
    }
}

/// These fields are read first. A newer file, or a file that is not a bank, then gets an error that
/// says so, and not an error about unknown fields.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
    commands: Option<IgnoredAny>,
}

impl Header {
    fn ensure_readable(&self) -> Result<()> {
        match (self.format.as_deref(), self.version) {
            (Some(FORMAT), Some(1..=VERSION)) => Ok(()),
            (Some(FORMAT), Some(newer @ 1..)) => bail!(
                "`version` is {newer}, so a newer Blipsmith saved this; this one reads up to version {VERSION}"
            ),
            (Some(FORMAT), _) => bail!("`version` must be from 1 to {VERSION}"),
            (Some(format), _) if format.starts_with("pr32sfx") => {
                bail!("this is a PixelRoot32 Tool Suite file; import it instead")
            }
            (None, _) if self.commands.is_some() => {
                bail!("this is a scene, not a bank; `blipsmith replay` renders it")
            }
            _ => bail!("this is not a Blipsmith bank: its `format` is not {FORMAT:?}"),
        }
    }
}

/// Read after the header, because the engine decides which other fields the file has.
#[derive(Deserialize)]
pub struct Target {
    #[serde(with = "keyword")]
    pub engine: Engine,
}
