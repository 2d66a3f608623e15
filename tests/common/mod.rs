//! What the tests and the benchmarks share.

#![allow(dead_code, reason = "each of them uses only a part")]

#[cfg(target_os = "linux")]
pub mod live_game;
pub mod remote_core;

use std::io::{Write, stderr};
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Returns `is_there`. A missing tool is announced, and in CI is a failure.
pub fn is_installed(tool: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "CI needs {tool}");
        skip(tool);
    }
    is_there
}

/// Announces that a check is skipped for lack of `tool`.
pub fn skip(tool: &str) {
    // Not `eprintln!`, which the harness hides for a test that passes.
    let _ = writeln!(stderr(), "\nSKIPPED: a check needs {tool}");
}

/// Returns what the command printed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Without the tool, this fails in CI and elsewhere says that a check is skipped.
pub fn has_tool(tool: &str) -> bool {
    is_installed(tool, Command::new(tool).arg("--version").output().is_ok())
}

/// Tries until `attempt` gives something. The limit is only there to end a broken run.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(90) {
        if let Some(found) = attempt() {
            return found;
        }
        sleep(Duration::from_millis(100));
    }
    panic!("gave up waiting for {what}");
}

pub fn has_emulator() -> bool {
    let python = concat!(env!("CARGO_MANIFEST_DIR"), "/target/venv/bin/python");
    is_installed(
        "the emulator and the mock loader (run firmware/setup)",
        std::path::Path::new(python).exists(),
    )
}
