//! The files that an import reads, and the search for included files.
//!
//! The lines of all the files are numbered in one sequence, so one number gives a file and a line.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use bumpalo::Bump;

use crate::files::encoding::Decoded;
use crate::files::{folder, text};
use crate::import::Remark;

const MAX_FILES: usize = 2000;
const MAX_BYTES: usize = 64 << 20;

const SOURCE_EXTENSIONS: [&str; 4] = ["cpp", "cc", "cxx", "ino"];
const HEADER_EXTENSIONS: [&str; 4] = ["h", "hpp", "hh", "hxx"];

/// The nearest folder that holds one of these is a file's project.
const PROJECT_MARKS: [&str; 3] = ["platformio.ini", ".git", "src"];
/// Where a project's headers are searched for, after the folder of the file that includes them.
const INCLUDE_FOLDERS: [&str; 3] = ["src", "include", ""];

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|it| found.eq_ignore_ascii_case(it)))
}

pub fn is_header(path: &Path) -> bool {
    has_extension(path, &HEADER_EXTENSIONS)
}

pub fn is_cpp(path: &Path) -> bool {
    is_header(path) || has_extension(path, &SOURCE_EXTENSIONS)
}

/// The C++ files under `top`. A PlatformIO library inside it, such as the engine, is skipped.
pub fn files_in(top: &Path) -> Result<Vec<PathBuf>> {
    let is_in_library = |file: &Path| {
        let mut folders = file.ancestors().skip(1).take_while(|folder| *folder != top);
        folders.any(|folder| folder.join("library.json").is_file())
    };
    let found = folder::files(top, |name| is_cpp(name.as_ref()))?;
    Ok(found.into_iter().map(|(_, file)| file).filter(|file| !is_in_library(file)).collect())
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub index: usize,
    pub text: &'a str,
    /// The number of lines in the files before this one.
    pub lines_before: u32,
}

struct File<'a> {
    source: Source<'a>,
    /// None for pasted text.
    real_path: Option<PathBuf>,
    /// The path that remarks show. None for a file that is imported by itself.
    shown_path: Option<PathBuf>,
}

pub struct Sources<'a> {
    /// Holds the files' text, and the words that macros put together.
    pub arena: &'a Bump,
    files: Vec<File<'a>>,
    by_real_path: HashMap<PathBuf, usize>,
    lines: u32,
    bytes: usize,
    /// A remark for each file whose encoding was guessed.
    pub guesses: Vec<Remark>,
}

impl<'a> Sources<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let (files, by_real_path, guesses) = Default::default();
        Self { arena, files, by_real_path, lines: 0, bytes: 0, guesses }
    }

    /// Adds text that was pasted, or that was read from `path`.
    pub fn add(&mut self, text: &'a str, path: Option<&Path>) -> Source<'a> {
        let source = Source { index: self.files.len(), text, lines_before: self.lines };
        let real_path = path.and_then(|path| path.canonicalize().ok());
        self.by_real_path.extend(real_path.clone().map(|path| (path, source.index)));
        self.files.push(File { source, real_path, shown_path: None });
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count() as u32 + 1;
        self.bytes += text.len();
        source
    }

    pub fn is_open(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    fn find(&self, path: &Path) -> Option<Source<'a>> {
        Some(self.files[*self.by_real_path.get(&path.canonicalize().ok()?)?].source)
    }

    /// Reads a file, unless it has been read.
    pub fn open(&mut self, path: &Path) -> Result<Source<'a>> {
        if let Some(source) = self.find(path) {
            return Ok(source);
        }
        ensure!(self.files.len() < MAX_FILES, "more than the limit of {MAX_FILES} files");
        let Decoded { text, guess } = text::decode(&text::read_bytes(path)?)?;
        ensure!(
            self.bytes + text.len() <= MAX_BYTES,
            "the files together are larger than the limit of {} MiB",
            MAX_BYTES >> 20
        );
        let source = self.add(self.arena.alloc_str(&text), Some(path));
        let file = Some(from_working_folder(path));
        self.guesses.extend(guess.map(|(line, text)| Remark { file: file.clone(), line, text }));
        self.files[source.index].shown_path = file;
        Ok(source)
    }

    /// The file that `#include "name"` in `from` means, while `main` is compiled. None if there is
    /// no such file, as for a header of the engine.
    pub fn include(
        &mut self,
        name: &str,
        from: Source,
        main: Source,
    ) -> Result<Option<Source<'a>>> {
        let folder_of = |it: Source| self.files[it.index].real_path.as_deref()?.parent();
        let (Some(beside), Some(home)) = (folder_of(from), folder_of(main)) else {
            return Ok(None);
        };
        let is_project = |it: &&Path| PROJECT_MARKS.iter().any(|mark| it.join(mark).exists());
        let project = home.ancestors().find(is_project).unwrap_or(home);
        let folders = [beside, home].map(Path::to_owned).into_iter();
        let found = (folders.chain(INCLUDE_FOLDERS.map(|folder| project.join(folder))))
            .filter_map(|folder| folder.join(name.replace('\\', "/")).canonicalize().ok())
            .find(|path| path.is_file());
        let Some(path) = found else { return Ok(None) };
        ensure!(path.starts_with(project), "it is outside the project's folder");
        self.open(&path).map(Some)
    }

    fn file_at(&self, line: u32) -> &File<'a> {
        let after = self.files.partition_point(|file| file.source.lines_before < line);
        &self.files[after.saturating_sub(1)]
    }

    pub fn at(&self, line: u32) -> Source<'a> {
        self.file_at(line).source
    }

    /// The number of `line` in its own file.
    pub fn line_in_file(&self, line: u32) -> u32 {
        line - self.at(line).lines_before
    }

    /// Gives a remark its file, and its line in that file.
    pub fn locate(&self, remark: &mut Remark) {
        if remark.line > 0 {
            remark.file.clone_from(&self.file_at(remark.line).shown_path);
            remark.line = self.line_in_file(remark.line);
        }
    }
}

/// A shorter path to the same file, if it is under the working folder.
fn from_working_folder(path: &Path) -> PathBuf {
    let working = Path::new(".").canonicalize().ok();
    working.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path).to_owned()
}
