"""The word lengths that a user sets. `formats` places their binary points."""

from dataclasses import dataclass, field, fields
from typing import Any

from gbcd_hls.limits import check_integer


def added(default: Any, **metadata: Any) -> Any:
    """A setting that release 1 did not have. At its default it stays out of a checkpoint's name."""
    return field(default=default, metadata={"added": True, **metadata})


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
