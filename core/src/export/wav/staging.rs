//! Writing many files into a folder so that it gets all of them or none.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::files::{atomic, links, plain_error};

/// Calls `fill` with the index of each of `names` and a draft of that file.
pub fn write_all(
    folder: &Path,
    names: &[String],
    fill: impl FnMut(usize, &mut BufWriter<File>) -> Result<()>,
) -> Result<()> {
    stage_and_move(folder, names, fill)
        .map_err(|error| error.downcast().map_or_else(|other| other, |io| plain_error(&io)))
}

fn stage_and_move(
    folder: &Path,
    names: &[String],
    mut fill: impl FnMut(usize, &mut BufWriter<File>) -> Result<()>,
) -> Result<()> {
    let folder = &path::absolute(links::followed(folder)?)?;
    ensure!(folder.is_dir() || !folder.exists(), "it is a file, and WAV files go in a folder");
    for name in names {
        if let Ok(existing) = fs::metadata(folder.join(name)) {
            ensure!(existing.is_file(), "{name} in it is not a plain file");
            ensure!(!existing.permissions().readonly(), "{name} in it is read-only");
        }
    }
    let stage = stage_for(folder)?;
    let (new, old) = (stage.path().join("new"), stage.path().join("old"));
    fs::create_dir(&new)?;
    fs::create_dir(&old)?;
    for (index, name) in names.iter().enumerate() {
        fill(index, &mut BufWriter::with_capacity(1 << 16, File::create_new(new.join(name))?))?;
    }
    if !folder.exists() {
        return Ok(fs::rename(new, folder)?);
    }
    let mut moves = Vec::new();
    for name in names {
        let (place, spare) = (links::followed(&folder.join(name))?, old.join(name));
        ensure!(
            place.parent().is_some_and(Path::is_dir),
            "{name} in it is a link into a missing folder"
        );
        // The old file stays where it is until the new one is renamed over it.
        if place.exists() && fs::hard_link(&place, &spare).is_err() {
            fs::copy(&place, &spare)?;
        }
        moves.push(Move { draft: new.join(name), place, spare });
    }
    move_all(&moves)
}

struct Move {
    draft: PathBuf,
    place: PathBuf,
    /// What was in `place`, if anything was.
    spare: PathBuf,
}

/// Beside the folder, so that even a killed process leaves nothing in it; or else inside it.
fn stage_for(folder: &Path) -> Result<TempDir> {
    let make = |place: &Path| tempfile::Builder::new().prefix(".blipsmith-").tempdir_in(place);
    let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
    let parent = folder.parent().context("choose a folder other than the root")?;
    ensure!(parent.is_dir(), "there is no folder {}", parent.display());
    if !folder.exists() {
        return Ok(make(parent)?);
    }
    let beside = can_rename_between(parent, &folder).then(|| make(parent).ok()).flatten();
    Ok(beside.map_or_else(|| make(&folder), Ok)?)
}

#[cfg(unix)]
fn can_rename_between(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let device = |path| fs::metadata(path).ok().map(|metadata| metadata.dev());
    device(one) == device(other)
}

/// Elsewhere, a folder's canonical path is on the same volume as its parent.
#[cfg(not(unix))]
fn can_rename_between(_: &Path, _: &Path) -> bool {
    true
}

/// If one move fails, those before it are taken back.
fn move_all(moves: &[Move]) -> Result<()> {
    for (done, Move { draft, place, .. }) in moves.iter().enumerate() {
        if let Err(error) = put(draft, place) {
            for Move { place, spare, .. } in &moves[..done] {
                let _ = if spare.exists() {
                    put(spare, place).ok()
                } else {
                    fs::remove_file(place).ok()
                };
            }
            return Err(error);
        }
    }
    Ok(())
}

/// A link may lead to another disk, which nothing can be renamed to.
fn put(file: &Path, place: &Path) -> Result<()> {
    match fs::rename(file, place) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => {
            atomic::write_with(place, |to| Ok(io::copy(&mut File::open(file)?, to).map(drop)?))
        }
        outcome => Ok(outcome?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_move_takes_back_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for (name, text) in
            [("a", "old"), ("a.spare", "old"), ("a.draft", "new"), ("b.draft", "new")]
        {
            fs::write(path(name), text).unwrap();
        }
        let moves = ["a", "b", "undrafted"].map(|name| Move {
            draft: path(&format!("{name}.draft")),
            place: path(name),
            spare: path(&format!("{name}.spare")),
        });
        move_all(&moves).unwrap_err();
        assert_eq!(fs::read(path("a")).unwrap(), b"old");
        assert!(!path("b").exists());
    }
}
