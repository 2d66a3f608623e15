"""A board around the chip: its flash, its two cables, and what a test can do to it."""

from dataclasses import asdict

from .bus import Clock
from .cpu import Cpu
from .image import Image
from .peripherals import Esp32
from .riscv import RiscV
from .serial import Terminal
from .xtensa import Xtensa

BOOT_TEXT = b"ESP-ROM:esp32c3\r\nrst:0x1 (POWERON),boot:0xc (SPI_FAST_FLASH_BOOT)\r\n"


class Board:
    def __init__(self, image: Image) -> None:
        self.image, self.clock = image, Clock()
        self.flash = bytearray(b"\xff" * 0x40_0000)
        self.uart, self.usb = Terminal(), Terminal()
        # One number for each I2S frame, PDM sample or DAC code.
        self.frames: list[int] = []
        self.watchdog_resets = 0
        self.boot()

    def boot(self) -> None:
        cpu = RiscV if self.image.chip == "esp32c3" else Xtensa
        self.cpu: Cpu = cpu(self.image, self.clock, self.flash, self.uart, self.usb)
        self.chip = self.cpu.peripherals
        for terminal in (self.uart, self.usb):
            terminal.write(BOOT_TEXT)
        while not self.chip.gpio.polls:
            self.cpu.step()

    def reset(self) -> None:
        self.cpu.close()
        self.boot()

    def run(self, seconds: float) -> None:
        end = self.clock.seconds + seconds
        while self.clock.seconds < end:
            self.cpu.step()
            self.frames += self.chip.advance()
            if self.chip.watchdog.has_watchdog_expired():
                self.watchdog_resets += 1
                self.reset()

    def obey(self, command: list[str]) -> dict[str, object]:
        match command:
            case ["run", seconds]:
                self.run(float(seconds))
            case ["reset"]:
                self.reset()
            case ["press"]:
                for is_down in (True, False):
                    self.chip.gpio.button_is_down = is_down
                    self.run(0.05)
            case ["halt", seconds]:
                self.clock.seconds += float(seconds)
                self.frames += self.chip.advance()
            case ["halt-dma"]:
                self.chip.channel.stop()
            case ["hang", core]:
                self.cpu.hang(int(core))
            case ["misread-clock"] if isinstance(self.chip, Esp32):
                # The upper word is made 1 first, so that it can be read too low.
                self.chip.timer.started -= (1 << 32) / 16_000_000
                self.chip.timer.errors = [0, -1, 0, 0, 0, 1, 0] * 500
            case ["stop-reading-usb"]:
                self.chip.usb.host_reads = False
            case ["count", name_part, seconds]:
                (function,) = self.image.extents(name_part)
                return asdict(self.cpu.count(function.start, lambda: self.run(float(seconds))))
            case ["take"]:
                frames, self.frames = self.frames, []
                return {"frames": frames}
            case ["describe"]:
                return self.describe()
            case _:
                return {"error": f"there is no command {command}"}
        return {}

    def describe(self) -> dict[str, object]:
        stacks = [self.cpu.memory.load(stack.start, len(stack)) for stack in self.image.stacks()]
        return {
            "output": self.chip.output(),
            "frame_rate": self.chip.i2s.frame_rate(),
            "pins": {name: pins for name, pins in self.chip.pins().items() if pins},
            "watchdog_resets": self.watchdog_resets,
            "flash_bytes": sum(map(len, self.image.sections.values())),
            "static_bytes": self.image.symbols["_stack_end"] - self.image.symbols["_data_start"],
            # A stack's unused part has the value of its first byte.
            "stack_bytes": [[len(stack.lstrip(stack[:1])), len(stack)] for stack in stacks],
        }
