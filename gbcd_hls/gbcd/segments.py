"""From a denoiser's ρ and β to the table of the piecewise-linear mapping."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.dataflow import Format
from gbcd_hls.gbcd.formats import SEGMENTS, Formats
from gbcd_hls.gbcd.parameters import ParameterSet
from gbcd_hls.gbcd.qam import pam_size
from gbcd_hls.gbcd.reference import piecewise_linear_pme


@dataclass(frozen=True, eq=False)
class CodedSet:
    """One parameter set as the datapath holds it."""

    alpha_scale: int
    segments: NDArray[np.int64]  # (K, SEGMENTS, 3): start, slope and offset


@lru_cache(maxsize=1024)
def encode_set(parameters: ParameterSet | None, qam: int, K: int, formats: Formats) -> CodedSet:
    """None stands for BOX."""
    parameters = parameters or ParameterSet.box(K)
    tables = [_segments(rho, beta, qam, formats) for rho, beta in zip(parameters.rho, parameters.beta, strict=True)]
    return CodedSet(round(parameters.alpha_scale / formats.alpha_scale.step), np.stack(tables))


def _segments(rho: float, beta: float, qam: int, formats: Formats) -> NDArray[np.int64]:
    """Join the PME's values at its corners, once those have been moved to the nearest codes of v."""
    size, step = pam_size(qam), formats.start.step
    centres = 2 * beta * np.arange(1 - size // 2, size // 2)
    corners = np.rint(np.abs(centres + 1 / rho) / size / step)  # by symmetry these include the ramps' other ends
    end = formats.start.highest + 1
    knots = np.unique(np.concatenate([[0, end], np.minimum(corners, end)]))
    x = knots * step
    level = piecewise_linear_pme(x * size, rho, beta, qam) / size
    slope = _codes(np.diff(level) / np.diff(x), formats.slope)
    offset = _codes(level[:-1] - slope * formats.slope.step * x[:-1], formats.offset)
    table = np.stack([knots[:-1].astype(np.int64), slope, offset], axis=-1)
    return np.pad(table, [(0, SEGMENTS - len(table)), (0, 0)], mode="edge")


def _codes(values: NDArray[np.float64], format: Format) -> NDArray[np.int64]:
    return np.rint(values / format.step).astype(np.int64)
