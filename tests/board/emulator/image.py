"""The firmware's ELF file."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection


@dataclass
class Image:
    chip: str
    entry: int
    sections: dict[int, bytes]
    symbols: dict[str, int]
    sizes: dict[str, int]

    @staticmethod
    def read(path: Path) -> "Image":
        with path.open("rb") as file:
            elf = ELFFile(file)
            sections = {
                section["sh_addr"]: section.data()
                for section in elf.iter_sections("SHT_PROGBITS")
                if section["sh_flags"] & SH_FLAGS.SHF_ALLOC and section["sh_size"]
            }
            table = elf.get_section_by_name(".symtab")
            if not isinstance(table, SymbolTableSection):
                raise SystemExit(f"{path} has no symbols")
            symbols = [it for it in table.iter_symbols() if not it.name.startswith((".L", "$"))]
            addresses = {symbol.name: symbol["st_value"] for symbol in symbols}
            sizes = {symbol.name: symbol["st_size"] for symbol in symbols}
            # esp-hal records the chip's name for espflash.
            name = next(it for it in symbols if it.name == "build_info.CHIP_NAME")
            section = elf.get_section(name["st_shndx"])
            chip = section.data()[name["st_value"] - section["sh_addr"] :][: name["st_size"]]
            return Image(chip.decode(), elf["e_entry"], sections, addresses, sizes)

    @cached_property
    def names(self) -> dict[int, str]:
        return {address: name for name, address in self.symbols.items()}

    def name_of(self, address: int) -> str:
        return self.names.get(address, hex(address))

    def extents(self, name_part: str) -> list[range]:
        """The addresses of each symbol whose name has this part."""
        found = ((at, self.sizes[name]) for name, at in self.symbols.items() if name_part in name)
        return [range(start, start + size) for start, size in found]

    def stacks(self) -> list[range]:
        """The main stack, and the audio core's if there is one, without the HAL's guard words."""
        main = range(self.symbols["_stack_end"], self.symbols["_stack_start"])
        return [stack[256:] for stack in [main, *self.extents("main5STACK")]]
