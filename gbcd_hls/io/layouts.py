"""Which axis of a file's arrays is which: the usual layouts, and the `--axes` flag.

A form spells an array's axes with a letter each, as in "NBU". A layout is the combinations of forms that one community
uses, the full one first. Axes that a form leaves out have length 1. C is an axis of real and imaginary parts, 1 is an
axis of length 1, and a repeated letter stands for several axes that count the same thing.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, NamedTuple

from numpy.typing import NDArray

from gbcd_hls.errors import InputError
from gbcd_hls.io.entries import Origin, join_parts
from gbcd_hls.io.sources import spell_shape
from gbcd_hls.limits import MAX_ANTENNAS, MAX_USERS

Forms = Mapping[str, str]  # by the array's name
Shapes = Mapping[str, tuple[int, ...]]
Known = Mapping[str, int | None]  # the lengths of B and U, where the user has given them

_REPEATABLE = "NUDS1"
_MOST_BLOCK_AXES = 6


@dataclass(frozen=True)
class Reading:
    """One way to read a file: the form of each array, and the length of each axis."""

    forms: Forms
    sizes: Mapping[str, int]
    blocks: tuple[int, ...] = ()  # the lengths of y's N axes

    @property
    def flag(self) -> str:
        return axes_flag(self.forms)

    def __str__(self) -> str:
        return ", ".join(f"{axis} = {size}" for axis, size in self.sizes.items())

    def essence(self, shapes: Shapes) -> tuple[str, ...]:
        """Readings that differ only in axes of length 1 give the same arrays."""
        named = (zip(form, shapes[name], strict=True) for name, form in self.forms.items())
        return tuple("".join(axis for axis, length in axes if length > 1) for axes in named)


def axes_flag(forms: Forms) -> str:
    return "--axes " + ",".join(f"{name}={form}" for name, form in forms.items())


def ordered(array: NDArray[Any], form: str, wanted: str) -> NDArray[Any]:
    """A view with its axes sorted as the letters of `wanted`. Letters that it has too few of are added as length 1."""
    array = array[(*(0 if axis == "1" else slice(None) for axis in form), ...)]
    form = form.replace("1", "")
    form += "".join(axis * (wanted.count(axis) - form.count(axis)) for axis in dict.fromkeys(wanted))
    padded = array[(..., *[None] * (len(form) - array.ndim))]
    return padded.transpose(sorted(range(len(form)), key=lambda position: wanted.index(form[position])))


def arrange(array: NDArray[Any], form: str, wanted: str) -> NDArray[Any]:
    """An array in `form`, with exactly the axes `wanted`. It is a view, unless parts are joined or axes merged."""
    array = ordered(array, form, wanted + "C" * ("C" in form))
    if "C" in form:
        array = join_parts(array[..., 0], array[..., 1])
    lengths = iter(array.shape)
    counts = (max(form.count(axis), 1) if wanted.count(axis) == 1 else 1 for axis in wanted)
    return array.reshape([prod(next(lengths) for _ in range(count)) for count in counts])


class Layout(NamedTuple):
    plain: Sequence[Forms]
    grids: Sequence[Forms] = ()  # with several block axes, along any of which H may be shared


@dataclass(frozen=True)
class Layouts:
    """The layouts of one kind of file. The first form of `python` is what the reader returns."""

    python: Layout
    matlab: Layout
    legend: str

    def usual(self, shapes: Shapes, origin: Origin, axes: str | None, known: Known) -> tuple[list[Reading], bool]:
        """The readings that fit the shapes and `--axes`, and whether they are in another layout than the format's."""
        own, other = (self.matlab, self.python) if origin == "matlab" else (self.python, self.matlab)
        foreign = list(other.plain)
        if origin == "hdf5":  # MATLAB's h5write and Julia store their axes in reverse
            foreign += [{name: form[::-1] for name, form in forms.items()} for forms in self.matlab.plain]
        if len(shapes) == 1:  # with no second array to agree with, a short form would fit almost anything
            foreign = [forms for forms in foreign if len(forms["H"]) == len(own.plain[0]["H"])]
        if axes is None:
            turns = [(own.plain, False, False), (foreign, False, True), (own.grids, True, False)]
            turns += [(other.grids, True, True)]
        else:
            plain, grids = self._parse(axes, own)
            turns = [(plain, False, False), (grids, True, False)]
        for layout, shared, is_foreign in turns:
            if readings := self.fitting(shapes, layout, known, shared):
                return readings, is_foreign
        return [], False

    def fitting(self, shapes: Shapes, layout: Sequence[Forms], known: Known, shared: bool = False) -> list[Reading]:
        readings: dict[tuple[str, ...], Reading] = {}
        for forms in layout:
            if reading := self._measure(shapes, forms, shared):
                sizes = reading.sizes
                within_limits = sizes["U"] <= min(MAX_USERS, sizes["B"]) and sizes["B"] <= MAX_ANTENNAS
                if within_limits and all(size in (None, sizes[axis]) for axis, size in known.items()):
                    readings.setdefault(reading.essence(shapes), reading)
        return list(readings.values())

    def expectation(self, origin: Origin, axes: str | None, known: Known) -> str:
        own = self.matlab if origin == "matlab" else self.python
        given = "".join(f", and with {axis} = {size} as given" for axis, size in known.items() if size is not None)
        expected = spell((own if axes is None else self._parse(axes, own)).plain[0], origin)
        return f"{expected} ({self.legend}), with U ≤ {MAX_USERS} and U ≤ B ≤ {MAX_ANTENNAS}{given}"

    def _measure(self, shapes: Shapes, forms: Forms, shared: bool) -> Reading | None:
        sizes: dict[str, int] = {}
        blocks: list[tuple[int, ...]] = []
        for name, form in forms.items():
            if len(form) != len(shapes[name]):
                return None
            axes = list(zip(form, shapes[name], strict=True))
            if any(length != {"C": 2, "1": 1}.get(axis, length) for axis, length in axes):
                return None
            blocks.append(tuple(length for axis, length in axes if axis == "N"))
            for letter in self.python.plain[0][name]:
                size = prod(length for axis, length in axes if axis == letter)
                if sizes.get(letter, size) != size and letter != "N":
                    return None
                sizes[letter] = size
        rank = max(map(len, blocks))
        of_H, of_y = (x + (1,) * (rank - len(x)) for x in (blocks[0], blocks[-1]))
        agree = all(own == wanted or (shared and own == 1) for own, wanted in zip(of_H, of_y, strict=True))
        return Reading(forms, sizes, of_y) if agree else None

    def _parse(self, axes: str, own: Layout) -> Layout:
        if (keyword := axes.strip().lower()) in ("python", "matlab"):
            return self.python if keyword == "python" else self.matlab
        full = self.python.plain[0]
        spelling = {name.upper(): name for name in full}
        layouts, named = [own.plain, [*own.plain, *own.grids]], set()
        for entry in re.split(r"[,;\s]+", re.sub(r"\s*=\s*", "=", axes.strip().upper())):
            key, _, form = entry.rpartition("=")
            name = spelling.get(key or "H", "")
            repeats = any(form.count(axis) > 1 for axis in form if axis not in _REPEATABLE)
            if not name or name in named or not form or repeats or not set(form) <= {*full[name], "C", "1"}:
                raise InputError(
                    f"cannot understand --axes '{axes}'. Give python, matlab, or each array's axes in the file's "
                    f"order, such as {axes_flag(full).split()[1]} ({self.legend}, C real and imaginary parts)"
                )
            named.add(name)
            # Trailing axes of length 1 may be missing from the file.
            ranks = range(len(form), form.find("C") if "C" in form else 0, -1)
            layouts = [[{**forms, name: form[:rank]} for forms in layout for rank in ranks] for layout in layouts]
        return Layout(*layouts)


