"""The CPU and its memory map, from one reset to the next."""

import struct
from collections import defaultdict

from unicorn import riscv_const as riscv
from unicorn import unicorn_const as const
from unicorn.unicorn_py3.unicorn import Uc

from .audio import Dma, I2s
from .bus import CPU_HZ, Block, Clock, FaultError, bits
from .image import Image
from .rom import Rom, allowance
from .serial import Terminal, Uart, UsbSerial
from .system import FlashController, Gpio, SystemTimer, TimerGroup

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

# RAM doesn't start as zeros. The part of this pattern that remains shows the stack's peak use.
UNTOUCHED = b"\xa5"

# Instructions between updates of the peripherals.
SLICE = 4_000


class Chip:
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

        self.rom = Rom(clock, flash, cpu.mem_read, cpu.mem_write)
        self.rom_names = {
            address: name for name, address in image.symbols.items() if name in self.rom.functions
        }
        self.rom_instructions = 0

        self.uart, self.usb, self.gpio = Uart(clock, uart), UsbSerial(usb), Gpio(clock)
        self.i2s, self.dma, self.system = I2s(), Dma(clock, cpu.mem_read, cpu.mem_write), Block()
        self.blocks: dict[int, Block] = defaultdict(Block)
        self.blocks |= {
            0x6000_0: self.uart,
            0x6000_2: FlashController(),
            0x6000_4: self.gpio,
            0x6001_F: TimerGroup(),
            0x6002_3: SystemTimer(clock),
            0x6002_D: self.i2s,
            0x6003_F: self.dma,
            0x6004_3: self.usb,
            0x600C_0: self.system,
        }
        cpu.mmio_map(PERIPHERALS, 0x10_0000, self.on_read, None, self.on_write, None)
        cpu.hook_add(const.UC_HOOK_CODE, self.on_rom, begin=ROM, end=ROM + ROM_BYTES)
        cpu.hook_add(const.UC_HOOK_INTR, self.on_exception)

    def step(self) -> list[int]:
        """Runs for a moment, and returns the samples that left the chip."""
        charged = self.rom_instructions
        self.cpu.emu_start(self.register(riscv.UC_RISCV_REG_PC), 0, count=SLICE)
        self.clock.seconds += (SLICE + self.rom_instructions - charged) / CPU_HZ
        return self.advance_peripherals()

    def advance_peripherals(self) -> list[int]:
        self.uart.advance()
        self.usb.advance()
        is_clocked = bits(self.system[0x10], 21) and bits(self.system[0x14], 6)
        return self.dma.feed(self.i2s, bool(is_clocked))

    def register(self, number: int) -> int:
        return int(self.cpu.reg_read(number))

    def ram_in_use(self) -> tuple[int, int]:
        """Bytes below the stack, and the most that the stack has taken."""
        # The HAL keeps a guard word near the stack's far end.
        end, top = (self.image.symbols[name] for name in ("_stack_end", "_stack_start"))
        stack = self.cpu.mem_read(end + 256, top - end - 256)
        return end - RAM, len(stack.lstrip(UNTOUCHED))

    def on_read(self, _cpu: Uc, offset: int, _size: int, _data: None) -> int:
        block, offset = divmod(PERIPHERALS + offset, 0x1000)
        return self.blocks[block].read(offset)

    def on_write(self, _cpu: Uc, offset: int, _size: int, value: int, _data: None) -> None:
        block, offset = divmod(PERIPHERALS + offset, 0x1000)
        self.blocks[block].write(offset, value)
        if self.blocks[block] is self.system and offset == 0x18 and bits(value, 21):
            self.blocks[0x6002_D] = self.i2s = I2s()

    def on_rom(self, cpu: Uc, address: int, _size: int, _data: None) -> None:
        name = self.rom_names.get(address)
        if name is None:
            # A panic ends here too, in `software_reset`.
            names = [name for name, value in self.image.symbols.items() if value == address]
            raise FaultError(f"the firmware called {names or hex(address)} in the ROM")
        arguments = [self.register(number) for number in ARGUMENTS]
        result = self.rom.functions[name](arguments)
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
