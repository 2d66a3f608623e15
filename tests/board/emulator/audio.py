"""The I2S transmitter, and the DMA channel that feeds it."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from .bus import Block, Clock, FaultError, bits
from .system import XTAL_HZ


class I2s(Block):
    """Settings take effect when TX_UPDATE is set, which then clears itself."""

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
        self.applied = dict(self.RESET)

    def write(self, offset: int, value: int) -> None:
        is_conf = offset in (self.RX_CONF, self.CONF)
        # The two reset bits and the update bit don't stay set.
        super().write(offset, value & ~0x103 if is_conf else value)
        if offset == self.CONF and bits(value, 8):
            self.applied = dict(self.words)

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

    def sample_rate(self) -> float:
        if self.is_pdm():
            ratio = self.applied[self.PDM_RATIO]
            return self.bit_clock() / 64 * bits(ratio, 10, 19) / bits(ratio, 0, 9)
        return self.bit_clock() / 2 / (bits(self.applied[self.CONF1], 18, 23) + 1)

    def channels(self) -> int:
        """Samples read from memory for each frame. Only the usual formats are modelled."""
        conf, conf1, slots = (self.applied[name] for name in (self.CONF, self.CONF1, self.SLOTS))
        is_plain = bits(conf1, 13, 17) == 15 and not any(bits(conf, bit) for bit in (3, 7, 18))
        is_philips = bits(conf, 19) and bits(conf1, 29) and not bits(conf, 17)
        has_two_slots = bits(slots, 16, 19) == 1 and bits(slots, 0, 1) == 0b11
        is_converted = self.is_pdm() and bits(self.applied[self.PDM], 25)
        if not (is_plain and (is_converted or (is_philips and has_two_slots))):
            raise FaultError(f"an unknown I2S format: {conf:#x}, {conf1:#x}, {slots:#x}")
        return 1 if bits(conf, 5) else 2


@dataclass
class Descriptor:
    address: int
    flags: int
    buffer: int
    next: int


class Dma(Block):
    """Transmit channel 0. It follows the link that a descriptor had when it was fetched."""

    CONF0, CONF1, LINK, PERIPHERAL = 0xD0, 0xD4, 0xE0, 0x100
    RESET: ClassVar = {CONF0: 0x08, PERIPHERAL: 0x3F}
    I2S_PERIPHERAL = 3
    RAM = range(0x3FC8_0000, 0x3FCE_0000)

    def __init__(
        self,
        clock: Clock,
        load: Callable[[int, int], bytearray],
        store: Callable[[int, bytes], None],
    ) -> None:
        super().__init__()
        self.clock, self.load, self.store = clock, load, store
        self.current: Descriptor | None = None
        self.sent_until = clock.seconds

    def write(self, offset: int, value: int) -> None:
        if offset == self.CONF0 and bits(value, 0):
            self.current = None
        if offset == self.LINK:
            if bits(value, 20):
                self.current = None
            if bits(value, 21):
                self.fetch(0x3FC0_0000 | bits(value, 0, 19))
            value = bits(value, 0, 19)
        super().write(offset, value)

    def fetch(self, address: int) -> None:
        self.current = None
        if address == 0:
            return
        if address not in self.RAM or address % 4:
            raise FaultError(f"a DMA descriptor at {address:#x}")
        descriptor = Descriptor(address, *struct.unpack("<3I", self.load(address, 12)))
        if descriptor.buffer not in self.RAM:
            raise FaultError(f"a DMA buffer at {descriptor.buffer:#x}")
        if bits(descriptor.flags, 31) or not bits(self[self.CONF1], 12):
            self.current = descriptor

    def feed(self, i2s: I2s, is_clocked: bool) -> list[int]:
        """The samples that have left the chip since the last call."""
        samples: list[int] = []
        is_routed = bits(self[self.PERIPHERAL], 0, 5) == self.I2S_PERIPHERAL
        while (descriptor := self.current) and is_clocked and is_routed and i2s.is_sending():
            length, channels = bits(descriptor.flags, 12, 23), i2s.channels()
            end = self.sent_until + length / 2 / channels / i2s.sample_rate()
            if end > self.clock.seconds:
                return samples
            # Read at the last moment, so that a buffer reused too early shows in the samples.
            words = struct.unpack(f"<{length // 2}h", self.load(descriptor.buffer, length))
            if words[::channels] != words[channels - 1 :: channels]:
                raise FaultError("the left and right channels differ")
            samples += words[::channels]
            if bits(self[self.CONF0], 2):
                self.store(descriptor.address, struct.pack("<I", bits(descriptor.flags, 0, 30)))
            self.sent_until = end
            self.fetch(descriptor.next)
        self.sent_until = self.clock.seconds
        return samples
