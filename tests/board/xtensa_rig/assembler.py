"""Assembles Xtensa code, and works around what llvm-mc 22 and the ESP8266's linker lack."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from .tools import llvm

TARGET = ("-triple=xtensa", "-mcpu=esp32")


def assemble(assembly: str, destination: Path) -> Path:
    # The first pass only expands the runtime's macros.
    expanded = llvm("llvm-mc", *TARGET, "--defsym=XTENSA=1", text=respell(assembly))
    llvm("llvm-mc", *TARGET, "-filetype=obj", "-o", destination, text=with_pools(expanded))
    return destination


def respell(assembly: str) -> str:
    """llvm-mc takes no symbol as a branch's constant, and has no `rer` for this CPU."""

    def read_external_register(found: re.Match[str]) -> str:
        return f".byte {int(found[1]) << 4}, {0x60 | int(found[2])}, 0x40"

    assembly = assembly.replace("a6, EXCCAUSE_LEVEL1_INTERRUPT,", "a6, 4,")
    return re.sub(r"\brer a(\d+), a(\d+)", read_external_register, assembly)


@dataclass
class LiteralPool:
    """The 32-bit constants of one section, which stand at its start."""

    name: str
    places: dict[str, int] = field(default_factory=dict)

    def load(self, register: str, value: str, label: str) -> str:
        """An `l32r` instruction as bytes, because llvm-mc aims some of its own one word off."""
        offset = 4 * self.places.setdefault(value, len(self.places))
        distance = f"{offset} - (({label} - {self.name} + 3) & -4)"
        return f"{label}: .byte {int(register) << 4 | 1}\n.short (({distance}) >> 2) & 0xffff"

    def __str__(self) -> str:
        words = "".join(f".long {value}\n" for value in self.places)
        return f".p2align 2\n{self.name}:\n{words}" if words else ""


def with_pools(assembly: str) -> str:
    """llvm-mc can't write literal sections, and the linker can't relocate `call4` to `call12`.

    So each section gets a pool of its own, and those calls take their address from it.
    """
    literals = dict(re.findall(r"(?m)^\s*\.literal\s+([^,]+),\s*(.*)", assembly))
    pools = {".text": LiteralPool(".Lpool_text")}
    pool = pools[".text"]
    lines: list[str | LiteralPool] = [pool]
    for number, line in enumerate(assembly.splitlines()):
        label = f".Lload{number}"
        if section := re.match(r"\s*(?:\.section\s+|(?=\.text\b))([^,\s]+)", line):
            lines.append(line)
            if section[1] not in pools:
                pools[section[1]] = LiteralPool(f".Lpool{number}")
                lines.append(pools[section[1]])
            pool = pools[section[1]]
        elif load := re.match(r"\s*l32r\s+a(\d+),\s*([^#\s]+)", line):
            lines.append(pool.load(load[1], literals[load[2]], label))
        elif call := re.match(r"\s*call(4|8|12)\s+(\S+)", line):
            lines += [pool.load(call[1], call[2], label), f"callx{call[1]} a{call[1]}"]
        elif not line.lstrip().startswith(".literal"):
            lines.append(line)
    return "\n".join(map(str, lines)) + "\n"
