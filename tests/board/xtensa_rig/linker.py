"""Links with esp-hal's own scripts, using the ESP8266's linker."""

import re
import struct
from io import BytesIO
from pathlib import Path

from elftools.elf.elffile import ELFFile

from .tools import llvm, run

ROM = range(0x4000_0000, 0x4007_0000)
NO_RELOCATION, SLOT0_OP = 0, 20


def link(build: Path, objects: list[Path], destination: Path, *flags: str) -> Path:
    """`build` is cargo's folder for the chip, where the crates' build scripts name their files."""
    said = "".join(path.read_text() for path in sorted(build.glob("build/*/output"), key=age))
    folders = re.findall(r"(?m)^cargo::?rustc-link-search=(?:native=)?(.*)", said)
    libraries = set(re.findall(r"(?m)^cargo::?rustc-link-lib=(?:static=)?(.*)", said))
    if "esp_rom" in libraries:
        folders.insert(0, str(without_loop_relocations(folders, "libesp_rom.a", build / "patched")))
    files: list[str | Path] = [*objects, *(f"-l{name}" for name in libraries)]
    options = ("--gc-sections", "--no-relax", *flags, *(f"-L{folder}" for folder in folders))
    run("xtensa-lx106-elf-ld", *options, "-Tlinkall.x", *files, "-o", destination)
    return destination


def without_loop_relocations(folders: list[str], library: str, copy: Path) -> Path:
    """Copies a library that Espressif has built into the folder `copy`, and returns that.

    The ESP8266 has no `loop` instructions, so its linker refuses to relocate them. They need no
    relocation here, because no code moves within a section.
    """
    original = next(path for folder in folders if (path := Path(folder, library)).exists())
    copy.mkdir(exist_ok=True)
    llvm("llvm-ar", "x", "--output", copy, original)
    members = [copy / name for name in llvm("llvm-ar", "t", original).split()]
    for member in members:
        data = bytearray(member.read_bytes())
        elf = ELFFile(BytesIO(data))
        for table in elf.iter_sections("SHT_RELA"):
            code = elf.get_section(table["sh_info"]).data()
            for entry in range(table["sh_offset"], table["sh_offset"] + table["sh_size"], 12):
                at, kind = struct.unpack_from("<IB", data, entry)
                if kind == SLOT0_OP and code[at] == 0x76 and code[at + 1] >> 4 in (8, 9, 10):
                    data[entry + 4] = NO_RELOCATION
        member.write_bytes(data)
    llvm("llvm-ar", "rcs", copy / library, *members)
    return copy


def age(path: Path) -> float:
    """The newest comes first, so that it wins over what an older HAL left in the folder."""
    return -path.stat().st_mtime


def undefined_symbols(file: Path) -> set[str]:
    return set(llvm("llvm-nm", "--undefined-only", "--just-symbol-name", file).split())


def rom_functions(elf: Path, objects: list[Path]) -> list[str]:
    """Those that `objects` name. The ESP32's flash functions are patched copies of its ROM's."""
    symbols = (line.split() for line in llvm("llvm-nm", "--defined-only", elf).splitlines())
    in_rom = {name for at, _, name in symbols if int(at, 16) in ROM or "esp_rom_spiflash" in name}
    return sorted(in_rom & set(llvm("llvm-nm", "--just-symbol-name", *objects).split()))


def make_local(file: Path, symbols: list[str]) -> None:
    """Calls within `file` then reach its own copies, which the linker scripts would replace."""
    llvm("llvm-objcopy", *(f"--localize-symbol={name}" for name in symbols), file)
