//! Reads a cartridge's packed form: `p64`, a version, a size, and an LZ4 block of files.

use anyhow::{Context, Result, anyhow};
use lz4_flex::block::{DecompressError, decompress_into};

use crate::files::text::MAX_FILE_BYTES;
use crate::import::sfx::{CUT_OFF, take, take_size};

/// A file's size is one byte. This value of the byte means that four more follow.
const LONG_SIZE: u8 = 255;

/// The version is a small number, so text that starts with `p64` is not taken for a cartridge.
pub fn is_rom(bytes: &[u8]) -> bool {
    matches!(bytes, [b'p', b'6', b'4', ..=8, ..])
}

/// The path and the bytes of each file whose path `is_wanted`.
pub fn files(mut rom: &[u8], is_wanted: fn(&str) -> bool) -> Result<Vec<(String, Vec<u8>)>> {
    take::<4>(&mut rom)?;
    let size = take_size(&mut rom)?;
    // The unpacked size is not stored.
    let mut unpacked = vec![0; MAX_FILE_BYTES];
    let length =
        decompress_into(rom.get(..size).context(CUT_OFF)?, &mut unpacked).map_err(|error| {
            match error {
                DecompressError::OutputTooSmall { .. } => {
                    anyhow!("its files are larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)
                }
                _ => anyhow!("its LZ4 data is damaged"),
            }
        })?;

    let (mut rest, mut files) = (&unpacked[..length], Vec::new());
    while !rest.is_empty() {
        let end = rest.iter().position(|&byte| byte == 0).context(CUT_OFF)?;
        let path = String::from_utf8_lossy(&rest[..end]);
        rest = &rest[end + 1..];
        if path.ends_with('/') {
            continue;
        }
        let size = match take(&mut rest)? {
            [LONG_SIZE] => take_size(&mut rest)?,
            [size] => size.into(),
        };
        let bytes = rest.split_off(..size).context(CUT_OFF)?;
        files.extend(is_wanted(&path).then(|| (path.into_owned(), bytes.to_vec())));
    }
    Ok(files)
}
