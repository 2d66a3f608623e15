"""Time, and blocks of registers."""

from typing import ClassVar

CPU_HZ = 160_000_000


class FaultError(Exception):
    """The firmware did something that the chip would not allow, or the model doesn't know."""


class Clock:
    """Emulated time."""

    def __init__(self) -> None:
        self.seconds = 0.0


def bits(word: int, low: int, high: int | None = None) -> int:
    """Bits `low` to `high` of `word`, both included."""
    width = 1 if high is None else high - low + 1
    return word >> low & (1 << width) - 1


class Block:
    """4 KB of registers. By default, each reads back what was written."""

    RESET: ClassVar[dict[int, int]] = {}

    def __init__(self) -> None:
        self.words = dict(self.RESET)

    def __getitem__(self, offset: int) -> int:
        return self.words.get(offset, 0)

    def read(self, offset: int) -> int:
        return self[offset]

    def write(self, offset: int, value: int) -> None:
        self.words[offset] = value
