"""The part and the clock that a design's Vitis HLS projects ask for."""

import re
from dataclasses import dataclass

from gbcd_hls.errors import InputError

_SLOWEST_MHZ, _FASTEST_MHZ = 10, 1000


def check_amd_target(part: str, clock_mhz: float, example: str) -> None:
    """The part goes into Tcl, so only a plain word passes."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", str(part)):
        raise InputError(f"the part must be a name such as {example}, not {part!r:.60}")
    if not _SLOWEST_MHZ <= clock_mhz <= _FASTEST_MHZ:
        raise InputError(f"the clock must be from {_SLOWEST_MHZ} to {_FASTEST_MHZ} MHz, not {clock_mhz:g}")


@dataclass(frozen=True)
class HlsTarget:
    part: str = "xczu7ev-ffvc1156-2-e"  # in Vivado's free edition, with 1,728 DSPs
    clock_mhz: float = 250.0

    def __post_init__(self) -> None:
        check_amd_target(self.part, self.clock_mhz, HlsTarget.part)
        object.__setattr__(self, "part", self.part.lower())  # as it is read back from design.yaml

    @property
    def period_ns(self) -> str:
        return f"{round(1000 / self.clock_mhz, 3):g}"


DEFAULT_TARGET = HlsTarget()
