"""Choosing a PLL's dividers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gbcd_hls.errors import InputError

LOWEST_MHZ, HIGHEST_MHZ = 10, 400


@dataclass(frozen=True)
class Pll:
    oscillator_mhz: float
    input_divider: int
    multiplier: int
    output_divider: int

    @property
    def vco_mhz(self) -> float:
        return self.oscillator_mhz * self.multiplier / self.input_divider

    @property
    def mhz(self) -> float:
        return self.vco_mhz / self.output_divider


def ecp5_settings(oscillator_mhz: float) -> Iterator[Pll]:
    """The phase detector works from 10 to 400 MHz, and the VCO from 400 to 800 MHz."""
    for input_divider in range(1, int(oscillator_mhz / 10) + 1):
        for multiplier in range(1, 81):
            if 400 <= oscillator_mhz * multiplier / input_divider <= 800:
                yield from (Pll(oscillator_mhz, input_divider, multiplier, divider) for divider in range(1, 129))


def gowin_settings(oscillator_mhz: float) -> Iterator[Pll]:
    """The phase detector works from 3 MHz, and the VCO from 500 MHz to 1 GHz in the slowest grade."""
    for input_divider in range(1, min(64, int(oscillator_mhz / 3)) + 1):
        for feedback_divider in range(1, 65):
            for divider in (2, 4, 8, 16, 32, 48, 64, 80, 96, 112, 128):
                pll = Pll(oscillator_mhz, input_divider, feedback_divider * divider, divider)
                if 500 <= pll.vco_mhz <= 1000:
                    yield pll


def fastest_within(settings: Iterable[Pll], mhz: float) -> Pll:
    """The fastest setting that is not above `mhz`. Among equals, the one that divides its reference least."""
    if not LOWEST_MHZ <= mhz <= HIGHEST_MHZ:
        raise InputError(f"the clock must be from {LOWEST_MHZ} to {HIGHEST_MHZ} MHz, not {mhz:g}")
    # The allowance lets a frequency that we printed to two decimals select itself.
    allowed = [pll for pll in settings if pll.mhz <= mhz + 0.005]
    if not allowed:
        raise InputError(f"the board's PLL cannot make a clock as slow as {mhz:g} MHz. Ask for a faster one")
    return max(allowed, key=lambda pll: (round(pll.mhz, 6), -pll.input_divider, -abs(pll.vco_mhz - 600)))
