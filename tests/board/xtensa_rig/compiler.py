"""Compiles the stand-in CPU's LLVM IR to Xtensa assembly.

Nothing here changes an expression to get it past a crash of the back end. Espressif's compiler
shares that back end, so such a crash must be fixed in the Rust source.
"""

import re

from .tools import ToolError, llvm

KNOWN_CRASHES = """
These are known to crash LLVM's Xtensa back end. Write the Rust source in another way:
- a choice between two float constants, as in `if high { 1.0 } else { -1.0 }`;
- 2, 4 or 8 times a number, plus a large multiple of 256, as in `2 * x - 32_768`."""


def for_xtensa(ir: str) -> str:
    """Removes what names the stand-in CPU."""
    ir = re.sub(r"(?m)^target datalayout.*\ntarget triple.*", 'target triple = "xtensa"', ir)
    ir = re.sub(r' "(target-cpu|target-features|tune-cpu)"="[^"]*"', "", ir)
    ir = re.sub(r"(?m)^(attributes #\d+ = \{) *\}", r"\1 nounwind }", ir)
    return ir.replace('!"target-abi"', '!"stand-in-abi"')


def only(symbols: set[str], ir: str) -> str:
    """Removes every function that `symbols` don't need."""
    ir = re.sub(r"(?m)^@llvm\.(compiler\.)?used = .*", "", ir)
    keep = f"-internalize-public-api-list={','.join(sorted(symbols))}"
    return llvm("opt", "-S", "-passes=internalize,globaldce", keep, text=ir)


def to_assembly(ir: str, *flags: str) -> str:
    """LLVM 22 has no model of the S3. The ESP32's instructions run on both."""
    sections = ("-function-sections", "-data-sections", "-no-integrated-as")
    padded: set[str] = set()
    while True:
        try:
            return llvm("llc", "-O2", "-mcpu=esp32", *sections, *flags, text=ir)
        except ToolError as error:
            function = re.search(r"(?s)emergency spill.*on function '@(.*?)'", str(error))
            if not function or function[1] in padded:
                raise ToolError(f"{error}{KNOWN_CRASHES}") from None
            padded.add(function[1])
            ir = with_large_frame(function[1], ir)


def with_large_frame(function: str, ir: str) -> str:
    """LLVM 22 keeps a slot for an emergency register spill only in a stack frame of over 2 KB."""
    start = rf'(?m)^define .*@"?{re.escape(function)}"?\(.*\{{\n(?:[\w.]+:.*\n)?'
    padding = "  %padding = alloca [2048 x i8]\n  store volatile i8 0, ptr %padding\n"
    return re.sub(start, lambda found: found[0] + padding, ir, count=1)