def spell(forms: Forms, origin: Origin) -> str:
    return " and ".join(f"{name} {spell_shape(form, origin)}" for name, form in forms.items())


def _pairs(*pairs: str) -> list[Forms]:
    return [dict(zip(("H", "y"), pair.split(), strict=True)) for pair in pairs]


def _grids(*pairs: str) -> list[Forms]:
    """`*` stands for any number of block axes."""
    return _pairs(*(pair.replace("*", "N" * count) for count in range(_MOST_BLOCK_AXES + 1) for pair in pairs))


CAPTURE = Layouts(
    python=Layout(
        _pairs("NBU NTB", "NBU NB", "NBU TB", "NBU B", "BU NTB", "BU TB", "BU B", "NB NTB", "B TB", "B B"),
        _grids("*BU *TB", "*BU *B", "*BU *B1", "BU *TB"),
    ),
    matlab=Layout(
        _pairs("BUN BTN", "BUN BN", "BUN BT", "BU BTN", "BU BT", "BU B"),
        _grids("BU* BT*", "BU* B*", "BU* BT*N", "BU BT*"),
    ),
    legend="N blocks, T vectors, B antennas, U users",
)
CHANNELS = Layouts(
    python=Layout([{"H": form} for form in ("DSBU", "DBU", "SBU", "DSB", "BU")]),
    matlab=Layout([{"H": form} for form in ("BUSD", "BUS", "BU")]),
    legend="D drops, S subbands, B antennas, U users",
)
