//! `device`, against each chip's firmware in an emulator, and against a mock of the ROM loader.

mod board;
mod emulated;
mod flashing;
mod python;
mod xtensa;

use std::process::Command;

use crate::support::{Sandbox, repository};

#[test]
fn a_port_from_the_environment_is_listed_first() {
    let mut list = Command::new(env!("CARGO_BIN_EXE_blipsmith"));
    let output = list.args(["device", "list"]).env("BLIPSMITH_PORT", "my-port").output().unwrap();
    assert!(output.stdout.starts_with(b"my-port\tnamed by BLIPSMITH_PORT\n"), "{output:?}");
}

#[test]
fn what_is_not_a_port_a_sound_or_an_output_is_named() {
    let (sandbox, bank) = (Sandbox::new(), repository("tests/board/bank.json"));
    let play =
        |sound, port| ["device", "play", bank.to_str().unwrap(), "--sound", sound, "--port", port];
    sandbox.write("file", "");
    assert!(sandbox.fail(&play("tune", "nowhere")).contains("nowhere: there is no such port"));
    assert!(sandbox.fail(&play("tune", "file")).contains("file: it cannot be opened as a serial"));
    assert!(sandbox.fail(&play("tuna", "nowhere")).contains("no sound or song \"tuna\""));
    let outcome = sandbox.run(&[&play("tune", "nowhere")[..], &["--speaker", "i2s:4"]].concat());
    assert_eq!(outcome.code, Some(2));
    assert!(outcome.stderr.contains("such as i2s:4,5,6"));
}
