"""Each chip's peripherals at their addresses, from one reset to the next."""

from abc import ABC, abstractmethod
from collections import defaultdict
from typing import ClassVar

from .bus import Block, Clock, Memory, bits
from .dma import Channel, Gdma, Transmitter
from .i2s import Analogue, Esp32I2s, I2s
from .serial import Esp32Uart, Terminal, Uart, UsbSerial
from .system import AlwaysDone, Esp32TimerGroup, FlashController, Gpio, SystemTimer, TimerGroup


class Peripherals(ABC):
    """A block that is not modelled reads back what was written."""

    RAM: ClassVar[range]
    I2S_SIGNALS: ClassVar[dict[str, int]]
    # The block number of I2S, and the address and bit that reset it.
    I2S: ClassVar[int]
    I2S_RESET: ClassVar[tuple[int, int]]

    uart: Uart
    gpio: Gpio
    i2s: Transmitter

    def __init__(self, clock: Clock, memory: Memory, _uart: Terminal, usb: Terminal) -> None:
        self.channel, self.watchdog = Channel(clock, memory, self.RAM), TimerGroup(clock)
        self.usb = UsbSerial(usb)
        self.blocks: dict[int, Block] = defaultdict(Block)
        self.reset_i2s()

    @abstractmethod
    def reset_i2s(self) -> None: ...

    @abstractmethod
    def does_dma_reach_i2s(self) -> bool: ...

    @abstractmethod
    def output(self) -> str: ...

    def word(self, address: int) -> int:
        """A register's value, with none of a read's effects."""
        return self.blocks[address >> 12][address & 0xFFF]

    def read(self, address: int) -> int:
        return self.blocks[address >> 12].read(address & 0xFFF)

    def write(self, address: int, value: int) -> None:
        self.blocks[address >> 12].write(address & 0xFFF, value)
        if address == self.I2S_RESET[0] and bits(value, self.I2S_RESET[1]):
            self.reset_i2s()

    def advance(self) -> list[int]:
        """Returns the frames that have left the chip."""
        self.uart.advance()
        self.usb.advance()
        return self.channel.feed(self.i2s, self.does_dma_reach_i2s())

    def pins(self) -> dict[str, list[int]]:
        return {name: self.gpio.pins_driven_by(signal) for name, signal in self.I2S_SIGNALS.items()}


class NewerChip(Peripherals):
    """What the C3 and the S3 have in common."""

    USB: ClassVar[int]
    BUTTON: ClassVar[int]
    # The offsets of the DMA channel's first, link and peripheral registers.
    DMA: ClassVar[tuple[int, int, int]]
    # The first of two registers of clock gates.
    CLOCKS: ClassVar[int]

    i2s: I2s

    def __init__(self, clock: Clock, memory: Memory, uart: Terminal, usb: Terminal) -> None:
        super().__init__(clock, memory, uart, usb)
        self.uart, self.gpio = Uart(clock, uart), Gpio(self.BUTTON, 0x554)
        self.dma = Gdma(self.channel, *self.DMA)
        self.blocks |= {
            0x6000_0: self.uart,
            0x6000_2: FlashController(),
            0x6000_4: self.gpio,
            # The calibration of the S3's PLL.
            0x6000_E: AlwaysDone(0x40, 24),
            0x6001_F: TimerGroup(clock),
            0x6002_0: self.watchdog,
            0x6002_3: SystemTimer(clock),
            0x6003_F: self.dma,
            self.USB: self.usb,
        }

    def reset_i2s(self) -> None:
        self.blocks[self.I2S] = self.i2s = I2s()

    def does_dma_reach_i2s(self) -> bool:
        i2s_clock, dma_clock = self.word(self.CLOCKS), self.word(self.CLOCKS + 4)
        return (
            bool(bits(i2s_clock, self.I2S_RESET[1]) and bits(dma_clock, 6)) and self.dma.feeds_i2s()
        )

    def output(self) -> str:
        return "pdm" if self.i2s.is_pdm() else "i2s"


