//! Tests flashing against a third-party mock of the ROM loader and a third-party image checker.

use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::Value;

use super::board::Chip;
use super::python::{Helper, python};
use super::xtensa;
use crate::common::succeed;
use crate::support::{Sandbox, repository};

/// Where the partition table puts the program.
const PROGRAM: usize = 0x1_0000;

/// What `device flash` did to a mock chip.
struct Flashed {
    has_succeeded: bool,
    printed: String,
    flash: Vec<u8>,
    /// The last value written to each address.
    registers: Value,
}

/// Returns the mock, whose port is then the link `name` in the sandbox. It saves its flash as
/// `name.bin` when the port is closed.
fn start_loader(sandbox: &Sandbox, name: &str, chip: &str, revision: &str) -> Option<Helper> {
    let saved = sandbox.path(&format!("{name}.bin"));
    let mut loader = Helper::start(python()?.args(["-m", "loader", chip, revision]).arg(saved));
    symlink(loader.line(), sandbox.path(name)).unwrap();
    Some(loader)
}

fn flash(sandbox: &Sandbox, chip: &str, revision: &str, flags: &[&str]) -> Option<Flashed> {
    let loader = start_loader(sandbox, "port", chip, revision)?;
    Some(flash_to(sandbox, loader, "port.bin", flags))
}

/// The command finds only the programs that are in the sandbox, so it finds no compiler by chance.
fn flash_to(sandbox: &Sandbox, mut loader: Helper, saved: &str, flags: &[&str]) -> Flashed {
    let mut command = sandbox.command(&["device", "flash", "--yes", "--port", "./port"]);
    let output = command.args(flags).env("PATH", sandbox.path("")).output().unwrap();
    let registers = std::iter::repeat_with(|| loader.line()).find(|line| line.starts_with('{'));
    Flashed {
        has_succeeded: output.status.success(),
        printed: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        flash: std::fs::read(sandbox.path(saved)).unwrap(),
        registers: serde_json::from_str(&registers.unwrap()).unwrap(),
    }
}

impl Flashed {
    #[track_caller]
    fn assert_esptool_accepts(&self, chip_name: &str, bootloader: usize) {
        // The ESP32 has no watchdog reset, and needs none: it has no USB port of its own.
        let end = if chip_name == "ESP32" { "; press its reset button" } else { "\n" };
        assert!(
            self.printed.contains(&format!("flashed the {chip_name}{end}")),
            "{}",
            self.printed
        );
        assert!(self.has_succeeded && self.printed.contains("never run on a real chip"));
        let sandbox = Sandbox::new();
        for (start, name) in
            [(bootloader, "Bootloader Information"), (PROGRAM, "blipsmith-firmware")]
        {
            sandbox.write("image.bin", &self.flash[start..]);
            let mut esptool = python().unwrap();
            esptool.args(["-m", "esptool", "image-info"]).arg(sandbox.path("image.bin"));
            let info = succeed(esptool.env("COLUMNS", "200"));
            let is_valid =
                |field| info.lines().any(|l| l.starts_with(field) && l.ends_with("(valid)"));
            assert!(is_valid("Checksum") && is_valid("Validation hash"), "{info}");
            assert!(info.contains(&format!("({chip_name})")) && info.contains(name), "{info}");
        }
        assert!(self.is_blank_from(0x10_0000), "it reaches the stored bank");
    }

    #[track_caller]
    fn assert_refused(&self, advice: &str) {
        assert!(!self.has_succeeded && self.printed.contains(advice), "{}", self.printed);
        assert!(self.is_blank_from(0));
    }

    fn is_blank_from(&self, start: usize) -> bool {
        self.flash[start..].iter().all(|&byte| byte == 0xFF)
    }

    /// The mock has no control lines, like a chip on its own USB port.
    fn has_started_watchdog(&self, config_register: &str) -> bool {
        self.registers[config_register].as_u64().is_some_and(|value| value >> 31 == 1)
    }
}

