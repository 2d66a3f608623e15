"""The compiler's helpers that the firmware takes from the ROM, on raw register values."""

import ctypes
import math
import operator
import struct
from collections.abc import Callable
from fractions import Fraction

# Takes a0 to a3, and returns a0 with a1 above it.
Helper = Callable[[list[int]], int]


def single(word: int) -> float:
    return float(struct.unpack("<f", struct.pack("<I", word))[0])


def double(low: int, high: int) -> float:
    return float(struct.unpack("<d", struct.pack("<II", low, high))[0])


def single_bits(value: float) -> int:
    # A double has enough bits that rounding + - * / twice equals rounding them once.
    return int.from_bytes(bytes(ctypes.c_float(value)), "little")


def double_bits(value: float) -> int:
    return int.from_bytes(struct.pack("<d", value), "little")


def divide(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def truncate(value: float) -> int:
    """Rust's casts check the range themselves, and don't use the result outside it."""
    return int(value) if math.isfinite(value) else 0


def divide_signed(arguments: list[int]) -> int:
    """Of two 64-bit numbers, rounding toward zero."""
    a, b = struct.unpack("<2q", struct.pack("<4I", *arguments))
    return math.trunc(Fraction(a, b))


def compare(a: float, b: float, unordered: int) -> int:
    return unordered if math.isnan(a) or math.isnan(b) else (a > b) - (a < b)


def of_width(
    kind: str, operands: Callable[[list[int]], tuple[float, float]], pack: Callable[[float], int]
) -> dict[str, Helper]:
    def arithmetic(operation: Callable[[float, float], float]) -> Helper:
        return lambda a: pack(operation(*operands(a)))

    def comparison(unordered: int) -> Helper:
        return lambda a: compare(*operands(a), unordered)

    operations = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": divide}
    if_unordered = {"eq": 1, "ne": 1, "lt": 1, "le": 1, "gt": -1, "ge": -1}
    casts = (f"__fix{sign}{kind}{to}" for sign in ("", "uns") for to in ("si", "di"))
    return {
        **{f"__{name}{kind}3": arithmetic(operation) for name, operation in operations.items()},
        **{f"__{name}{kind}2": comparison(result) for name, result in if_unordered.items()},
        **dict.fromkeys(casts, lambda a: truncate(operands(a)[0])),
        f"__unord{kind}2": lambda a: any(map(math.isnan, operands(a))),
        f"__floatsi{kind}": lambda a: pack(ctypes.c_int32(a[0]).value),
        f"__floatunsi{kind}": lambda a: pack(a[0]),
    }


HELPERS: dict[str, Helper] = {
    **of_width("sf", lambda a: (single(a[0]), single(a[1])), single_bits),
    **of_width("df", lambda a: (double(a[0], a[1]), double(a[2], a[3])), double_bits),
    "__extendsfdf2": lambda a: double_bits(single(a[0])),
    "__truncdfsf2": lambda a: single_bits(double(a[0], a[1])),
    "__divdi3": divide_signed,
    "__muldi3": lambda a: (a[0] | a[1] << 32) * (a[2] | a[3] << 32),
    "__udivdi3": lambda a: (a[0] | a[1] << 32) // (a[2] | a[3] << 32),
    "__umoddi3": lambda a: (a[0] | a[1] << 32) % (a[2] | a[3] << 32),
}
