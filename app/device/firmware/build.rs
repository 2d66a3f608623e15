//! Builds the ESP32's or the S3's firmware with Espressif's compiler.
//!
//! `firmware/build` does the same, but needs bash.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use link::chip::Chip;
use serde::Deserialize;

use super::tool_name;
use crate::device::wiring::chip_name;

/// The sources that this program was built from.
const SOURCES: &str = env!("CARGO_MANIFEST_DIR");

/// The release of Espressif's compiler that the workflow builds with.
const TOOLCHAIN: &str = include_str!("../../../firmware/xtensa-toolchain");

/// About how many crates a first build compiles.
const CRATES: f32 = 160.0;

/// How many of cargo's last lines an error shows.
const ERROR_LINES: usize = 12;

/// A line of cargo's JSON.
#[derive(Deserialize)]
struct Message {
    executable: Option<PathBuf>,
}

/// Returns the ELF file. `progress` goes from 0 to 1.
pub fn build(chip: Chip, mut progress: impl FnMut(f32)) -> Result<PathBuf> {
    let (folder, name) = (Path::new(SOURCES).join("firmware/esp32"), tool_name(chip));
    let clone = "clone Blipsmith's repository, build Blipsmith there, and keep that folder";
    ensure!(folder.is_dir(), how_else(chip, clone));
    let install = format!("espup install --toolchain-version {}", TOOLCHAIN.trim());
    let steps = format!("run `cargo install espup --locked` and `{install}`, and flash again");
    let sysroot = sysroot().with_context(|| how_else(chip, &steps))?;
    let target = format!("xtensa-{name}-none-elf");
    let mut cargo = Command::new("cargo");
    cargo.args(["+esp", "build", "--release", "--locked", "--color=never", "-Zbuild-std=core"]);
    cargo.arg("--message-format=json-render-diagnostics");
    cargo.args(["--features", name, "--target", &target]).env("PATH", path_with_linker(&sysroot)?);
    // These are for the editor's own build.
    for variable in ["RUSTC", "RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_TARGET_DIR"] {
        cargo.env_remove(variable);
    }
    // One pipe takes both streams, so that neither can fill up while the other is read.
    let (output, writer) = std::io::pipe()?;
    cargo.current_dir(folder).stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);

    progress(0.0);
    let mut child = cargo.spawn().context("cargo could not be started")?;
    drop(cargo);
    let (mut compiled, mut elf, mut other_lines) = (0.0, None, Vec::new());
    for line in BufReader::new(output).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).trim().to_owned();
        if let Ok(Message { executable }) = serde_json::from_str(&line) {
            elf = executable.or(elf);
        } else if line.starts_with("Compiling ") {
            compiled += 1.0;
            progress(f32::min(compiled / CRATES, 0.99));
        } else {
            other_lines.push(line);
        }
    }
    let last_lines = other_lines[other_lines.len().saturating_sub(ERROR_LINES)..].join("\n");
    ensure!(
        child.wait()?.success(),
        "the firmware could not be built, so the board is unchanged; the recommended compiler is `{install}`, and cargo said:\n{last_lines}"
    );
    progress(1.0);
    elf.context("cargo did not say which file it built; run `firmware/build` and flash its file")
}

fn how_else(chip: Chip, steps: &str) -> String {
    format!(
        "this Blipsmith was built without the firmware for the {}. A PixelRoot32 game needs none: build the game with -DBLIPSMITH_LIVE and connect to it (see docs/live-game.md). Or use a release of Blipsmith. Or {steps}",
        chip_name(chip)
    )
}

/// None if Espressif's compiler is not installed.
fn sysroot() -> Option<PathBuf> {
    let output = Command::new("rustc").args(["+esp", "--print", "sysroot"]).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}

/// espup puts the linker inside the compiler's folder, and leaves it to the user to add that to PATH.
fn path_with_linker(sysroot: &Path) -> Result<OsString> {
    let gcc = sysroot.join("xtensa-esp-elf");
    let versions = std::fs::read_dir(&gcc).into_iter().flatten().flatten();
    let folders = versions.map(|it| it.path().join("xtensa-esp-elf/bin")).chain([gcc.join("bin")]);
    let path = std::env::var_os("PATH").unwrap_or_default();
    Ok(std::env::join_paths(folders.chain(std::env::split_paths(&path)))?)
}
