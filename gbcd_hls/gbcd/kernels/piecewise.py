"""The piecewise-linear mapping that serves BOX, PME and the LLRs alike."""

from dataclasses import dataclass

from gbcd_hls.dataflow import Column, Fixed, kernel

SEGMENTS = 16  # the PME of 256-QAM has 15 corners on each side of 0


@dataclass(frozen=True)
class Segment:
    start: Fixed
    slope: Fixed
    offset: Fixed


@dataclass(frozen=True)
class Segments:
    """A function of x ≥ 0: slope·x + offset, from each start to the next."""

    start: Column
    slope: Column
    offset: Column


@kernel
def piecewise_linear(x: Fixed, segments: Segments) -> Fixed:
    """Find x's segment, and apply its slope and offset."""
    segment = segments.start.rank(x)
    slope, offset = segments.slope[segment], segments.offset[segment]
    return slope * x + offset
