"""Comparisons of BLER curves, as numbers and as sentences."""

import math
from collections.abc import Sequence

from gbcd_hls.link.results import Curves
from gbcd_hls.link.statistics import snr_at
from gbcd_hls.studies import experiments as ex

# How a sentence names the curves whose legends would read badly in one.
_SPOKEN = {
    ex.PCG_2: "2 steps of preconditioned CG",
    ex.PCG_6: "6 steps of preconditioned CG",
    ex.SORTING_ONLY: "sorting alone",
    ex.BLOCKS_ONLY: "blocks alone",
    ex.GRID_PME: "the grid-searched PME",
    ex.PAIRED_PME: "the paired order",
    ex.STARTED_PME: "the LMMSE start",
    ex.EXACT_PME: "the exact PME",
}


def lead(curves: Curves, first: str, second: str, target: float = 0.01) -> float:
    """The SNR in dB that `first` saves. It is a lower bound if only `second` misses the target, and else NaN."""
    ours, theirs = snr_at(curves[first], target), snr_at(curves[second], target)
    if theirs is None and curves[second][-1].bler > target:
        theirs = curves[second][-1].snr_db
    return math.nan if ours is None or theirs is None else theirs - ours


def compared(curves: Curves, first: str, second: str, *targets: float) -> str:
    """The leads at these BLERs, or at 1%."""
    gaps: list[str] = []
    misses = []
    for target in targets or (0.01,):
        db = lead(curves, first, second, target)
        if math.isnan(db):
            stuck = first if snr_at(curves[first], target) is None else second
            misses.append(_sentence(f"{_name(stuck)} does not cross {target:.0%}"))
            continue
        bound = "" if snr_at(curves[second], target) is not None else "over "
        gap = f"{bound}{abs(db):.2f} dB {'less' if db > 0 else 'more'}"
        gaps.append(f"{gap} for {target:.0%}" if gaps else f"{gap} SNR than {_name(second)} for {target:.0%} BLER")
    return " ".join([_sentence(f"{_name(first)} needs {_listed(gaps)}")] * bool(gaps) + misses)


def floors(curves: Curves, *labels: str) -> str:
    """The BLERs at the highest SNR."""
    rates = _listed([f"{curves[label][-1].bler:.2%} with {_name(label)}" for label in labels])
    return f"At {curves[labels[0]][-1].snr_db:g} dB the BLER is {rates}."


def _name(label: str) -> str:
    return _SPOKEN.get(label, label)


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
