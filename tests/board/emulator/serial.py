"""UART0 and the USB serial port, each with a pseudo-terminal at its far end."""

import contextlib
import fcntl
import os
import struct
import tty
from collections import deque
from typing import ClassVar

from .bus import Block, Clock, bits
from .system import APB_HZ, XTAL_HZ

TCGETS2 = 0x802C542A


class Terminal:
    """The host's end of a cable. It stays open when the chip resets."""

    def __init__(self) -> None:
        # The far end stays open here too, so that hosts can come and go.
        self.near, self.far = os.openpty()
        tty.setraw(self.far)
        os.set_blocking(self.near, False)
        self.name = os.ttyname(self.far)

    def read(self, count: int) -> bytes:
        try:
            return os.read(self.near, count)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):
            os.write(self.near, data)

    def baud(self) -> int:
        return int(struct.unpack_from("I", fcntl.ioctl(self.far, TCGETS2, bytes(44)), 40)[0])


class Uart(Block):
    """Moves bytes at the speed that its dividers give, through FIFOs of 128 that can overflow."""

    FIFO, INT_RAW, INT_CLEAR, DIVIDER, STATUS = 0x00, 0x04, 0x10, 0x14, 0x1C
    CONF0, CLOCK, ID = 0x20, 0x78, 0x80
    RESET: ClassVar = {DIVIDER: 0x2B6, CLOCK: 0x0370_1000, ID: 0x4000_0500}
    FIFO_BYTES = 128
    SOURCE_HZ = (0, APB_HZ, 17_500_000, XTAL_HZ)

    def __init__(self, clock: Clock, terminal: Terminal) -> None:
        super().__init__()
        self.clock, self.terminal = clock, terminal
        self.received: deque[int] = deque()
        self.to_send = bytearray()
        self.moved_until = clock.seconds

    def baud(self) -> float:
        clock, divider = self[self.CLOCK], self[self.DIVIDER]
        prescaler = bits(clock, 12, 19) + 1 + bits(clock, 6, 11) / (bits(clock, 0, 5) or 1)
        divisor = bits(divider, 0, 11) + bits(divider, 20, 23) / 16
        return self.SOURCE_HZ[bits(clock, 20, 21)] / prescaler / (divisor or 1)

    def advance(self) -> None:
        baud = self.baud()
        count = int((self.clock.seconds - self.moved_until) * baud / 10)
        if count == 0:
            return
        self.moved_until += count * 10 / baud
        incoming, outgoing = self.terminal.read(count), bytes(self.to_send[:count])
        del self.to_send[:count]
        # Two ends that differ by more than a few percent in speed cannot read each other's bytes.
        if (incoming or outgoing) and abs(self.terminal.baud() / baud - 1) < 0.03:
            self.terminal.write(outgoing)
            room = self.FIFO_BYTES - len(self.received)
            self.received.extend(incoming[:room])
            if len(incoming) > room:
                self.words[self.INT_RAW] = self[self.INT_RAW] | 1 << 4

    def read(self, offset: int) -> int:
        if offset == self.FIFO:
            return self.received.popleft() if self.received else 0
        if offset == self.STATUS:
            self.advance()
            return 0xE000_C000 | len(self.to_send) << 16 | len(self.received)
        return self[offset]

    def write(self, offset: int, value: int) -> None:
        if offset == self.FIFO:
            if len(self.to_send) < self.FIFO_BYTES:
                self.to_send.append(value & 0xFF)
        elif offset == self.INT_CLEAR:
            super().write(self.INT_RAW, self[self.INT_RAW] & ~value)
        elif offset == self.ID:
            super().write(offset, bits(value, 0, 30))
        else:
            if offset == self.CONF0 and bits(value, 17):
                self.received.clear()
            if offset == self.CONF0 and bits(value, 18):
                self.to_send.clear()
            super().write(offset, value)


class Esp32Uart(Uart):
    """It has one divider, and the HAL counts received bytes from the FIFO's two addresses."""

    ADDRESSES = 0x60
    RESET: ClassVar = {Uart.DIVIDER: 0x2B6, Uart.CONF0: 0x0800_001C}

    def baud(self) -> float:
        divider = self[self.DIVIDER]
        source = APB_HZ if bits(self[self.CONF0], 27) else 1_000_000
        return source / (bits(divider, 0, 19) + bits(divider, 20, 23) / 16 or 1)

    def read(self, offset: int) -> int:
        if offset == self.ADDRESSES:
            return len(self.received) % self.FIFO_BYTES << 13
        return super().read(offset)


class UsbSerial(Block):
    """One packet each way at a time. A packet that was handed over waits for the host to read."""

    DATA, CONF = 0x00, 0x04
    PACKET_BYTES = 64

    def __init__(self, terminal: Terminal) -> None:
        super().__init__()
        self.terminal = terminal
        self.received: deque[int] = deque()
        self.to_send = bytearray()
        self.is_handed_over = False
        self.host_reads = True

    def advance(self) -> None:
        if self.is_handed_over and self.host_reads:
            self.terminal.write(bytes(self.to_send))
            self.to_send.clear()
            self.is_handed_over = False
        if not self.received:
            self.received.extend(self.terminal.read(self.PACKET_BYTES))

    def read(self, offset: int) -> int:
        if offset == self.DATA:
            return self.received.popleft() if self.received else 0
        if offset == self.CONF:
            return bool(self.received) << 2 | (not self.is_handed_over) << 1
        return self[offset]

    def write(self, offset: int, value: int) -> None:
        if offset == self.DATA:
            if not self.is_handed_over:
                self.to_send.append(value & 0xFF)
                self.is_handed_over = len(self.to_send) == self.PACKET_BYTES
        elif offset == self.CONF:
            self.is_handed_over |= bool(bits(value, 0))
        else:
            super().write(offset, value)
