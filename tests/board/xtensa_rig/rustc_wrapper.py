#!/usr/bin/env python3
"""A RUSTC_WRAPPER that makes the firmware's build end in LLVM IR."""

import os
import re
import shutil
import sys
from pathlib import Path

# The stand-in CPU's assembler reads all module-level assembly, even when only IR is written. These
# macros put it in a conditional block, which only the real assembler enters.
CRATES_WITH_ASSEMBLY = ("esp_hal", "xtensa_lx_rt")
HIDING_MACROS = """
macro_rules! hide_global { ($($asm:tt)*) => {
    core::arch::global_asm!(".ifdef XTENSA");
    core::arch::global_asm!($($asm)*);
    core::arch::global_asm!(".endif");
} }
macro_rules! hide_naked { ($asm:literal $(,)?) => {
    core::arch::naked_asm!(".ifdef XTENSA", $asm, ".endif")
} }
pub(crate) use {hide_global, hide_naked};
"""


def hide_assembly(root: Path, copy: Path) -> Path:
    """Copies the crate whose root file is `root`, and returns the copy's root file."""
    shutil.copytree(root.parent.parent, copy, dirs_exist_ok=True)
    for source in copy.glob("src/**/*.rs"):
        text = re.sub(
            r"\b(?:core::arch::)?(global|naked)_asm!", r"crate::hide_\1!", source.read_text()
        )
        source.write_text(text + HIDING_MACROS if source == copy / "src" / root.name else text)
    return copy / "src" / root.name


def change(arguments: list[str]) -> list[str]:
    if "--target" not in arguments or "--out-dir" not in arguments:
        return arguments
    crate, folder = (arguments[arguments.index(flag) + 1] for flag in ("--crate-name", "--out-dir"))
    if crate in CRATES_WITH_ASSEMBLY:
        root = next(index for index, word in enumerate(arguments) if word.endswith("lib.rs"))
        arguments[root] = str(hide_assembly(Path(arguments[root]), Path(folder, crate)))
    if crate == "blipsmith_firmware":
        arguments += ["-Clinker=true", f"--emit=llvm-ir={folder}/../firmware.ll"]
    if crate == "compiler_builtins":
        arguments += ["-Ccodegen-units=1", f"--emit=llvm-ir={folder}/../builtins.ll"]
    return arguments


if __name__ == "__main__":
    command = change(sys.argv[1:])
    os.execvp(command[0], command)
