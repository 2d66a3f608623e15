"""The DMA channel that feeds I2S."""

import struct
from abc import ABC, abstractmethod
from dataclasses import dataclass

from .bus import Block, Clock, FaultError, Memory, bits


class Transmitter(ABC):
    """The I2S peripheral, as DMA sees it."""

    @abstractmethod
    def is_sending(self) -> bool: ...

    @abstractmethod
    def frame_rate(self) -> float: ...

    @abstractmethod
    def channels(self) -> int:
        """Samples read from memory for each frame. It refuses a mode that is not modelled."""

    def level(self, sample: int) -> int:
        """What the output makes of a sample."""
        return sample


@dataclass
class Descriptor:
    address: int
    flags: int
    buffer: int
    next: int


class Channel:
    """It follows the link that a descriptor had when it was fetched."""

    def __init__(self, clock: Clock, memory: Memory, ram: range) -> None:
        self.clock, self.memory, self.ram = clock, memory, ram
        self.checks_owner = self.writes_back = False
        self.current: Descriptor | None = None
        self.sent_until = clock.seconds

    def start(self, low_bits: int) -> None:
        self.fetch(self.ram.start & ~0xF_FFFF | low_bits)

    def stop(self) -> None:
        self.current = None

    def fetch(self, address: int) -> None:
        self.current = None
        if address == 0:
            return
        if address not in self.ram or address % 4:
            raise FaultError(f"a DMA descriptor at {address:#x}")
        descriptor = Descriptor(address, *struct.unpack("<3I", self.memory.load(address, 12)))
        if descriptor.buffer not in self.ram:
            raise FaultError(f"a DMA buffer at {descriptor.buffer:#x}")
        if bits(descriptor.flags, 31) or not self.checks_owner:
            self.current = descriptor

    def feed(self, i2s: Transmitter, is_connected: bool) -> list[int]:
        """One number for each frame that has left the chip since the last call."""
        frames: list[int] = []
        while (descriptor := self.current) and is_connected and i2s.is_sending():
            length, channels = bits(descriptor.flags, 12, 23), i2s.channels()
            end = self.sent_until + length / 2 / channels / i2s.frame_rate()
            if end > self.clock.seconds:
                return frames
            # Read at the last moment, so that a buffer reused too early shows in the samples.
            words = struct.unpack(f"<{length // 2}h", self.memory.load(descriptor.buffer, length))
            if words[::channels] != words[channels - 1 :: channels]:
                raise FaultError("the left and right channels differ")
            frames += map(i2s.level, words[::channels])
            if self.writes_back:
                # The owner is the top bit.
                self.memory.store(descriptor.address + 3, bytes([bits(descriptor.flags, 24, 30)]))
            self.sent_until = end
            self.fetch(descriptor.next)
        self.sent_until = self.clock.seconds
        return frames


class Gdma(Block):
    """The registers of transmit channel 0 on the C3 and the S3."""

    I2S_PERIPHERAL = 3

    def __init__(self, channel: Channel, conf0: int, link: int, peripheral: int) -> None:
        super().__init__()
        self.channel = channel
        self.conf0, self.conf1, self.link, self.peripheral = conf0, conf0 + 4, link, peripheral

    def feeds_i2s(self) -> bool:
        return bits(self[self.peripheral], 0, 5) == self.I2S_PERIPHERAL

    def write(self, offset: int, value: int) -> None:
        if offset == self.conf0:
            self.channel.writes_back = bool(bits(value, 2))
            if bits(value, 0):
                self.channel.stop()
        elif offset == self.conf1:
            self.channel.checks_owner = bool(bits(value, 12))
        elif offset == self.link:
            if bits(value, 20):
                self.channel.stop()
            if bits(value, 21):
                self.channel.start(bits(value, 0, 19))
            value = bits(value, 0, 19)
        super().write(offset, value)
