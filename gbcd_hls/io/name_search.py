"""Working out `--names` from a file's names, shapes and numbers. It gives advice, and never decides what is read."""

import contextlib
import re
from collections.abc import Mapping
from itertools import product
from math import prod

from gbcd_hls.errors import InputError
from gbcd_hls.io.axis_search import capture_readings, weigh
from gbcd_hls.io.companions import NOISES, bit_axes, noise_axes
from gbcd_hls.io.layouts import CAPTURE, CHANNELS, Known, Reading
from gbcd_hls.io.readings import likely_readings
from gbcd_hls.io.sources import Sources, Stored, names_flag

_HINTS = {
    "H": r"^h|chan|csi|coeff",
    "y": r"^y|^r$|rx|rec|grid|iq",
    "N0": r"^n_?[0o]($|_)|n_?var|noise|sigma.*(2|sq)|^var",
    "S": r"^[sr]$|^[rcs]_?(n|w|ii|yy|uu)|cov",
    "antenna_noise": r"noise|var|^n_?[0o]($|_)",
    "bits": r"bits",
}
_MOST_CANDIDATES = 24
_MOST_LOADED = 6  # pairs


def capture_advice(
    sources: Sources, given: dict[str, str], found: dict[str, Stored], needs_noise: bool, axes: str | None, known: Known
) -> str:
    if not (likely := _likely_pair(sources, found, axes, known)):
        return "Give files with H, y and N0, or say which arrays those are with --names"
    chosen, reading, needs_axes = likely
    others = [stored for stored in sources.arrays if stored not in chosen.values()]
    if needs_noise:
        chosen |= _likely_noise(others, reading, chosen["H"])
    bits = [x for x in others if _hint("bits", x) and bit_axes(x.shape or (), reading)]
    if bits and "bits" not in given and "bits" not in found:
        chosen["bits"] = _nearest(bits, chosen["H"], "bits")
    paths = {name: path for name, path in given.items() if name in found or not path}
    paths |= {name: sources.spell(stored) for name, stored in chosen.items() if found.get(name) is not stored}
    if "bits" in found and not bit_axes(found["bits"].shape or (), reading):
        paths["bits"] = ""
    flags = " ".join([names_flag(paths)] * bool(paths) + [reading.flag] * needs_axes)
    if needs_noise and not chosen.keys() & NOISES:
        return f"Give the noise variance with --N0{f', and pass {flags} for {reading}' if flags else ''}"
    return f"Pass {flags} for {reading}" if flags else "Leave out --names"


def channel_advice(sources: Sources, axes: str | None, known: Known) -> str:
    if not (stored := _likely_channel(sources)):
        return "Give a file with the channels as H"
    flags = names_flag({"H": sources.spell(stored)})
    if len(CHANNELS.usual({"H": stored.shape or ()}, stored.entry.origin, axes, known)[0]) != 1:
        for reading in likely_readings(CHANNELS, sources.read({"H": stored}), known)[:1]:
            flags += f" {reading.flag} for {reading}"
    return f"Pass {flags}"


def _hint(name: str, stored: Stored) -> int:
    """How much an entry's own name speaks for its being our array `name`."""
    leaf = stored.leaf.lower()
    return 2 if leaf == name.lower() else int(re.search(_HINTS[name], leaf) is not None)


def _likely_channel(sources: Sources) -> Stored | None:
    matrices = [stored for stored in sources.arrays if sum(length > 1 for length in stored.shape or ()) > 1]
    return max(matrices, key=lambda stored: (_hint("H", stored), prod(stored.shape or ())), default=None)


def _likely_pair(
    sources: Sources, found: Mapping[str, Stored], axes: str | None, known: Known
) -> tuple[dict[str, Stored], Reading, bool] | None:
    """H and y, their reading, and whether that needs `--axes`. Those of the two that are `found` stay."""
    candidates = [stored for stored in sources.arrays if prod(stored.shape or ()) > 1 and not _hint("bits", stored)]

    def choices(name: str) -> list[Stored]:
        ranked = sorted(candidates, key=lambda x: (-_hint(name, x), -prod(x.shape or ())))
        return [found[name]] if name in found else ranked[:_MOST_CANDIDATES]

    pairs = [{"H": H, "y": y} for H, y in product(choices("H"), choices("y")) if H is not y]

    def usual(pair: dict[str, Stored]) -> list[Reading]:
        shapes = {name: stored.shape or () for name, stored in pair.items()}
        readings, is_foreign = CAPTURE.usual(shapes, pair["H"].entry.origin, axes, known)
        return readings if len(readings) == 1 and not is_foreign else []

    def promise(pair: dict[str, Stored]) -> tuple[int, bool, bool]:
        siblings = len({stored.name.removesuffix(stored.leaf) for stored in pair.values()}) == 1
        return sum(_hint(*item) for item in pair.items()), bool(usual(pair)), siblings

    # The span of y also holds H, so the numbers cannot tell which is which. They only tell which pairs are related.
    first, to_match = None, 0
    for pair in sorted(pairs, key=promise, reverse=True)[:_MOST_LOADED]:
        if (
            promise(pair)[0] < to_match
        ):  # better names in the usual layout stand, though their SNR may be too low to tell
            break
        with contextlib.suppress(InputError):
            file, readings = sources.read(pair), usual(pair)
            weighed = [(reading, weigh(file, reading)) for reading in readings] + capture_readings(file, known)[:1]
            for reading, evidence in weighed:
                if evidence.is_convincing:
                    return pair, reading, reading not in readings
                first = first or (pair, reading, reading not in readings)
            to_match = max(to_match, promise(pair)[0] * len(readings))
    return first


def _likely_noise(others: list[Stored], reading: Reading, H: Stored) -> dict[str, Stored]:
    for name in NOISES:
        if fitting := [x for x in others if _hint(name, x) and noise_axes(name, x.shape or (), reading)]:
            return {name: _nearest(fitting, H, name)}
    return {}


def _nearest(candidates: list[Stored], H: Stored, name: str) -> Stored:
    """A file may hold several runs, each in a struct or a group of its own."""
    return max(candidates, key=lambda x: (x.name.removesuffix(x.leaf) == H.name.removesuffix(H.leaf), _hint(name, x)))
