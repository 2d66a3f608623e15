"""Builds one chip's firmware twice, and prints the two files.

The first is the unchanged program. The second is changed so that `emulator` can run it.
"""

import argparse
import os
from pathlib import Path

from . import compiler, host_calls, linker
from .assembler import assemble
from .tools import ToolError, run

ROOT = Path(__file__).parents[3]
FOLDER = ROOT / "target/xtensa"


def build_ir(chip: str) -> Path:
    """Returns the folder with `firmware.ll` and `builtins.ll`."""
    wrapper = {"RUSTC_WRAPPER": str(Path(__file__).with_name("rustc_wrapper.py"))}
    script = 'cd "$0" && source firmware/common.sh && cargo_stand_in build "$1" '
    run("bash", "-c", script, ROOT, chip, environment=os.environ | wrapper)
    return ROOT / f"target/firmware/xtensa-{chip}-none-elf/release"


def compile_objects(build: Path, *, is_emulated: bool) -> list[Path]:
    """The firmware, and the compiler's helper functions that it calls."""
    flags = host_calls.COMPILER_FLAGS if is_emulated else ()
    firmware, builtins = (
        compiler.for_xtensa((build / name).read_text()) for name in ("firmware.ll", "builtins.ll")
    )
    assembly = compiler.to_assembly(host_calls.in_ir(firmware) if is_emulated else firmware, *flags)
    assembly = host_calls.in_assembly(assembly) if is_emulated else assembly
    program = assemble(assembly, build / "firmware.o")

    # A helper may call other helpers.
    needed: set[str] = set()
    wanted = linker.undefined_symbols(program)
    while not wanted <= needed:
        needed |= wanted
        assembly = compiler.to_assembly(compiler.only(needed, builtins), *flags)
        wanted = linker.undefined_symbols(assemble(assembly, build / "builtins.o"))
    return [program, build / "builtins.o"]


def build_both(chip: str) -> tuple[Path, Path]:
    build = build_ir(chip)
    FOLDER.mkdir(exist_ok=True)
    unchanged = linker.link(
        build, compile_objects(build, is_emulated=False), FOLDER / f"{chip}.elf"
    )

    objects = compile_objects(build, is_emulated=True)

    def link_emulated(in_rom: list[str]) -> Path:
        runtime = assemble(host_calls.runtime(in_rom), build / "host_calls.o")
        flags = ["--undefined=host_boot", *(f"--wrap={name}" for name in in_rom)]
        return linker.link(build, [*objects, runtime], FOLDER / f"{chip}-emulated.elf", *flags)

    # A first link shows which of the functions that it calls are in the ROM.
    in_rom = linker.rom_functions(link_emulated([]), objects)
    linker.make_local(build / "builtins.o", in_rom)
    return unchanged, link_emulated(in_rom)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="xtensa_rig", description=__doc__)
    parser.add_argument("chip", choices=["esp32", "esp32s3"])
    try:
        print(*build_both(parser.parse_args().chip), sep="\n")
    except ToolError as error:
        raise SystemExit(f"error: {error}") from None
