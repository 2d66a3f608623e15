//! Writes several files into a folder. Either all of them are written, or none.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::files::{atomic, links, plain_error};

/// Calls `fill` with the index of each of `names`, and a temporary file to write it to.
pub fn write_all(
    folder: &Path,
    names: &[String],
    fill: impl FnMut(usize, &mut BufWriter<File>) -> Result<()>,
) -> Result<()> {
    write_and_move(folder, names, fill)
        .map_err(|error| error.downcast().map_or_else(|other| other, |io| plain_error(&io)))
}

fn write_and_move(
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
    let temp_dir = temp_dir_for(folder)?;
    let (new, old) = (temp_dir.path().join("new"), temp_dir.path().join("old"));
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
        let (destination, backup) = (links::followed(&folder.join(name))?, old.join(name));
        ensure!(
            destination.parent().is_some_and(Path::is_dir),
            "{name} in it is a link into a missing folder"
        );
        // The old file stays where it is until the new one is renamed over it.
        if destination.exists() && fs::hard_link(&destination, &backup).is_err() {
            fs::copy(&destination, &backup)?;
        }
        moves.push(Move { temp_file: new.join(name), destination, backup });
    }
    move_all(&moves)
}

struct Move {
    temp_file: PathBuf,
    destination: PathBuf,
    /// A copy of the file that was at `destination`, if there was one.
    backup: PathBuf,
}

/// Creates the temporary folder beside `folder`, so that a killed process leaves nothing in
/// `folder`. If that is not possible, creates it inside `folder`.
fn temp_dir_for(folder: &Path) -> Result<TempDir> {
    let make = |parent: &Path| tempfile::Builder::new().prefix(".blipsmith-").tempdir_in(parent);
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

/// On other systems, a folder's canonical path is on the same volume as its parent.
#[cfg(not(unix))]
fn can_rename_between(_: &Path, _: &Path) -> bool {
    true
}

/// If one move fails, the earlier moves are undone.
fn move_all(moves: &[Move]) -> Result<()> {
    for (done, Move { temp_file, destination, .. }) in moves.iter().enumerate() {
        if let Err(error) = move_file(temp_file, destination) {
            for Move { destination, backup, .. } in &moves[..done] {
                let _ = if backup.exists() {
                    move_file(backup, destination).ok()
                } else {
                    fs::remove_file(destination).ok()
                };
            }
            return Err(error);
        }
    }
    Ok(())
}

/// Renames `file`, or copies it if a link puts `destination` on another disk.
fn move_file(file: &Path, destination: &Path) -> Result<()> {
    match fs::rename(file, destination) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => atomic::write_with(
            destination,
            |to| Ok(io::copy(&mut File::open(file)?, to).map(drop)?),
        ),
        outcome => Ok(outcome?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_move_undoes_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for (name, text) in
            [("a", "old"), ("a.backup", "old"), ("a.temp_file", "new"), ("b.temp_file", "new")]
        {
            fs::write(path(name), text).unwrap();
        }
        let moves = ["a", "b", "missing"].map(|name| Move {
            temp_file: path(&format!("{name}.temp_file")),
            destination: path(name),
            backup: path(&format!("{name}.backup")),
        });
        move_all(&moves).unwrap_err();
        assert_eq!(fs::read(path("a")).unwrap(), b"old");
        assert!(!path("b").exists());
    }
}
