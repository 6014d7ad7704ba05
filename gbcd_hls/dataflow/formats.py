"""Fixed-point formats, with the rounding and overflow modes of `ap_fixed`."""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any


class Rounding(Enum):
    FLOOR = "floor"  # AP_TRN
    NEAREST = "nearest"  # AP_RND: ties go up
    CONVERGENT = "convergent"  # AP_RND_CONV: ties go to even

    def drop(self, code: Any, bits: int) -> Any:
        """Remove the low `bits` bits of an integer or an integer array. A negative count appends zeros."""
        if bits <= 0:
            return code << -bits
        half = 1 << bits - 1
        if self is Rounding.NEAREST:
            return (code + half) >> bits
        if self is Rounding.CONVERGENT:
            return (code + (half - 1) + (code >> bits & 1)) >> bits
        return code >> bits


class Overflow(Enum):
    WRAP = "wrap"  # AP_WRAP
    SATURATE = "saturate"  # AP_SAT
    SYMMETRIC = "symmetric"  # AP_SAT_SYM: never the most negative code, so that negation cannot overflow


@dataclass(frozen=True)
class Format:
    """A number is `code · 2^-fraction`, with a code of `width` bits. The modes apply when a value is cast to it."""

    width: int
    fraction: int = 0
    signed: bool = True
    rounding: Rounding = Rounding.FLOOR
    overflow: Overflow = Overflow.WRAP
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if not all(isinstance(bits, int) for bits in (self.width, self.fraction)) or self.width < 1:
            raise TypeError(
                f"a format takes whole numbers of bits, and at least one, not {self.width}, {self.fraction}"
            )
        if not isinstance(self.rounding, Rounding) or not isinstance(self.overflow, Overflow):
            raise TypeError("a format's modes are such as Rounding.NEAREST and Overflow.SATURATE")

    @classmethod
    def holding(cls, low: int, high: int, fraction: int = 0) -> "Format":
        """The narrowest format for the codes from `low` to `high`."""
        if low >= 0:
            return cls(max(high.bit_length(), 1), fraction, signed=False)
        return cls(max((~low).bit_length(), max(high, 0).bit_length()) + 1, fraction)

    @property
    def integer(self) -> int:
        """Bits left of the binary point, the sign included: the I of `ap_fixed<W, I>`."""
        return self.width - self.fraction

    @property
    def lowest(self) -> int:
        if not self.signed:
            return 0
        return -self.highest if self.overflow is Overflow.SYMMETRIC else -self.highest - 1

    @property
    def highest(self) -> int:
        return (1 << self.width - self.signed) - 1

    @property
    def step(self) -> float:
        return 2.0**-self.fraction

    @property
    def largest(self) -> float:
        return self.highest * self.step

    def wrap(self, code: Any) -> Any:
        """Read the low `width` bits of an integer or an integer array as a code of this format."""
        offset = self.signed << self.width - 1
        return ((code + offset) & (1 << self.width) - 1) - offset

    def named(self, name: str) -> "Format":
        return replace(self, name=name)

    def __str__(self) -> str:
        return f"{'' if self.signed else 'u'}fixed<{self.width}, {self.integer}>"


def index_bits(count: int) -> int:
    """Bits for an index below `count`; never none, as neither C++ nor Verilog has an empty word."""
    return max((count - 1).bit_length(), 1)
