"""What the board needs of an emulated CPU."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from .bus import Memory
from .peripherals import Peripherals

# RAM doesn't start as zeros. The part of this pattern that remains shows a stack's peak use.
UNTOUCHED = b"\xa5"


@dataclass
class Count:
    """The cost of the calls of one function that have returned, with all that it calls."""

    calls: int = 0
    instructions: int = 0
    rom_allowance: int = 0


class Cpu(ABC):
    """The CPU and its memory, from one reset to the next."""

    memory: Memory
    peripherals: Peripherals

    @abstractmethod
    def step(self) -> None:
        """Runs for a moment, and moves the clock on."""

    @abstractmethod
    def count(self, function: int, run: Callable[[], None]) -> Count:
        """Counts the function at this address during `run`."""

    @abstractmethod
    def hang(self, core: int) -> None:
        """Stops a core, as an endless loop would."""

    @abstractmethod
    def close(self) -> None: ...