class Esp32C3(NewerChip):
    RAM = range(0x3FC8_0000, 0x3FCE_0000)
    I2S_SIGNALS: ClassVar = {"bclk": 13, "lrck": 14, "dout": 15}
    I2S, USB, BUTTON = 0x6002_D, 0x6004_3, 9
    DMA = (0xD0, 0xE0, 0x100)
    CLOCKS, I2S_RESET = 0x600C_0010, (0x600C_0018, 21)


class DualCore(Peripherals):
    """What the two Xtensa chips have in common."""

    # The RTC's first register, and the one that holds the rest of the code that parks a core.
    RTC_OPTIONS: ClassVar[int]
    RTC_STALL: ClassVar[int]

    @abstractmethod
    def second_core_start(self) -> int | None:
        """The address at which the second core starts, once it is out of reset."""

    def is_second_core_parked(self) -> bool:
        options, stall = self.word(self.RTC_OPTIONS), self.word(self.RTC_STALL)
        return (bits(stall, 20, 25), bits(options, 0, 1)) == (0x21, 0x02)


class Esp32S3(NewerChip, DualCore):
    RAM = range(0x3FC8_8000, 0x3FD0_0000)
    I2S_SIGNALS: ClassVar = {"bclk": 22, "lrck": 24, "dout": 25}
    I2S, USB, BUTTON = 0x6000_F, 0x6003_8, 0
    DMA = (0x60, 0x80, 0xA8)
    CLOCKS, I2S_RESET = 0x600C_0018, (0x600C_0020, 4)
    RTC_OPTIONS, RTC_STALL = 0x6000_8000, 0x6000_80BC
    # The ROM's `ets_set_appcpu_boot_addr` writes the second of these.
    SECOND_CORE, SECOND_CORE_START = 0x600C_0000, 0x600C_0004

    def second_core_start(self) -> int | None:
        is_running = bits(self.word(self.SECOND_CORE), 0, 2) == 0b010
        return self.word(self.SECOND_CORE_START) if is_running else None


class Esp32(DualCore):
    RAM = range(0x3FFA_E000, 0x4000_0000)
    I2S_SIGNALS: ClassVar = {"bclk": 23, "lrck": 25, "dout": 163}
    I2S = 0x3FF4_F
    CLOCKS, I2S_RESET = 0x3FF0_00C0, (0x3FF0_00C4, 4)
    RTC_OPTIONS, RTC_STALL = 0x3FF4_8000, 0x3FF4_80AC
    # Four registers: the second core's reset, clock, stall and start address.
    SECOND_CORE = 0x3FF0_002C

    i2s: Esp32I2s

    def __init__(self, clock: Clock, memory: Memory, uart: Terminal, usb: Terminal) -> None:
        super().__init__(clock, memory, uart, usb)
        self.uart, self.gpio = Esp32Uart(clock, uart), Gpio(0, 0x530)
        self.timer, self.analogue = Esp32TimerGroup(clock), Analogue()
        self.blocks |= {
            # A flush of the second core's cache.
            0x3FF0_0: AlwaysDone(0x58, 5),
            0x3FF4_0: self.uart,
            0x3FF4_4: self.gpio,
            0x3FF4_8: self.analogue,
            0x3FF5_F: self.timer,
            0x3FF6_0: self.watchdog,
            # The UART's FIFO is written through another bus.
            0x6000_0: self.uart,
        }

    def reset_i2s(self) -> None:
        self.blocks[self.I2S] = self.i2s = Esp32I2s(self.channel)

    def does_dma_reach_i2s(self) -> bool:
        return bool(bits(self.word(self.CLOCKS), self.I2S_RESET[1]))

    def output(self) -> str:
        return "dac" if self.i2s.is_dac() else "i2s"

    def second_core_start(self) -> int | None:
        *controls, start = (self.word(self.SECOND_CORE + 4 * index) for index in range(4))
        return start if controls == [0, 1, 0] else None

    def pins(self) -> dict[str, list[int]]:
        digital = {
            name: [pin for pin in pins if not self.analogue.is_analogue(pin)]
            for name, pins in super().pins().items()
        }
        return digital | {"dac": self.analogue.dac_pins()}
