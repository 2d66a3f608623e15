"""Stand-ins for the functions in the chip's ROM, and the flash behind some of them."""

from .arithmetic import HELPERS, Helper
from .bus import Clock, FaultError, Memory
from .system import XTAL_HZ

SECTOR_BYTES = 4096

# A high estimate of the instructions in one of the compiler's helpers, such as a division.
HELPER_ALLOWANCE = 150

# Typical for a serial NOR flash. The CPU does nothing else meanwhile.
ERASE_SECONDS, WRITE_SECONDS = 45e-3, 0.7e-3


# These set up clocks and caches, which are not modelled.
WITHOUT_EFFECT = (
    "Cache_Resume_DCache",
    "Cache_Suspend_DCache",
    "esp_rom_regi2c_read",
    "esp_rom_spiflash_unlock",
    "rom_config_data_cache_mode",
    "rom_config_instruction_cache_mode",
    "ets_update_cpu_frequency",
    "rom_i2c_readReg",
    "rom_i2c_writeReg",
)


def allowance(name: str, arguments: list[int]) -> int:
    """A high estimate of the number of instructions that the real function takes."""
    return 20 + arguments[2] if name.startswith("mem") else HELPER_ALLOWANCE


class Rom:
    def __init__(self, clock: Clock, flash: bytearray, memory: Memory) -> None:
        self.clock, self.flash, self.load, self.store = clock, flash, memory.load, memory.store
        self.functions: dict[str, Helper] = {
            **HELPERS,
            "memcpy": self.copy,
            "memmove": self.copy,
            "memset": self.fill,
            "memcmp": self.compare,
            "ets_delay_us": lambda a: self.wait(a[0] / 1e6),
            "ets_get_xtal_freq": lambda _: XTAL_HZ,
            # 1 is a power-on reset.
            "rtc_get_reset_reason": lambda _: 1,
            **dict.fromkeys(WITHOUT_EFFECT, lambda _: 0),
            "esp_rom_spiflash_read": self.read_flash,
            "esp_rom_spiflash_write": self.write_flash,
            "esp_rom_spiflash_erase_sector": self.erase_sector,
        }

    def call(self, name: str, arguments: list[int]) -> int:
        if name not in self.functions:
            # A panic ends here too, in `software_reset`.
            raise FaultError(f"the firmware called {name} in the ROM")
        return self.functions[name](arguments)

    def wait(self, seconds: float) -> int:
        self.clock.seconds += seconds
        return 0

    def copy(self, arguments: list[int]) -> int:
        to, source, count, _ = arguments
        self.store(to, bytes(self.load(source, count)))
        return to

    def fill(self, arguments: list[int]) -> int:
        to, byte, count, _ = arguments
        self.store(to, bytes([byte & 0xFF]) * count)
        return to

    def compare(self, arguments: list[int]) -> int:
        a, b = (self.load(address, arguments[2]) for address in arguments[:2])
        return (a > b) - (a < b)

    def span(self, arguments: list[int]) -> slice:
        address, buffer, count, _ = arguments
        if (address | buffer | count) % 4 or address + count > len(self.flash):
            raise FaultError(f"{count} bytes of flash at {address:#x}, buffered at {buffer:#x}")
        return slice(address, address + count)

    def read_flash(self, arguments: list[int]) -> int:
        self.store(arguments[1], bytes(self.flash[self.span(arguments)]))
        return 0

    def write_flash(self, arguments: list[int]) -> int:
        """Writing can only clear bits."""
        span, data = self.span(arguments), self.load(arguments[1], arguments[2])
        self.flash[span] = bytes(old & new for old, new in zip(self.flash[span], data, strict=True))
        return self.wait(WRITE_SECONDS)

    def erase_sector(self, arguments: list[int]) -> int:
        span = self.span([arguments[0] * SECTOR_BYTES, 0, SECTOR_BYTES, 0])
        self.flash[span] = b"\xff" * SECTOR_BYTES
        return self.wait(ERASE_SECONDS)
