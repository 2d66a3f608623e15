//! Finds the `.sfx` files in a Picotron cartridge. Each of them is a bank of its own.
//!
//! A cartridge is text (`.p64`), a picture (`.p64.png`), the picture's data alone (`.p64.rom`), or a
//! folder.

mod picture;
mod rom;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::report::shorten;
use super::sfx;
use crate::bank::names::composed;
use crate::bank::picotron::Bank;
use crate::bank::{EngineBank, Kind, counted};
use crate::files::{folder, text};

/// The file that Picotron loads when the cartridge starts.
const MAIN: &str = "sfx/0.sfx";

const TEXT_SIGNATURE: &[u8] = b"picotron cartridge";

const MAX_BANKS: usize = 200;

pub struct Cartridge {
    /// Each `.sfx` file with its path. The main one is first, and the others are sorted.
    files: Vec<(String, Vec<u8>)>,
}

/// One `.sfx` file of a cartridge.
#[derive(Clone, Debug, PartialEq)]
pub struct BankSummary {
    pub path: String,
    /// What it holds, or why it can't be read.
    pub contents: String,
}

/// The banks of the cartridge at `path`. None if it is not a cartridge.
pub fn banks_in(path: &Path) -> Result<Option<Vec<BankSummary>>> {
    let cartridge = match path.is_dir() {
        true => Cartridge::from_folder(path),
        false => text::read_bytes(path).and_then(|bytes| Cartridge::from_bytes(&bytes)),
    };
    Ok(cartridge.with_context(|| path.display().to_string())?.map(|it| it.summaries()))
}

fn is_bank(path: &str) -> bool {
    path.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("sfx"))
}

impl Cartridge {
    /// None if the bytes don't start as a cartridge does.
    pub fn from_bytes(bytes: &[u8]) -> Result<Option<Self>> {
        let text = sfx::without_padding(bytes);
        let files = if text.starts_with(TEXT_SIGNATURE) {
            text_files(text)
        } else if bytes.starts_with(picture::SIGNATURE) {
            rom::files(&picture::hidden_bytes(bytes)?, is_bank)?
        } else if rom::is_rom(bytes) {
            rom::files(bytes, is_bank)?
        } else {
            return Ok(None);
        };
        Self::new(files).map(Some)
    }

    /// None if the folder has no `.sfx` file, and is not named like a cartridge.
    pub fn from_folder(path: &Path) -> Result<Option<Self>> {
        let found = folder::files(path, is_bank)?;
        if found.is_empty() && path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("p64")) {
            return Ok(None);
        }
        ensure_few(found.len())?;
        let mut total = 0;
        let read = |(name, file): (String, PathBuf)| {
            let bytes = text::read_bytes(&file).with_context(|| shorten(&name))?;
            total += bytes.len();
            text::ensure_size(total).context("its .sfx files together")?;
            Ok((name, bytes))
        };
        Self::new(found.into_iter().map(read).collect::<Result<_>>()?).map(Some)
    }

    fn new(mut files: Vec<(String, Vec<u8>)>) -> Result<Self> {
        ensure!(!files.is_empty(), "this cartridge has no .sfx file");
        ensure_few(files.len())?;
        files.sort_by(|(a, _), (b, _)| (a != MAIN, a).cmp(&(b != MAIN, b)));
        Ok(Self { files })
    }

    fn summaries(&self) -> Vec<BankSummary> {
        let summary = |(path, bytes): &(String, Vec<u8>)| BankSummary {
            path: path.clone(),
            contents: sfx::read(bytes)
                .map_or_else(|error| format!("{error:#}"), |it| contents(&it)),
        };
        self.files.iter().map(summary).collect()
    }

    /// The bank at the path `wanted`, which may be only the end of the path, with or without
    /// `.sfx`. With no path, it is the first bank, and a remark lists each of the others.
    pub fn bank(&self, wanted: Option<&str>) -> Result<(Bank, Vec<String>)> {
        let (path, bytes) = wanted.map_or(Ok(&self.files[0]), |wanted| self.find(wanted))?;
        let bank = sfx::read(bytes).map_err(|error| match &self.files[1..] {
            others @ [_, ..] if wanted.is_none() => anyhow!(
                "{}: {error:#}; the cartridge also has{}",
                shorten(path),
                paths(others.iter())
            ),
            _ => error.context(shorten(path)),
        })?;
        let others = if wanted.is_some() { Vec::new() } else { self.summaries().split_off(1) };
        let remark = |BankSummary { path: other, contents }| {
            format!("took {}, and left out {} ({contents})", shorten(path), shorten(&other))
        };
        Ok((bank, others.into_iter().map(remark).collect()))
    }

    fn find(&self, wanted: &str) -> Result<&(String, Vec<u8>)> {
        let name = composed(wanted).replace('\\', "/").to_lowercase();
        let name = name.trim_start_matches("./");
        let end = format!("/{name}{}", if is_bank(name) { "" } else { ".sfx" });
        let fits =
            |file: &&(String, _)| format!("/{}", composed(&file.0).to_lowercase()).ends_with(&end);
        let fitting: Vec<_> = self.files.iter().filter(fits).collect();

        match (fitting.iter().find(|file| file.0 == wanted), &fitting[..]) {
            (Some(&file), _) | (None, &[file]) => Ok(file),
            (None, []) => bail!(
                "this cartridge has no bank {:?}; it has{}",
                shorten(wanted),
                paths(self.files.iter())
            ),
            _ => bail!(
                "{:?} could be any of these banks:{}",
                shorten(wanted),
                paths(fitting.iter().copied())
            ),
        }
    }
}

/// A line for each file.
fn paths<'a>(files: impl Iterator<Item = &'a (String, Vec<u8>)>) -> String {
    files.map(|file| format!("\n  {}", shorten(&file.0))).collect()
}

fn ensure_few(banks: usize) -> Result<()> {
    ensure!(banks <= MAX_BANKS, "it has more than the limit of {MAX_BANKS} .sfx files");
    Ok(())
}

/// Such as `12 tracks, 4 patterns`. Instruments are not counted, because every file has 32.
fn contents(bank: &Bank) -> String {
    let kinds = [Kind::Sound, Kind::Song].into_iter().filter(|&kind| bank.count(kind) > 0);
    let counts: Vec<_> = kinds.map(|kind| counted(bank.count(kind), bank.noun(kind))).collect();
    if counts.is_empty() { "no notes".to_owned() } else { counts.join(", ") }
}

/// In a text cartridge, each file starts with a line of `:: ` and the file's path.
fn text_files(text: &[u8]) -> Vec<(String, Vec<u8>)> {
    let (mut files, mut is_in_bank) = (Vec::<(String, Vec<u8>)>::new(), false);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        if let Some(path) = line.strip_prefix(b":: ") {
            let path = String::from_utf8_lossy(path.trim_ascii()).into_owned();
            is_in_bank = is_bank(&path);
            files.extend(is_in_bank.then_some((path, Vec::new())));
        } else if let Some((_, bytes)) = files.last_mut().filter(|_| is_in_bank) {
            bytes.extend(line);
        }
    }
    files
}
