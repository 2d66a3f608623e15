//! The Python programs in `tests/board`, and the tools that `firmware/setup` installs for them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::common::has_emulator;
use crate::support::repository;

/// None, said loudly, if it is not installed. In CI that is a failure.
pub fn python() -> Option<Command> {
    has_emulator().then_some(())?;
    let mut python = Command::new(repository("target/venv/bin/python"));
    python.arg("-B").env("PYTHONPATH", repository("tests/board"));
    Some(python)
}

/// A program that is talked to in lines, and killed when dropped.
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
