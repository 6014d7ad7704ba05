"""Comparisons of BLER curves, as numbers and as sentences."""

import math
from collections.abc import Sequence

from gbcd_hls.link.results import Curves
from gbcd_hls.link.statistics import snr_at
from gbcd_hls.studies import experiments as ex

# How a sentence names the curves whose legends would read badly in one.
_SPOKEN = {
    ex.PCG_2: "K = 2",
    ex.PCG_6: "K = 6",
    ex.GRID_PME: "the grid-searched PME",
    ex.PAIRED_PME: "the paired order",
    ex.STARTED_PME: "the LMMSE start",
}


def lead(curves: Curves, first: str, second: str, target: float = 0.01) -> float:
    """The SNR in dB that `first` saves. It is a lower bound if only `second` misses the target, and else NaN."""
    ours, theirs = snr_at(curves[first], target), snr_at(curves[second], target)
    if theirs is None and curves[second][-1].bler > target:
        theirs = curves[second][-1].snr_db
    return math.nan if ours is None or theirs is None else theirs - ours


def compared(curves: Curves, first: str, second: str, *targets: float, named: bool = True) -> str:
    """The leads at these BLERs, or at 1%. Unless `named`, it follows a claim that has named the two curves."""
    subject, rival = (_name(first), f" {_name(second)}") if named else ("it", "")
    gaps: list[str] = []
    misses = []
    verb = ""
    for target in targets or (0.01,):
        db = lead(curves, first, second, target)
        if math.isnan(db):
            stuck = subject if snr_at(curves[first], target) is None else _name(second)
            misses.append(_sentence(f"{stuck} does not cross {target:.0%}"))
            continue
        bound = "" if snr_at(curves[second], target) is not None else "over "
        earlier, verb = verb, "leads" if db > 0 else "trails"
        gap = f"by {bound}{abs(db):.2f} dB at {target:.0%}"
        gaps.append(gap if verb == earlier else f"{verb}{rival} {gap}")
    return " ".join([_sentence(f"{subject} {_listed(gaps)}")] * bool(gaps) + misses)


def change(curves: Curves, before: str, after: str) -> str:
    """From one curve's BLER to another's, at the highest SNR."""
    return f"The floor goes from {curves[before][-1].bler:.2%} to {curves[after][-1].bler:.2%}."


def floors(curves: Curves, *labels: str) -> str:
    """The BLERs at the highest SNR."""
    rates = _listed([f"{curves[label][-1].bler:.2%} with {_name(label)}" for label in labels])
    return f"The floor is {rates}."


def _name(label: str) -> str:
    return _SPOKEN.get(label, label)


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
