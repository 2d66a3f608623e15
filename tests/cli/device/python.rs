//! The Python programs in `tests/board`, and the tools that `firmware/setup` installs for them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::common::has_emulator;
use crate::support::repository;

/// The Python interpreter. If it is not installed, this prints a notice and returns `None`, or
/// fails in CI.
pub fn python() -> Option<Command> {
    has_emulator().then_some(())?;
    let mut python = Command::new(repository("target/venv/bin/python"));
    python.arg("-B").env("PYTHONPATH", repository("tests/board"));
    Some(python)
}

/// A child process that reads and writes lines of text. It is killed when dropped.
pub struct Helper {
    pub child: Child,
    output: BufReader<ChildStdout>,
}

impl Helper {
    pub fn start(command: &mut Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    pub fn say(&mut self, line: &str) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{line}").unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(self.output.read_line(&mut line).unwrap(), 0, "it ended; see its error above");
        line.trim_end().into()
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
