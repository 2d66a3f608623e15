"""The ESP32-C3's CPU, in the Unicorn emulator."""

import struct
from collections.abc import Callable

from unicorn import riscv_const as riscv
from unicorn import unicorn_const as const
from unicorn.unicorn_py3.unicorn import Uc

from .bus import Clock, FaultError, Memory, bits
from .cpu import UNTOUCHED, Count, Cpu
from .image import Image
from .peripherals import Esp32C3
from .rom import Rom, allowance
from .serial import Terminal

CPU_HZ = 160_000_000

RAM, RAM_BYTES = 0x3FC8_0000, 0x6_0000
ROM, ROM_BYTES = 0x4000_0000, 0x6_0000
PERIPHERALS = 0x6000_0000
OTHER_MEMORY = {
    0x3C00_0000: 0x10_0000,  # flash, as data
    0x4037_C000: 0x6_4000,  # RAM, as code
    0x4200_0000: 0x10_0000,  # flash, as code
    0x5000_0000: 0x2000,  # RTC RAM
}

RETURN = struct.pack("<I", 0x0000_8067)

# The bootloader locks every memory-protection entry, so the firmware can set none. This does so
# with entries that allow everything: `csrw` of t0 to pmpaddr0, and of t1 to pmpcfg0 to pmpcfg3.
LOCK_PMP = struct.pack("<5I", 0x3B02_9073, *(0x3A03_1073 | index << 20 for index in range(4)))
BOOTLOADER = 0x403C_E000

ARGUMENTS = [riscv.UC_RISCV_REG_A0 + index for index in range(4)]
ILLEGAL_INSTRUCTION = 2

# Instructions between updates of the peripherals.
SLICE = 4_000

# A pass of the main loop takes far longer than on the chip, so that Python can keep up with it.
POLL_SECONDS = 200e-6