fn write_program(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write(name, format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

#[test]
fn the_c3_gets_images_that_esptool_accepts_and_leaves_its_loader_by_the_watchdog() {
    let Some(flashed) = flash(&Sandbox::new(), "esp32c3", "3", &[]) else { return };
    flashed.assert_esptool_accepts("ESP32-C3", 0);
    assert!(flashed.has_started_watchdog("0x60008090"), "{}", flashed.registers);
}

/// Two scripts stand in for Espressif's compiler. They hand over what the rig has linked.
#[test]
fn xtensa_firmware_is_built_when_it_is_first_needed() {
    let Some(built) = xtensa::built(Chip::Esp32S3) else { return };
    let with_cargo = |script: &str| {
        let sandbox = Sandbox::new();
        write_program(&sandbox, "rustc", r#"[ "$1" = +esp ] && echo /espressif"#);
        write_program(&sandbox, "cargo", &format!("cd '{}'\n{script}", sandbox.path("").display()));
        sandbox
    };
    let sandbox = with_cargo("echo 'error: no linker' >&2; exit 101");
    let failed = flash(&sandbox, "esp32s3", "0", &[]).unwrap();
    failed.assert_refused("the board is unchanged");
    failed.assert_refused("error: no linker");

    // This build ends only when the board has been let go. The port then leads to a second mock.
    let artifact = serde_json::json!({ "executable": built.unchanged });
    let sandbox = with_cargo(&format!(
        "echo \"$PATH $*\" >asked; echo '   Compiling core' >&2; PATH=/bin:/usr/bin
        timeout 60 sh -c 'until [ -f port.bin ]; do sleep 0.1; done' && mv again port
        echo '{artifact}'"
    ));
    let [_first, again] =
        ["port", "again"].map(|name| start_loader(&sandbox, name, "esp32s3", "0").unwrap());
    let flashed = flash_to(&sandbox, again, "again.bin", &[]);
    flashed.assert_esptool_accepts("ESP32-S3", 0);
    assert!(flashed.printed.contains("building the firmware"));
    assert!(flashed.has_started_watchdog("0x60008098"), "{}", flashed.registers);
    let asked = std::fs::read_to_string(sandbox.path("asked")).unwrap();
    for words in ["/espressif/xtensa-esp-elf/bin:", "+esp build", "xtensa-esp32s3-none-elf"] {
        assert!(asked.contains(words), "{asked}");
    }
}

#[test]
fn xtensa_firmware_from_a_file_goes_only_to_its_own_chip() {
    let Some(built) = xtensa::built(Chip::Esp32) else { return };
    let flash = |chip| flash(&Sandbox::new(), chip, "3", &["--elf", built.unchanged.to_str()?]);
    let advice = "the board is an ESP32-C3, but this firmware is for the ESP32;";
    flash("esp32c3").unwrap().assert_refused(advice);
    flash("esp32").unwrap().assert_esptool_accepts("ESP32", 0x1000);
}

#[test]
fn a_chip_that_it_has_no_firmware_for_is_left_untouched_and_told_what_it_needs() {
    for (chip, advice) in [
        ("esp32s3", "`espup install --toolchain-version 1."),
        ("esp32", "build the game with -DBLIPSMITH_LIVE"),
        ("esp32c6", "is an esp32c6, which has no firmware"),
        ("esp32c3", "is revision 0.2, and this firmware starts only on 0.3 or later"),
    ] {
        let Some(flashed) = flash(&Sandbox::new(), chip, "2", &[]) else { return };
        flashed.assert_refused(advice);
    }
}

#[test]
fn it_asks_first_and_takes_only_a_firmware() {
    let sandbox = Sandbox::new();
    let command = ["device", "flash", "--port", "nowhere"];
    let flash = |flags: &[&str]| sandbox.fail(&[&command, flags].concat());
    assert!(flash(&[]).contains("replaces the program on the board at nowhere; add --yes"));
    sandbox.write("notes.txt", "not an ELF file");
    for file in ["notes.txt", env!("CARGO_BIN_EXE_blipsmith")] {
        let error = flash(&["--elf", file]);
        assert!(error.contains("not a firmware for an ESP32"), "{error}");
    }
    // This one passes the check, and gets as far as the port.
    let image = repository("firmware/images/esp32c3.elf");
    assert!(flash(&["--yes", "--elf", image.to_str().unwrap()]).contains("no such port"));
}
