"""The I2S transmitters."""

from typing import ClassVar

from .bus import Block, bits
from .dma import Channel, Transmitter
from .system import XTAL_HZ


class I2s(Block, Transmitter):
    """The C3's and the S3's. Settings take effect when TX_UPDATE is set."""

    RX_CONF, CONF, CONF1, CLOCK, FRACTION = 0x20, 0x24, 0x2C, 0x34, 0x3C
    PDM, PDM_RATIO, SLOTS = 0x40, 0x44, 0x54
    RESET: ClassVar = {
        CONF: 0xB200,
        CONF1: 0x6F3D_E300,
        CLOCK: 0x02,
        FRACTION: 0x200,
        PDM: 0x004A_A004,
        PDM_RATIO: 0x03F7_83C0,
        SLOTS: 0xFFFF,
    }
    SOURCE_HZ = (XTAL_HZ, 240_000_000, 160_000_000, 0)

    def __init__(self) -> None:
        super().__init__()
        self.applied = Block()
        self.applied.words = dict(self.RESET)

    def write(self, offset: int, value: int) -> None:
        is_conf = offset in (self.RX_CONF, self.CONF)
        # The two reset bits and the update bit don't stay set.
        super().write(offset, value & ~0x103 if is_conf else value)
        if offset == self.CONF and bits(value, 8):
            self.applied.words = dict(self.words)

    def is_sending(self) -> bool:
        return bool(bits(self[self.CONF], 2) and bits(self[self.CLOCK], 26))

    def is_pdm(self) -> bool:
        return bool(bits(self.applied[self.CONF], 20))

    def bit_clock(self) -> float:
        """The source, divided by N + b/a and then by the bit clock's own divider."""
        clock, fraction = self[self.CLOCK], self[self.FRACTION]
        x, y, z = bits(fraction, 18, 26), bits(fraction, 9, 17), bits(fraction, 0, 8)
        share = z / ((x + 1) * z + y) if z else 0
        divisor = bits(clock, 0, 7) + (1 - share if z and bits(fraction, 27) else share)
        master_clock = self.SOURCE_HZ[bits(clock, 27, 28)] / divisor
        return master_clock / (bits(self.applied[self.CONF1], 7, 12) + 1)

    def frame_rate(self) -> float:
        if self.is_pdm():
            ratio = self.applied[self.PDM_RATIO]
            return self.bit_clock() / 64 * bits(ratio, 10, 19) / bits(ratio, 0, 9)
        return self.bit_clock() / 2 / (bits(self.applied[self.CONF1], 18, 23) + 1)

    def channels(self) -> int:
        """Every mode bit that has an effect must be as ESP-IDF sets it."""
        # Starting, stopping when empty, and the settings of features that are off.
        without_effect = 1 << 2 | 0b11 << 10 | 1 << 13
        # The PCM module, which would apply A-law, is bypassed. Samples are aligned to the left.
        plain = 1 << 12 | 1 << 15
        if self.is_pdm():
            mono = 1 << 5 | 1 << 9 | 3 << 24
            self.applied.require(self.CONF, ~without_effect, plain | 1 << 20 | mono)
            self.applied.require(self.CONF1, 0x3FFF_E000, 0x0F3D_E000)
            # It converts from PCM, for one line.
            self.applied.require(self.PDM, 0b111 << 23, 0b110 << 23)
            return 1
        self.applied.require(self.CONF, ~(without_effect | 1 << 6 | 1 << 9), plain | 1 << 19)
        # Philips timing, with two slots of 16 bits.
        self.applied.require(self.CONF1, 0x3FFF_E07F, 0x2F3D_E00F)
        self.applied.require(self.SLOTS, 0x1F_0003, 0x01_0003)
        return 2


class Esp32I2s(Block, Transmitter):
    """The classic ESP32's. It holds its own DMA registers, and can feed the DACs."""

    CONF, FIFO, CHANNELS, LINK, DMA = 0x08, 0x20, 0x2C, 0x30, 0x60
    CONF1, CONF2, CLOCK, RATE, PDM, STATE = 0xA0, 0xA8, 0xAC, 0xB0, 0xB4, 0xBC
    RESET: ClassVar = {
        CONF: 0x3_0300,
        FIFO: 0x1820,
        DMA: 0x100,
        CONF1: 0x89,
        CLOCK: 0x04,
        RATE: 0x41_0186,
        PDM: 0x0155_0020,
    }
    SOURCE_HZ = 160_000_000

    def __init__(self, channel: Channel) -> None:
        super().__init__()
        self.channel = channel

    def read(self, offset: int) -> int:
        return int(not self.is_sending()) if offset == self.STATE else self[offset]

    def write(self, offset: int, value: int) -> None:
        if offset == self.DMA:
            self.channel.writes_back = bool(bits(value, 6))
            self.channel.checks_owner = bool(bits(value, 12))
            if bits(value, 1):
                self.channel.stop()
        elif offset == self.LINK:
            if bits(value, 28):
                self.channel.stop()
            if bits(value, 29):
                self.channel.start(bits(value, 0, 19))
            value = bits(value, 0, 19)
        super().write(offset, value)

    def is_sending(self) -> bool:
        return bool(bits(self[self.CONF], 4))

    def is_dac(self) -> bool:
        return bool(bits(self[self.CONF2], 5))

    def frame_rate(self) -> float:
        clock = self[self.CLOCK]
        divisor = bits(clock, 0, 7) + bits(clock, 8, 13) / (bits(clock, 14, 19) or 1)
        bit_clock = self.SOURCE_HZ / divisor / bits(self[self.RATE], 0, 5)
        return bit_clock / (2 if self.is_dac() else 32)

    def channels(self) -> int:
        """The transmitter's bits must be as ESP-IDF sets them, for Philips I2S or for the DACs."""
        transmitter, right_first, msb_shift, msb_right = 0x5_5545, 1 << 8, 1 << 10, 1 << 16
        mode = right_first if self.is_dac() else right_first | msb_shift | msb_right
        self.require(self.CONF, transmitter, mode)
        self.require(self.CONF2, ~(1 << 5), 0)
        # Two channels of 16 bits from DMA, with no A-law and no PDM, on the main clock.
        self.require(self.FIFO, 0x8_F000, 0x8_1000)
        self.require(self.CHANNELS, 0b111, 0)
        self.require(self.RATE, 0x3_F000, 16 << 12)
        self.require(self.CONF1, 1 << 3, 1 << 3)
        self.require(self.PDM, 0b101, 0)
        self.require(self.CLOCK, 1 << 21, 0)
        return 2

    def level(self, sample: int) -> int:
        return bits(sample, 8, 15) if self.is_dac() else sample


class Analogue(Block):
    """The ESP32's RTC, RTC_IO and SENS registers, which share a block. They connect the DACs."""

    PADS: ClassVar = {25: 0x484, 26: 0x488}
    DAC_CONTROL, DAC_TONE = 0x898, 0x89C
    RESET: ClassVar = {DAC_TONE: 0b11 << 24}

    def is_analogue(self, pin: int) -> bool:
        return pin in self.PADS and bool(bits(self[self.PADS[pin]], 17))

    def dac_pins(self) -> list[int]:
        """The pins whose DAC is powered, and takes its samples from I2S on the right clock edge."""
        is_fed = bits(self[self.DAC_CONTROL], 22, 25) == 0b1001
        return [
            pin
            for pin, pad in self.PADS.items()
            if is_fed
            and self.is_analogue(pin)
            and bits(self[pad], 10) & bits(self[pad], 18)
            and not bits(self[self.DAC_TONE], pin - 1)
        ]
