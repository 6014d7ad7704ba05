"""The paper's chip: its power model, and its table I of fabricated detectors, with our estimates scaled alike."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from gbcd_hls.board.builds import REPORT, read_report
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.config import Design
from gbcd_hls.io.yamlfile import as_float, as_int
from gbcd_hls.studies import costs

NODE_NM, VOLTS, USERS = 22, 0.8, 16  # what the table is normalised to
TOTAL_MW, EQUALISER_MW = 787, 367  # the paper's fit to its measurements
_PRINTED_DECIMALS = 2


def power_mw(T: Any) -> Any:
    """P(T): the equaliser works for 16 T of a block's 16 T + 144 cycles, and the rest of the chip all the time."""
    utilisation = costs.PAPER_CYCLES.per_vector * T / costs.PAPER_CYCLES.block(T)
    return TOTAL_MW - EQUALISER_MW + utilisation * EQUALISER_MW


def energy_pj_per_bit(T: Any) -> Any:
    return power_mw(T) / costs.throughput_gbps(Design(), T, costs.PAPER_CYCLES.block(T))


class Normalised(NamedTuple):
    gbps: float
    gbps_per_mm2: float | None
    pj_per_bit: float


@dataclass(frozen=True)
class Chip:
    name: str
    users: int
    node_nm: float
    volts: float
    gbps: float
    area_mm2: float | None
    power_mw: float
    printed: Normalised | None = None  # in the paper

    @property
    def normalised(self) -> Normalised:
        """By the table's footnotes. Its own row of throughput is scaled for the node, but not for the users."""
        s, more_users = self.node_nm / NODE_NM, USERS / self.users
        gbps = self.gbps * s * more_users
        power = self.power_mw * (VOLTS / self.volts) ** 2 * more_users**2
        area = self.area_mm2 and self.area_mm2 / s**2 * more_users**2
        return Normalised(self.gbps * s, area and gbps / area, power / gbps)


# "Equaliser" rows leave out the Gram matrix and the matched filter.
PUBLISHED = (
    Chip("CHD, equaliser", 8, 28, 0.9, 0.3, None, 18, Normalised(0.38, None, 74.50)),
    Chip("LAMA, equaliser", 32, 28, 0.9, 0.35, 0.37, 151, Normalised(0.45, 3.90, 133.92)),
    Chip("EPD, equaliser", 16, 28, 1.0, 1.8, 2.0, 127, Normalised(2.29, 1.86, 35.48)),
    Chip("MPD, equaliser", 32, 40, 0.9, 2.76, 0.58, 221, Normalised(5.02, 57.20, 17.40)),
    Chip("RCG, equaliser", 8, 65, 1.2, 1.5, 1.62, 120, Normalised(4.43, 11.94, 24.07)),
    Chip("GBCD, equaliser", 16, 22, 0.8, 7.1, 0.43, EQUALISER_MW, Normalised(7.1, 16.51, 51.69)),
    Chip("WeJi", 8, 65, 1.0, 1.02, 2.57, 650, Normalised(3.01, 5.12, 276.08)),
    Chip("RCG", 8, 65, 1.2, 1.5, 3.50, 557, Normalised(4.43, 5.53, 111.72)),
    Chip("GBCD", 16, 22, 0.8, 7.1, 0.97, TOTAL_MW, Normalised(7.1, 7.32, 110.85)),
)


def discrepancies(chips: tuple[Chip, ...] = PUBLISHED) -> Iterator[str]:
    """The printed figures that do not follow from their chip's raw ones."""
    for chip in chips:
        for unit, printed, ours in zip(("Gb/s", "Gb/s/mm²", "pJ/b"), chip.printed or (), chip.normalised, strict=False):
            if printed != (ours and round(ours, _PRINTED_DECIMALS)):
                yield f"{chip.name} has {printed} {unit}, where we get {ours:.2f}"


def read_estimate(folder: Path, node_nm: float) -> Chip:
    """Of a folder that `synth --liberty` wrote. It is named after the folder, and its area includes the RAMs."""
    if not 1 <= node_nm <= 1000:
        raise InputError(f"the process node must be from 1 to 1,000 nm, not {node_nm:g}")
    report = read_report(folder)
    if "library" not in report:
        raise InputError(f"{folder} holds no ASIC estimate. Give a folder that `gbcd-hls synth --liberty` wrote")
    keys = ("volts", "throughput_mbps", "area_mm2", "ram_area_mm2", "power_mw")
    volts, mbps, cells, ram, power = (as_float(report.get(key), f"{folder / REPORT}: {key}") for key in keys)
    if min(volts, mbps, cells, power) <= 0:
        raise InputError(f"{folder / REPORT} has been edited. Run `gbcd-hls synth` again")
    users = as_int(report.get("U"), f"{folder / REPORT}: U")
    return Chip(re.sub(r"[^\w.+-]", "_", folder.absolute().name), users, node_nm, volts, mbps / 1e3, cells + ram, power)
