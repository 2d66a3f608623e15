//! Writes a file atomically: it gets all of the new contents, or is left unchanged.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::{links, plain_error};

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |file| Ok(file.write_all(bytes)?))
}

/// Gives `fill` a temporary file beside `path`. That file replaces `path` only if there is no
/// error.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> Result<()>,
) -> Result<()> {
    replace(path, fill)
        .map_err(|error| error.downcast().map_or_else(|other| other, |io| plain_error(&io)))
        .with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
    let target = links::followed(path)?;
    let existing = fs::metadata(&target).ok();
    if let Some(existing) = &existing {
        ensure!(!existing.is_dir(), "it is a folder");
        ensure!(!existing.permissions().readonly(), "it is read-only");
    }
    // A pipe, a device or a redirection cannot be renamed over, only written to.
    let is_stream = links::is_descriptor(&target)
        || existing.as_ref().is_some_and(|existing| !existing.is_file());
    let mut temp_file = if is_stream { NamedTempFile::new()? } else { temp_file_beside(&target)? };

    let mut writer = BufWriter::with_capacity(1 << 16, temp_file.as_file());
    fill(&mut writer)?;
    writer.into_inner().map_err(io::IntoInnerError::into_error)?;

    if is_stream {
        temp_file.rewind()?;
        io::copy(&mut temp_file, &mut File::options().append(true).open(path)?)?;
        return Ok(());
    }
    if let Some(existing) = existing {
        temp_file.as_file().set_permissions(existing.permissions())?;
    }
    temp_file.as_file().sync_all()?;
    temp_file.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

fn temp_file_beside(target: &Path) -> Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    // Uses `File::create_new`, so that the file gets the user's usual permissions.
    Ok(tempfile::Builder::new()
        .prefix(".blipsmith-")
        .make_in(folder, |path| File::create_new(path))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_midway_leaves_the_old_file_and_no_temporary_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bank.json");
        write(&path, b"old").unwrap();
        let error = write_with(&path, |file| {
            file.write_all(&[0; 100_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(format!("{:#}", error.unwrap_err()).ends_with("bank.json: no storage space"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&real, &link).unwrap();
        write(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_to_nothing_yet_is_followed_and_a_circle_is_refused() {
        use std::os::unix::fs::symlink;
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        symlink("real", path("link")).unwrap();
        write(&path("link"), b"new").unwrap();
        assert_eq!(fs::read(path("real")).unwrap(), b"new");
        symlink("circle", path("circle")).unwrap();
        assert!(format!("{:#}", write(&path("circle"), b"").unwrap_err()).ends_with("in a circle"));
        assert!(path("link").is_symlink() && path("circle").is_symlink());
    }
}
