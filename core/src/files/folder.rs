//! Lists the files in a folder and in the folders under it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use walkdir::{DirEntry, WalkDir};

const MAX_DEPTH: usize = 16;
const MAX_ENTRIES: usize = 50_000;

/// Each file whose path `is_wanted`, in the order of their paths. The first of each pair is that
/// path from `folder`, with `/` between its parts.
///
/// Hidden files and folders, such as `.git`, are skipped. Links are not followed.
pub fn files(folder: &Path, is_wanted: fn(&str) -> bool) -> Result<Vec<(String, PathBuf)>> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown);
    let mut found = Vec::new();
    for (entry, count) in walk.zip(0..) {
        let entry = entry?;
        ensure!(count <= MAX_ENTRIES, "the folder has more than the limit of {MAX_ENTRIES} files");
        ensure!(
            entry.depth() <= MAX_DEPTH,
            "its folders are nested deeper than the limit of {MAX_DEPTH}"
        );
        let parts = entry.path().strip_prefix(folder)?.iter().map(|part| part.to_string_lossy());
        let name = parts.collect::<Vec<_>>().join("/");
        if entry.file_type().is_file() && is_wanted(&name) {
            found.push((name, entry.into_path()));
        }
    }
    Ok(found)
}