class RiscV(Cpu):
    def __init__(
        self, image: Image, clock: Clock, flash: bytearray, uart: Terminal, usb: Terminal
    ) -> None:
        self.image, self.clock = image, clock
        self.cpu = cpu = Uc(const.UC_ARCH_RISCV, const.UC_MODE_RISCV32)
        for address, size in {RAM: RAM_BYTES, ROM: ROM_BYTES, **OTHER_MEMORY}.items():
            cpu.mem_map(address, size)
        cpu.mem_write(RAM, UNTOUCHED * RAM_BYTES)
        cpu.mem_write(ROM, RETURN * (ROM_BYTES // 4))
        cpu.mem_write(BOOTLOADER, LOCK_PMP)
        cpu.reg_write(riscv.UC_RISCV_REG_T0, 0xFFFF_FFFF)
        cpu.reg_write(riscv.UC_RISCV_REG_T1, 0x9F9F_9F9F)
        cpu.emu_start(BOOTLOADER, 0, count=len(LOCK_PMP) // 4)
        for address, data in image.sections.items():
            cpu.mem_write(address, data)
        cpu.reg_write(riscv.UC_RISCV_REG_PC, image.entry)

        self.memory = Memory(cpu.mem_read, cpu.mem_write)
        self.peripherals = Esp32C3(clock, self.memory, uart, usb)
        self.rom = Rom(clock, flash, self.memory)
        self.rom_names = {
            address: name for name, address in image.symbols.items() if name in self.rom.functions
        }
        self.rom_instructions = 0
        self.is_hung = False

        cpu.mmio_map(PERIPHERALS, 0x10_0000, self.on_read, None, self.on_write, None)
        cpu.hook_add(const.UC_HOOK_CODE, self.on_rom, begin=ROM, end=ROM + ROM_BYTES)
        cpu.hook_add(const.UC_HOOK_INTR, self.on_exception)

    def step(self) -> None:
        if self.is_hung:
            self.clock.seconds += POLL_SECONDS
            return
        charged = self.rom_instructions
        self.cpu.emu_start(self.register(riscv.UC_RISCV_REG_PC), 0, count=SLICE)
        self.clock.seconds += (SLICE + self.rom_instructions - charged) / CPU_HZ

    def count(self, function: int, run: Callable[[], None]) -> Count:
        counter = Counter(self, function)
        hook = self.cpu.hook_add(const.UC_HOOK_BLOCK, counter.on_block)
        self.cpu.ctl_flush_tb()
        run()
        self.cpu.hook_del(hook)
        return counter.total

    def hang(self, core: int) -> None:
        self.is_hung = True

    def close(self) -> None:
        """Python frees the emulator."""

    def register(self, number: int) -> int:
        return int(self.cpu.reg_read(number))

    def on_read(self, _cpu: Uc, offset: int, _size: int, _data: None) -> int:
        polls = self.peripherals.gpio.polls
        value = self.peripherals.read(PERIPHERALS + offset)
        self.clock.seconds += POLL_SECONDS * (self.peripherals.gpio.polls - polls)
        return value

    def on_write(self, _cpu: Uc, offset: int, _size: int, value: int, _data: None) -> None:
        self.peripherals.write(PERIPHERALS + offset, value)

    def on_rom(self, cpu: Uc, address: int, _size: int, _data: None) -> None:
        name = self.rom_names.get(address) or self.image.name_of(address)
        arguments = [self.register(number) for number in ARGUMENTS]
        result = self.rom.call(name, arguments)
        self.rom_instructions += allowance(name, arguments)
        cpu.reg_write(ARGUMENTS[0], bits(result, 0, 31))
        cpu.reg_write(ARGUMENTS[1], bits(result, 32, 63))
        # Return at once. Otherwise a time slice that ends here would call the function twice.
        cpu.reg_write(riscv.UC_RISCV_REG_PC, self.register(riscv.UC_RISCV_REG_RA))

    def on_exception(self, cpu: Uc, cause: int, _data: None) -> None:
        """Skips the debug-trigger CSRs, which Unicorn's CPU lacks."""
        address = self.register(riscv.UC_RISCV_REG_PC) - 4
        (word,) = struct.unpack("<I", cpu.mem_read(address, 4))
        csr = bits(word, 20, 31)
        is_lacking = 0x7A0 <= csr <= 0x7A5
        if not (cause == ILLEGAL_INSTRUCTION and bits(word, 0, 6) == 0x73 and is_lacking):
            raise FaultError(f"exception {cause} near {address:#x}")
        if destination := bits(word, 7, 11):
            cpu.reg_write(riscv.UC_RISCV_REG_X0 + destination, 0)


class Counter:
    """The count is about 0.1% too high: a block split by a time slice is partly counted twice."""

    def __init__(self, cpu: RiscV, function: int) -> None:
        self.cpu, self.function, self.total = cpu, function, Count()
        self.lengths: dict[tuple[int, int], int] = {}
        self.return_address: int | None = None
        self.running = self.rom_before = 0

    def on_block(self, _cpu: Uc, address: int, size: int, _data: None) -> None:
        if address == self.function and self.return_address is None:
            self.return_address = self.cpu.register(riscv.UC_RISCV_REG_RA)
            self.running, self.rom_before = 0, self.cpu.rom_instructions
        elif address == self.return_address:
            self.return_address = None
            self.total.calls += 1
            self.total.instructions += self.running
            self.total.rom_allowance += self.cpu.rom_instructions - self.rom_before
        if self.return_address is not None and not ROM <= address < ROM + ROM_BYTES:
            if (address, size) not in self.lengths:
                self.lengths[address, size] = instructions_in(self.cpu.memory.load(address, size))
            self.running += self.lengths[address, size]


def instructions_in(code: bytearray) -> int:
    """An instruction whose two lowest bits are set has four bytes; any other has two."""
    offset = instructions = 0
    while offset < len(code):
        offset += 4 if code[offset] & 0b11 == 0b11 else 2
        instructions += 1
    return instructions
