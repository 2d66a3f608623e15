//! Reads a text `.p64` cartridge. Each file in it starts with a line of `:: ` and the file's path.

use anyhow::{Context, Result};

/// The sound file that Picotron loads when the cartridge starts.
const MAIN: &str = "sfx/0.sfx";

/// How many of the other files a remark names.
const MAX_NAMES_SHOWN: usize = 8;

/// The cartridge's main sound file, or its first sound file if there is no main one.
pub fn sound_file(cartridge: &[u8], remarks: &mut Vec<String>) -> Result<Vec<u8>> {
    let lines = || cartridge.split_inclusive(|&byte| byte == b'\n');
    let sounds = || lines().filter_map(path).filter(|path| path.ends_with(".sfx"));
    let chosen = sounds().find(|&path| path == MAIN).or_else(|| sounds().next());
    let chosen = chosen.context("this cartridge has no .sfx file")?;

    let others: Vec<_> = sounds().filter(|&path| path != chosen).take(MAX_NAMES_SHOWN).collect();
    if !others.is_empty() {
        remarks.push(format!("took {chosen}, and left out {}", others.join(", ")));
    }
    let body = lines().skip_while(|line| path(line) != Some(chosen)).skip(1);
    Ok(body.take_while(|line| !line.starts_with(b":: ")).flatten().copied().collect())
}

fn path(line: &[u8]) -> Option<&str> {
    str::from_utf8(line.strip_prefix(b":: ")?.trim_ascii()).ok()
}
