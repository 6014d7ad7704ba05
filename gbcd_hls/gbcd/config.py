"""What a design is: the detector's size and arithmetic, and the wishes for its schedule."""

from dataclasses import dataclass, field, fields
from typing import Any

from gbcd_hls.errors import InputError
from gbcd_hls.limits import MAX_ANTENNAS, MAX_ITERATIONS, MAX_USERS, check_choice, check_integer

ORDERS = ("sinr", "none", "paired")
ROUNDINGS = ("nearest", "convergent", "floor")
IDENTITIES = ("direct", "gauss", "winograd")
MIN_MULTIPLIERS = 32


def _bits(default: int, low: int, high: int) -> Any:
    return field(default=default, metadata={"limits": (low, high)})


@dataclass(frozen=True)
class WordLengths:
    """Bits of each real part. The first six defaults are the paper's; the limits are what every back end holds."""

    h: int = _bits(12, 4, 16)
    y: int = _bits(12, 4, 16)
    gram: int = _bits(15, 6, 20)
    y_mf: int = _bits(18, 6, 24)
    z: int = _bits(11, 5, 16)
    llr: int = _bits(18, 4, 24)
    residual: int = _bits(18, 6, 24)
    inverse: int = _bits(18, 6, 24)
    reciprocal: int = _bits(9, 3, 12)  # address bits of the reciprocal table

    def __post_init__(self) -> None:
        for entry in fields(self):
            bits = check_integer(
                f"the word length of {entry.name}", getattr(self, entry.name), *entry.metadata["limits"]
            )
            object.__setattr__(self, entry.name, bits)


@dataclass(frozen=True)
class ScheduleChoices:
    """Parts of the schedule that the user fixes. Whatever is None is left to the search."""

    cycles_per_vector: int | None = None  # take the cheapest schedule that is this fast, not the fastest
    array_identity: str | None = None  # how the PE array multiplies complex numbers
    bcd_identity: str | None = None  # likewise the BCD modules
    logic_depth: int | None = None  # adders in series between two registers

    def __post_init__(self) -> None:
        if self.cycles_per_vector is not None:
            check_integer("cycles_per_vector", self.cycles_per_vector, 1)
        if self.array_identity is not None:
            check_choice("array_identity", self.array_identity, IDENTITIES)
        if self.bcd_identity is not None:
            # Winograd's identity pays only when one operand is reused, and z changes at every step.
            check_choice("bcd_identity", self.bcd_identity, IDENTITIES[:2])
        if self.logic_depth is not None:
            check_integer("logic_depth", self.logic_depth, 1, 8)


@dataclass(frozen=True)
class Design:
    """A detector for B antennas and U users, with K iterations over blocks of L users.

    `multipliers` and `schedule` change cycles and resources, and never an output bit.
    """

    B: int = 128
    U: int = 16
    K: int = 3
    L: int = 2
    order: str = "sinr"
    word_lengths: WordLengths = WordLengths()
    rounding: str = "nearest"
    multipliers: int | None = None
    schedule: ScheduleChoices = ScheduleChoices()

    def __post_init__(self) -> None:
        limits = {"U": MAX_USERS, "B": MAX_ANTENNAS, "K": MAX_ITERATIONS, "L": None}
        for name, high in limits.items():
            object.__setattr__(self, name, check_integer(name, getattr(self, name), 1, high))
        if self.B < self.U:
            raise InputError(f"B must be at least U: {self.B} antennas cannot separate {self.U} users")
        check_choice("order", self.order, ORDERS)
        check_choice("rounding", self.rounding, ROUNDINGS)
        if self.order == "paired" and self.L != 2:
            raise InputError(f"order 'paired' needs L = 2, not L = {self.L}")
        if self.multipliers is not None:
            object.__setattr__(self, "multipliers", check_integer("multipliers", self.multipliers, MIN_MULTIPLIERS))

    @property
    def name(self) -> str:
        return f"b{self.B}_u{self.U}"
