//! Builds the ESP32's and the S3's firmware with `tests/board/xtensa_rig`.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use super::board::Chip;
use super::python::python;
use crate::common::{has_tool, skip, succeed};
use crate::support::repository;

pub struct Built {
    /// The program as it is written.
    pub unchanged: PathBuf,
    pub emulated: PathBuf,
}

/// It builds once for all tests. None if a tool is missing.
pub fn built(chip: Chip) -> Option<&'static Built> {
    static BUILT: [OnceLock<Result<Built, String>>; 2] = [const { OnceLock::new() }; 2];
    ["llc-22", "xtensa-lx106-elf-ld", "qemu-system-xtensa"]
        .into_iter()
        .all(has_tool)
        .then_some(())?;
    let mut rig = python()?;
    let build = || {
        let output = rig.args(["-m", "xtensa_rig", chip.name()]).output().unwrap();
        match String::from_utf8_lossy(&output.stdout).lines().collect::<Vec<_>>()[..] {
            [unchanged, emulated] => {
                Ok(Built { unchanged: unchanged.into(), emulated: emulated.into() })
            }
            _ => Err(String::from_utf8_lossy(&output.stderr).into_owned()),
        }
    };
    Some(BUILT[chip as usize].get_or_init(build).as_ref().unwrap_or_else(|error| panic!("{error}")))
}

#[test]
fn the_rig_fails_on_the_code_that_crashes_the_back_end() {
    let choice = "define float @f(float %x) {\n%c = fcmp ogt float %x, 0.0\n%r = select i1 %c, float 1.0, float -1.0\nret float %r\n}";
    let subtraction =
        "define i32 @f(i32 %x) {\n%d = shl i32 %x, 1\n%r = add i32 %d, -32768\nret i32 %r\n}";
    for function in [choice, subtraction] {
        let Some(mut rig) = python().filter(|_| has_tool("llc-22")) else { return };
        rig.args(["-c", "import sys, xtensa_rig.compiler as it; it.to_assembly(sys.argv[1])"]);
        let output = rig.arg(format!("target triple = \"xtensa\"\n{function}")).output().unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(
            error.contains("Cannot select") && error.contains("Write the Rust source"),
            "{error}"
        );
    }
}

/// This is the one check that CI may skip. The workflow `xtensa.yml` does it there.
#[test]
fn both_link_with_espressifs_compiler_where_it_is_installed() {
    if !Command::new("rustc")
        .args(["+esp", "--version"])
        .output()
        .is_ok_and(|it| it.status.success())
    {
        return skip("Espressif's compiler (run `espup install`)");
    }
    for chip in [Chip::Esp32, Chip::Esp32S3] {
        let elf = succeed(Command::new(repository("firmware/build")).arg(chip.name()));
        assert!(std::fs::read(repository(elf.trim())).unwrap().starts_with(b"\x7fELF"));
    }
}
