//! Tests flashing against a third-party mock of the ROM loader and a third-party image checker.

use super::python::{Helper, python};
use crate::support::{Outcome, Sandbox, repository};

/// Where the partition table puts the program.
const PROGRAM: usize = 0x1_0000;

/// Flashes the built-in firmware to a mock `chip`, and returns what its flash then holds.
fn flash(sandbox: &Sandbox, chip: &str, revision: &str) -> Option<(Outcome, Vec<u8>)> {
    let saved = sandbox.path("flash.bin");
    let mut loader = Helper::start(python()?.args(["-m", "loader", chip, revision]).arg(&saved));
    let outcome = sandbox.run(&["device", "flash", "--yes", "--port", &loader.line()]);
    assert!(loader.child.wait().unwrap().success());
    Some((outcome, std::fs::read(saved).unwrap()))
}

#[test]
fn the_loader_is_left_with_a_bootloader_and_a_program_that_esptool_accepts() {
    let sandbox = Sandbox::new();
    let Some((outcome, flash)) = flash(&sandbox, "esp32c3", "3") else { return };
    assert!(outcome.stdout.contains("flashed the ESP32-C3"), "{}", outcome.stderr);
    assert!(outcome.stderr.contains("never run on a real chip"));

    for (start, name) in [(0, "Bootloader Information"), (PROGRAM, "blipsmith-firmware")] {
        sandbox.write("image.bin", &flash[start..]);
        let mut esptool = python().unwrap();
        let info = esptool.args(["-m", "esptool", "image-info"]).arg(sandbox.path("image.bin"));
        let info = String::from_utf8(info.env("COLUMNS", "200").output().unwrap().stdout).unwrap();
        let is_valid = |field| info.lines().any(|l| l.starts_with(field) && l.ends_with("(valid)"));
        assert!(is_valid("Checksum") && is_valid("Validation hash"), "{info}");
        assert!(info.contains("ESP32-C3") && info.contains(name), "{info}");
    }
    assert!(flash[0x10_0000..].iter().all(|&byte| byte == 0xFF), "it reaches the stored bank");
}

#[test]
fn another_chip_or_too_old_a_one_is_left_untouched_and_told_what_it_needs() {
    for (chip, advice) in [
        (
            "esp32s3",
            "is an ESP32-S3, but this firmware is for the ESP32-C3; build one with `firmware/build esp32s3`",
        ),
        ("esp32c6", "is an esp32c6, which has no firmware"),
        ("esp32c3", "is revision 0.2, and this firmware starts only on 0.3 or later"),
    ] {
        let Some((outcome, flash)) = flash(&Sandbox::new(), chip, "2") else { return };
        assert!(outcome.code == Some(1) && outcome.stderr.contains(advice), "{}", outcome.stderr);
        assert!(flash.iter().all(|&byte| byte == 0xFF));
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
