//! Follows symbolic links, even to a file that does not exist yet.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

/// The same limit as Linux has.
const MAX_LINKS: usize = 40;

/// The path at the end of a chain of links. Replacing that file leaves the links intact.
pub fn followed(path: &Path) -> Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        // Remove any trailing slash, because with one the path would mean the link's target.
        match fs::read_link(path.components().as_path()) {
            Ok(next) if !is_descriptor(&path) => path = path.parent().unwrap_or(&path).join(next),
            _ => return Ok(path),
        }
    }
    bail!("it is a link that leads in a circle")
}

/// Whether `path` names an open file descriptor. `/dev/stdout` is a link to such a path.
pub fn is_descriptor(path: &Path) -> bool {
    ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder))
}
