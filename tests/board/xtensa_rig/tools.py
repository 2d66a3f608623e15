"""Runs the outside programs."""

import subprocess
from pathlib import Path

LLVM_VERSION = 22


class ToolError(Exception):
    """A program failed. The message is what it printed."""


def run(*command: str | Path, text: str = "", environment: dict[str, str] | None = None) -> str:
    """Gives `text` to the program, and returns its output."""
    done = subprocess.run(command, input=text, capture_output=True, text=True, env=environment)
    if done.returncode:
        raise ToolError(f"{command[0]} failed:\n{done.stderr[:4000]}")
    return done.stdout


def llvm(tool: str, *arguments: str | Path, text: str = "") -> str:
    return run(f"{tool}-{LLVM_VERSION}", *arguments, text=text)
