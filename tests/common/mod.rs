//! What the command tests and the window tests share.

use std::io::{Write, stderr};

/// Returns `is_there`. A missing tool is announced, and in CI is a failure.
pub fn is_installed(tool: &str, is_there: bool) -> bool {
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "CI needs {tool}");
        // Not `eprintln!`, which the harness hides for a test that passes.
        let _ = writeln!(stderr(), "\nSKIPPED: a check needs {tool}");
    }
    is_there
}

pub fn has_emulator() -> bool {
    let python = concat!(env!("CARGO_MANIFEST_DIR"), "/target/venv/bin/python");
    is_installed(
        "the emulator and the mock loader (run firmware/setup)",
        std::path::Path::new(python).exists(),
    )
}
