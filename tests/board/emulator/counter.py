"""Counts the instructions that one function takes, with all that it calls."""

from unicorn import riscv_const as riscv
from unicorn import unicorn_const as const
from unicorn.unicorn_py3.unicorn import Uc

from .chip import ROM, ROM_BYTES, Chip


class Counter:
    """The count is about 0.1% too high: a block split by a time slice is partly counted twice."""

    def __init__(self, chip: Chip, name_part: str) -> None:
        self.chip = chip
        (self.entry,) = (
            address
            for name, address in chip.image.symbols.items()
            if name_part in name and not name.startswith(".L")
        )
        self.lengths: dict[tuple[int, int], int] = {}
        self.return_address: int | None = None
        self.running = self.rom_before = 0
        # Counts only the calls that have returned.
        self.calls = self.instructions = self.rom_allowance = 0
        chip.cpu.hook_add(const.UC_HOOK_BLOCK, self.on_block)
        chip.cpu.ctl_flush_tb()

    def on_block(self, _cpu: Uc, address: int, size: int, _data: None) -> None:
        if address == self.entry and self.return_address is None:
            self.return_address = self.chip.register(riscv.UC_RISCV_REG_RA)
            self.running, self.rom_before = 0, self.chip.rom_instructions
        elif address == self.return_address:
            self.return_address = None
            self.calls += 1
            self.instructions += self.running
            self.rom_allowance += self.chip.rom_instructions - self.rom_before
        if self.return_address is not None and not ROM <= address < ROM + ROM_BYTES:
            if (address, size) not in self.lengths:
                self.lengths[address, size] = count(self.chip.cpu.mem_read(address, size))
            self.running += self.lengths[address, size]


def count(code: bytearray) -> int:
    """An instruction whose two lowest bits are set has four bytes; any other has two."""
    offset = instructions = 0
    while offset < len(code):
        offset += 4 if code[offset] & 0b11 == 0b11 else 2
        instructions += 1
    return instructions
