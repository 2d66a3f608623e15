"""Changes the firmware so that QEMU can run it, with `emulator` as its peripherals and its ROM.

QEMU has Xtensa cores but no ESP32. So each access to a register, and each call into the ROM,
becomes a call to the host. `host_calls.s` makes the calls, and `emulator/xtensa.py` answers them.
"""

import re
from pathlib import Path

# QEMU's core lacks the instructions for the upper half of a product.
COMPILER_FLAGS = ("-mattr=-mul32high",)

REGISTER_ACCESS = """
declare i32 @host_call(i32, ptr, i32)

define internal i1 @is_register(ptr %at) alwaysinline {
  %address = ptrtoint ptr %at to i32
  %in_low = sub i32 %address, u0x3FF00000
  %in_high = sub i32 %address, u0x60000000
  %is_low = icmp ult i32 %in_low, u0x80000
  %is_high = icmp ult i32 %in_high, u0xE0000
  %is_either = or i1 %is_low, %is_high
  ret i1 %is_either
}

define internal i32 @host_load(ptr %at) {
  %is_register = call i1 @is_register(ptr %at)
  br i1 %is_register, label %register, label %memory
register:
  %answer = call i32 @host_call(i32 0, ptr %at, i32 0)
  ret i32 %answer
memory:
  %value = load volatile i32, ptr %at
  ret i32 %value
}

define internal void @host_store(i32 %value, ptr %at) {
  %is_register = call i1 @is_register(ptr %at)
  br i1 %is_register, label %register, label %memory
register:
  call i32 @host_call(i32 1, ptr %at, i32 %value)
  ret void
memory:
  store volatile i32 %value, ptr %at
  ret void
}
"""


def in_ir(ir: str) -> str:
    """Every register of these chips is read and written as a volatile word."""
    ir = re.sub(r"load volatile i32, (ptr .*?), align.*", r"call i32 @host_load(\1)", ir)
    ir = re.sub(r"store volatile (i32 .*?), align.*", r"call void @host_store(\1)", ir)
    return ir + REGISTER_ACCESS


def in_assembly(assembly: str) -> str:
    """Makes up for two ways in which QEMU's core differs from the chips'."""
    # Its timers have the interrupt numbers that the HAL gives to peripherals. The firmware uses no
    # timer of the core, so they are never started.
    assembly = re.sub(r"wsr\.ccompare\d\s+a\d+", "nop", assembly)
    # It numbers its cores 0 and 1, and the HAL looks for the second core in bit 13.
    return re.sub(r"rsr\.prid\s+(a\d+)", r"rsr.prid \1\nslli \1, \1, 13", assembly)


def runtime(rom_functions: list[str]) -> str:
    """The assembly of the start-up code, the host call, and a stand-in for each ROM function."""
    stand_ins = "".join(f"rom_function __wrap_{name}\n" for name in rom_functions)
    return Path(__file__).with_suffix(".s").read_text() + stand_ins
