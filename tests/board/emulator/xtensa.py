"""The two cores of an ESP32 or an S3. They run the firmware that `xtensa_rig` has built."""

import select
import struct
from collections.abc import Callable, Iterator

from .bus import Clock, FaultError, Memory
from .cpu import UNTOUCHED, Count, Cpu
from .image import Image
from .peripherals import DualCore, Esp32, Esp32S3
from .qemu import PATIENCE_SECONDS, Core, Qemu
from .rom import HELPER_ALLOWANCE, Rom
from .serial import Terminal

LOAD, STORE, BOOT = range(3)

# The time that a pass of the main loop is given. The code itself takes no time.
STEP_SECONDS = 1e-3

# While sound plays, a step also waits for this many register accesses by the audio core, which is a
# few passes of its loop. So the result doesn't depend on how the host schedules the two cores.
AUDIO_ACCESSES = 24


class Xtensa(Cpu):
    peripherals: DualCore

    def __init__(
        self, image: Image, clock: Clock, flash: bytearray, uart: Terminal, usb: Terminal
    ) -> None:
        self.image, self.clock, self.qemu = image, clock, Qemu(image)
        self.main, self.audio = self.qemu.cores
        # Memory is reached through a core that is waiting for an answer. Between steps, that is
        # the main core, and `held` is its answer.
        self.waiting, self.held = self.main, image.entry
        self.memory = Memory(
            lambda address, count: self.waiting.load(address, count),
            lambda address, data: self.waiting.store(address, data),
        )
        chip = Esp32 if image.chip == "esp32" else Esp32S3
        self.peripherals = chip(clock, self.memory, uart, usb)
        self.rom = Rom(clock, flash, self.memory)
        self.rom.functions["ets_set_appcpu_boot_addr"] = self.set_second_core_start
        self.hung: set[Core] = set()
        self.has_audio_started = False
        self.audio_accesses = 0

        for core in self.qemu.cores:
            if core.next_call()[0] != BOOT:
                raise FaultError("a core did not start at `host_boot`")
        for stack in image.stacks():
            self.memory.store(stack.start, UNTOUCHED * len(stack))
        if flash_chip := image.symbols.get("g_rom_flashchip"):
            self.memory.store(flash_chip + 4, struct.pack("<I", len(flash)))

    def set_second_core_start(self, arguments: list[int]) -> int:
        self.peripherals.write(Esp32S3.SECOND_CORE_START, arguments[0])
        return 0

    def step(self) -> None:
        self.audio_accesses = 0
        if self.main not in self.hung:
            self.run_main_loop_once()
        while (
            self.is_audio_running()
            and self.peripherals.i2s.is_sending()
            and self.audio_accesses < AUDIO_ACCESSES
        ):
            self.audio.finish(self.answer(self.audio))
        self.waiting = self.main
        self.clock.seconds += STEP_SECONDS

    def run_main_loop_once(self) -> None:
        gpio = self.peripherals.gpio
        polls = gpio.polls
        self.main.finish(self.held)
        while True:
            if not self.has_audio_started and (start := self.peripherals.second_core_start()):
                self.has_audio_started = True
                self.audio.finish(start)
            cores = [self.audio, self.main] if self.is_audio_running() else [self.main]
            ready = select.select(cores, [], [], PATIENCE_SECONDS)[0]
            if not ready:
                raise FaultError("the main core has stopped")
            for core in ready:
                result = self.answer(core)
                if core is self.main and gpio.polls > polls:
                    self.held = result
                    return
                core.finish(result)

    def is_audio_running(self) -> bool:
        is_stopped = self.audio in self.hung or self.peripherals.is_second_core_parked()
        return self.has_audio_started and not is_stopped

    def answer(self, core: Core) -> int:
        wanted, *arguments = core.next_call()
        self.waiting = core
        self.audio_accesses += core is self.audio and wanted in (LOAD, STORE)
        if wanted == LOAD:
            return self.peripherals.read(arguments[0])
        if wanted == STORE:
            self.peripherals.write(arguments[0], arguments[1])
            return 0
        name = self.image.name_of(wanted).removeprefix("__wrap_")
        if name.startswith("esp_rom_spiflash") and "unlock" not in name and self.is_audio_running():
            raise FaultError(f"{name} was called while the audio core could run from flash")
        return self.rom.call(name, arguments)

    def count(self, function: int, run: Callable[[], None]) -> Count:
        """QEMU logs a line for each instruction."""
        for command in ("singlestep on", "log exec,nochain"):
            self.qemu.command(command)
        run()
        for command in ("log none", "singlestep off"):
            self.qemu.command(command)
        with self.qemu.trace.open() as trace:
            lines = (line for line in trace if line.startswith("Trace 1:"))
            return self.count_in(function, (int(line.split("/")[1], 16) for line in lines))

    def count_in(self, function: int, addresses: Iterator[int]) -> Count:
        """A register access counts as its call. A ROM or helper function gets an allowance."""
        symbols = self.image.symbols.items()
        helpers = {address for name, address in symbols if name.startswith("__")}
        accesses = {address for name, address in symbols if name.startswith("host_")}
        total, call, previous, return_address = Count(), Count(), 0, None
        for address in addresses:
            # The caller's `callx8` takes three bytes.
            after_call = previous + 3
            if address == function and return_address is None:
                call, return_address = Count(), after_call
            elif address in helpers or address in accesses:
                call.rom_allowance += HELPER_ALLOWANCE * (address in helpers)
                address = next((later for later in addresses if later == after_call), 0)
            if address == return_address:
                total.calls += 1
                total.instructions += call.instructions
                total.rom_allowance += call.rom_allowance
                return_address = None
            call.instructions += 1
            previous = address
        return total

    def hang(self, core: int) -> None:
        self.hung.add(self.qemu.cores[core])

    def close(self) -> None:
        self.qemu.close()
