"""A design's SNR loss, measured by decoding drops that the search has not seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.explore.trials import Bench, Drops, Progress, Trial
from gbcd_hls.gbcd.config import Design
from gbcd_hls.link.transmission import Transmission

LEAST_ERRORS = 30  # with fewer, two detectors may fail on the very same codewords by chance
_LEAST_STEP_DB = 0.3
_RESAMPLES = 2000


@dataclass(frozen=True)
class Confirmation:
    """The SNR that a design needs more than the reference for the same BLER, with its 95% interval."""

    design: Design
    loss_db: float
    low_db: float
    high_db: float
    errors: int
    reference_errors: int
    blocks: int

    def is_within(self, allowed_db: float) -> bool:
        return self.reference_errors >= LEAST_ERRORS and self.high_db <= allowed_db


def confirm(
    bench: Bench,
    reference: Trial,
    designs: Sequence[Design],
    backend: str,
    allowed_db: float,
    drops: int,
    progress: Progress,
) -> list[Confirmation]:
    step_db = max(allowed_db, _LEAST_STEP_DB)
    trials = [Trial(design, backend, reference.snr_db + more) for design in designs for more in (0, step_db)]
    counted = bench.run([reference, *trials], Transmission.counts, range(drops), progress, fresh=True)
    codewords, errors = counted[0, :, 0], counted[..., 1]
    fresh = Drops(bench.channel, fresh=True)
    _, channels = np.unique([fresh.channel_index(number) for number in range(drops)], return_inverse=True)
    by_channel = np.array([np.bincount(channels, row) for row in errors], np.float64)
    counts, blocks = errors.sum(axis=1).astype(int).tolist(), int(codewords.sum())
    return [
        Confirmation(design, *loss_interval(by_channel[[0, row, row + 1]], step_db), counts[row], counts[0], blocks)
        for design, row in zip(designs, range(1, len(errors), 2), strict=True)
    ]


def loss_interval(errors: NDArray[np.float64], step_db: float) -> tuple[float, float, float]:
    """The loss and its 95% interval, by resampling whole channels.

    `errors` is (3, channels): of the reference, of the design at the same SNR, and of the design `step_db` higher.
    """
    rng, channels = np.random.default_rng(0), errors.shape[1]
    resampled = (errors @ np.bincount(rng.integers(0, channels, channels), None, channels) for _ in range(_RESAMPLES))
    low, high = np.quantile([_loss(sums, step_db) for sums in resampled], (0.025, 0.975), method="nearest")
    return _loss(errors.sum(axis=1), step_db), float(low), float(high)


def _loss(errors: NDArray[np.float64], step_db: float) -> float:
    """Where the design's log BLER, as a line through its two points, meets the reference's."""
    reference, design, later = np.log(np.maximum(errors, 0.5)).tolist()
    if later >= design:
        return math.inf if design > reference else 0.0
    return step_db * (design - reference) / (design - later)


def choose(confirmations: Sequence[Confirmation], allowed_db: float) -> Confirmation | None:
    """The last before the first that fails. Going from the safest on, several tests are as strict as one."""
    chosen = None
    for confirmation in confirmations:
        if not confirmation.is_within(allowed_db):
            break
        chosen = confirmation
    return chosen
