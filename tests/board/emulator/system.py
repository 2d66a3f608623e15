"""The small peripherals: timers, GPIO and the flash controller."""

from typing import ClassVar

from .bus import Block, Clock, FaultError, bits

XTAL_HZ = 40_000_000
APB_HZ = 80_000_000


class SystemTimer(Block):
    """Counts at 16 MHz. A write to UNIT0_OP latches the count."""

    UNIT0_OP, UNIT0_HIGH, UNIT0_LOW = 0x04, 0x40, 0x44

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self.clock = clock
        self.started = clock.seconds

    def write(self, offset: int, value: int) -> None:
        if offset == self.UNIT0_OP and bits(value, 30):
            ticks = int((self.clock.seconds - self.started) * 16_000_000)
            self.words[self.UNIT0_HIGH], self.words[self.UNIT0_LOW] = divmod(ticks, 1 << 32)
            value = 1 << 29
        super().write(offset, value)


class TimerGroup(Block):
    """Its watchdog, and its calibration, which counts the crystal's cycles in a slow clock's."""

    WATCHDOG, PRESCALER, TIMEOUT, FEED, KEY = 0x48, 0x4C, 0x50, 0x60, 0x64
    UNLOCKED = 0x50D8_3AA1
    CONFIG, RESULT = 0x68, 0x6C
    RESET: ClassVar = {PRESCALER: 1 << 16, KEY: UNLOCKED, CONFIG: 0x1_3000, 0x80: 0xFFFF_FF98}
    SLOW_HZ = (136_000, 17_500_000 // 256, 32_768)

    def __init__(self, clock: Clock) -> None:
        super().__init__()
        self.clock = clock
        self.fed_at = clock.seconds

    def write(self, offset: int, value: int) -> None:
        if self.WATCHDOG <= offset <= self.FEED and self[self.KEY] != self.UNLOCKED:
            return
        if offset == self.FEED or not bits(self[self.WATCHDOG], 31):
            self.fed_at = self.clock.seconds
        super().write(offset, value)

    def has_watchdog_expired(self) -> bool:
        config = self[self.WATCHDOG]
        if not bits(config, 31):
            return False
        if bits(config, 29, 30) != 3:
            raise FaultError("the watchdog's first stage does not reset the system")
        # On the C3, bit 21 picks the crystal. The firmware leaves it clear on the others.
        hertz = (XTAL_HZ if bits(config, 21) else APB_HZ) / bits(self[self.PRESCALER], 16, 31)
        return self.clock.seconds - self.fed_at > self[self.TIMEOUT] / hertz

    def read(self, offset: int) -> int:
        config = self[self.CONFIG]
        if offset == self.CONFIG:
            return config | 1 << 15
        if offset == self.RESULT:
            return bits(config, 16, 30) * XTAL_HZ // self.SLOW_HZ[bits(config, 13, 14)] << 7
        return self[offset]


class Esp32TimerGroup(TimerGroup):
    """It also has the timer that the ESP32 tells the time by, at 16 MHz."""

    LOW, HIGH, LATCH = 0x78, 0x7C, 0x80

    def __init__(self, clock: Clock) -> None:
        super().__init__(clock)
        self.started = clock.seconds
        # Added to the upper word for one reading, as when the other core latches it meanwhile.
        self.errors: list[int] = []

    def write(self, offset: int, value: int) -> None:
        if offset == self.LATCH:
            ticks = int((self.clock.seconds - self.started) * 16_000_000)
            self.words[self.HIGH], self.words[self.LOW] = divmod(ticks, 1 << 32)
        super().write(offset, value)

    def read(self, offset: int) -> int:
        if offset == self.HIGH and self.errors:
            return bits(self[offset] + self.errors.pop(), 0, 31)
        return super().read(offset)


class Gpio(Block):
    """The output matrix of the first 32 pins, and the BOOT button."""

    ENABLE, ENABLE_SET, ENABLE_CLEAR, IN = 0x20, 0x24, 0x28, 0x3C

    def __init__(self, button: int, first_selector: int) -> None:
        super().__init__()
        self.button, self.first_selector = button, first_selector
        self.button_is_down = False
        # The firmware reads the button once in each pass of its main loop.
        self.polls = 0

    def read(self, offset: int) -> int:
        if offset == self.IN:
            self.polls += 1
            return int(not self.button_is_down) << self.button
        return self[offset]

    def write(self, offset: int, value: int) -> None:
        if offset == self.ENABLE_SET:
            super().write(self.ENABLE, self[self.ENABLE] | value)
        elif offset == self.ENABLE_CLEAR:
            super().write(self.ENABLE, self[self.ENABLE] & ~value)
        else:
            super().write(offset, value)

    def pins_driven_by(self, signal: int) -> list[int]:
        enabled = (pin for pin in range(32) if bits(self[self.ENABLE], pin))
        return [pin for pin in enabled if bits(self[self.first_selector + 4 * pin], 0, 7) == signal]


class FlashController(Block):
    """Only the command that reads the JEDEC ID, which is that of a 4 MB part."""

    COMMAND, DATA = 0x00, 0x58

    def write(self, offset: int, value: int) -> None:
        if offset != self.COMMAND:
            super().write(offset, value)
        elif bits(value, 28):
            super().write(self.DATA, 0x16_40_20)


class AlwaysDone(Block):
    """A block with one bit that the firmware waits for. It is always set."""

    def __init__(self, offset: int, bit: int) -> None:
        super().__init__()
        self.offset, self.bit = offset, bit

    def read(self, offset: int) -> int:
        return self[offset] | (offset == self.offset) << self.bit
