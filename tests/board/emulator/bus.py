"""Time, memory, and blocks of registers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar


class FaultError(Exception):
    """The firmware did something that the chip would not allow, or the model doesn't know."""


class Clock:
    """Emulated time."""

    def __init__(self) -> None:
        self.seconds = 0.0


@dataclass
class Memory:
    """How the peripherals and the ROM reach the CPU's memory."""

    load: Callable[[int, int], bytearray]
    store: Callable[[int, bytes], None]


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

    def require(self, offset: int, mask: int, value: int) -> None:
        """Refuses a mode that is not modelled."""
        if (found := self[offset] & mask) != value:
            name = type(self).__name__
            raise FaultError(f"{name} {offset:#x} has the bits {found:#x}, and not {value:#x}")
