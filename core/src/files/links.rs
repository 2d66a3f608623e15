//! Where a path leads, even if nothing is there yet.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// What to replace so that the links to it stay links.
pub fn followed(path: &Path) -> Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        // With a slash at its end, the path of a link would stand for what it leads to.
        match fs::read_link(path.components().as_path()) {
            Ok(next) if !is_descriptor(&path) => path = path.parent().unwrap_or(&path).join(next),
            _ => return Ok(path),
        }
    }
    bail!("it is a link that leads in a circle")
}

/// Whether `path` names what the caller has open, as `/dev/stdout` does once it is followed.
pub fn is_descriptor(path: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder))
}
